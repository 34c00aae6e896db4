// Reads the tables and declared views of a Drizzle schema, as they are.
import { fail } from "../../diagnostics/diagnostic.js";
import type { DeclaredColumn, DeclaredIndex, DeclaredTable, OmittedColumn } from "../../plan/table.js";
import { ts } from "../../typescript.js";
import type { Follower } from "../follow.js";
import { isFunction, onlyResult, unwrap } from "../nodes.js";
import { spanOf } from "../project.js";
import { constantText } from "../schema.js";
import { declarationOf } from "../scopes.js";
import { namingFor } from "./casing.js";
import { drizzleName, readDrizzleColumn } from "./column.js";
import { readDrizzleIndexes } from "./indexes.js";
import type { Flavor } from "./types.js";

const MAKERS = /^(?:(pg|sqlite)(?:Table|View|MaterializedView)|table|view|materializedView)$/;
/** Methods that return the table or the view itself. */
const FINISHERS = ["enableRLS", "existing", "as"];

type Head = Pick<DeclaredTable, "name" | "schema"> & { readonly flavor: Flavor };

function headOf(follower: Follower, call: ts.CallExpression): Head | undefined {
  const nameIn = (node?: ts.Node): string => constantText(follower, node, call, "A table's name");
  const maker = drizzleName(follower, call.expression);
  const match = maker && MAKERS.exec(maker.name);
  if (match) {
    const schema = maker.schema && constantText(follower, maker.schema, call, "The schema's name");
    return { flavor: (match[1] ?? "pg") as Flavor, name: nameIn(call.arguments[0]), schema };
  }
  const creator = follower.follow(call.expression);
  if (creator.kind !== "node" || !ts.isCallExpression(creator.node)) return undefined;
  const [, flavor] = /^(pg|sqlite)TableCreator$/.exec(drizzleName(follower, creator.node.expression)?.name ?? "") ?? [];
  const [rename] = creator.node.arguments;
  if (!flavor || !rename) return undefined;
  return { flavor: flavor as Flavor, name: follower.inlining(call, nameIn, rename) ?? nameIn(rename) };
}

/** The keys that `primaryKey({ columns: [t.a, t.b] })` lists, in a table's third argument. */
function compositeKey(node: ts.Node | undefined, found: string[] = [], within = false): string[] {
  if (!node) return found;
  if (within && ts.isPropertyAccessExpression(node)) return (found.push(node.name.text), found);
  if (within && ts.isIdentifier(node)) {
    const declaration = declarationOf(node.text, node);
    if (declaration && ts.isBindingElement(declaration)) {
      found.push((declaration.propertyName ?? declaration.name).getText());
    }
  }
  const isKey = ts.isCallExpression(node) && /\bprimaryKey$/.test(node.expression.getText());
  for (const child of isKey ? node.arguments : node.getChildren()) compositeKey(child, found, within || isKey);
  return found;
}

/** The table, with no `columns` if it is a view that does not list them, or if none of them can be read. */
export function describeDrizzleTable(follower: Follower, call: ts.CallExpression): DeclaredTable | undefined {
  const callee = unwrap(call.expression);
  const inner =
    ts.isPropertyAccessExpression(callee) && FINISHERS.includes(callee.name.text)
      ? unwrap(callee.expression)
      : undefined;
  if (inner && ts.isCallExpression(inner)) return describeDrizzleTable(follower, inner);
  const head = headOf(follower, call);
  if (!head) return undefined;
  const [, given, extras] = call.arguments;
  if (!given) return { name: head.name, schema: head.schema, columns: [], indexes: [], declaredAt: spanOf(call) };
  const callback = unwrap(given);
  const object = follower.object((isFunction(callback) && onlyResult(callback)) || given);
  const nameOf = namingFor(follower, call.getSourceFile().fileName);
  const columns: DeclaredColumn[] = [];
  const omitted: OmittedColumn[] = [];
  const indexes: DeclaredIndex[] = [];
  const keyNames = new Set(compositeKey(extras));
  for (const [name, property] of follower.properties(object)) {
    const { form, field, unique, ...flags } = readDrizzleColumn(follower, property, head.flavor);
    if (flags.primaryKey) keyNames.add(name);
    const column = { ...flags, name, field: field || nameOf(name), primaryKey: keyNames.has(name) };
    if (form) columns.push({ ...form, ...column, declaredAt: spanOf(property.name ?? property) });
    else omitted.push(column);
    if (form && unique) indexes.push({ unique, parts: [{ field: column.field }] });
  }
  // A part of a key picks out no single row, so a write through it would touch rows that it must not.
  const hasWholeKey = [...keyNames].every((key) => columns.some(({ name }) => name === key));
  const keyed = columns.map((column) => ({ ...column, primaryKey: hasWholeKey && keyNames.has(column.name) }));
  indexes.push(...readDrizzleIndexes(follower, extras, columns));
  return { name: head.name, schema: head.schema, columns: keyed, indexes, omitted, declaredAt: spanOf(call) };
}

/** The table that `call` declares, if it is one of Drizzle's. */
export function readDrizzleTable(follower: Follower, call: ts.CallExpression): DeclaredTable | undefined {
  const table = describeDrizzleTable(follower, call);
  if (!table || table.columns.length) return table;
  if (table.omitted) fail(table.declaredAt, "None of these columns has a type that tidychain can read.");
  return fail(
    table.declaredAt,
    "This view does not list its columns, so the build cannot know them.",
    "List them, or declare the view with table().",
  );
}
