// Reads the `indexes` and `uniqueIndexes` of a `table(...)`.
import { fail } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { type DeclaredColumn, type DeclaredIndex, INDEX_FORMS, type IndexPart } from "../plan/table.js";
import { ts } from "../typescript.js";
import type { Follower } from "./follow.js";
import { spanOf } from "./project.js";

const EXAMPLE = 'Write [["a", "b"], [{ lower: "email" }]] for two indexes.';

function itemsOf(follower: Follower, node: ts.Node, what: string): ts.Node[] {
  const target = follower.follow(node);
  if (target.kind !== "node" || !ts.isArrayLiteralExpression(target.node)) {
    return fail(spanOf(node), `${what} that is known in the build.`, EXAMPLE);
  }
  return target.node.elements.flatMap((item) =>
    ts.isSpreadElement(item) ? follower.visiting(item, () => itemsOf(follower, item.expression, what)) : [item],
  );
}

function columnAt(follower: Follower, node: ts.Node, columns: readonly DeclaredColumn[]): DeclaredColumn {
  const place = spanOf(ts.isPropertyAssignment(node) ? node.initializer : node);
  const name = follower.constant(node);
  if (typeof name !== "string") return fail(place, "An index needs a column's name, known in the build.", EXAMPLE);
  const names = columns.map((column) => column.name);
  return (
    columns.find((column) => column.name === name) ??
    fail(place, `This table has no column \`${name}\`.`, suggest(name, names, "columns", JSON.stringify))
  );
}

function readPart(follower: Follower, node: ts.Node, columns: readonly DeclaredColumn[], unique: boolean): IndexPart {
  const target = follower.follow(node);
  if (target.kind !== "node" || !ts.isObjectLiteralExpression(target.node)) {
    return { field: columnAt(follower, node, columns).field };
  }
  const [entry, extra] = follower.properties(target.node);
  const form = INDEX_FORMS.find((each) => each === entry?.[0]);
  if (!form || extra) {
    fail(spanOf(node), 'A part of an index is a name, { lower: "name" } or { trigrams: "name" }.');
  }
  const { name, field, type } = columnAt(follower, entry![1], columns);
  if (type.kind !== "text") fail(spanOf(node), `\`${form}\` is for text, and \`${name}\` is ${type.kind}.`);
  if (form === "trigrams" && unique) fail(spanOf(node), "An index of trigrams cannot be unique.");
  return { field, form };
}

/** `option` is the property `indexes` or `uniqueIndexes`. */
export function readIndexes(
  follower: Follower,
  option: ts.Node,
  columns: readonly DeclaredColumn[],
  unique: boolean,
): DeclaredIndex[] {
  return itemsOf(follower, option, "This must be a list of indexes").map((index) => {
    const parts = itemsOf(follower, index, "An index must be a list of columns");
    if (!parts.length) fail(spanOf(index), "An index needs at least one column.");
    return { unique, parts: parts.map((part) => readPart(follower, part, columns, unique)) };
  });
}
