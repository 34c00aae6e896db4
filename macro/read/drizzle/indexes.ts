// Reads the indexes in a Drizzle table's third argument. One that is not understood whole is left out.
import type { DeclaredColumn, DeclaredIndex, IndexPart } from "../../plan/table.js";
import { ts } from "../../typescript.js";
import type { Follower } from "../follow.js";
import { isFunction, onlyResult, unwrap } from "../nodes.js";
import { declarationOf } from "../scopes.js";
import { drizzleName } from "./column.js";

/** A part, with its column's key in the place of its field. */
interface Part {
  readonly key: string;
  readonly form?: IndexPart["form"];
}

const ORDERINGS = ["asc", "desc", "nullsFirst", "nullsLast"];
/** Methods that leave it open to every row, which `where` does not. */
const HARMLESS = ["concurrently", "with", "nullsNotDistinct"];
const TRIGRAM_CLASS = /^gi(n|st)_trgm_ops$/;

/** `t.email`, or `email` after `({ email }) =>`, perhaps as the argument of the helper that is being read. */
function keyOf(node: ts.Node, argumentOf: ReadonlyMap<ts.Node, ts.Node>): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  const declaration = ts.isIdentifier(node) ? declarationOf(node.text, node) : undefined;
  if (!declaration) return undefined;
  if (ts.isBindingElement(declaration)) return (declaration.propertyName ?? declaration.name).getText();
  const argument = argumentOf.get(declaration);
  return argument && keyOf(unwrap(argument), new Map());
}

/** sql`lower(${t.email})` and sql`${t.bio} gin_trgm_ops`. */
function partOfSql(node: ts.Node, argumentOf: ReadonlyMap<ts.Node, ts.Node>): Part | undefined {
  if (!ts.isTaggedTemplateExpression(node) || !ts.isTemplateExpression(node.template)) return undefined;
  const [span, extra] = node.template.templateSpans;
  const key = extra ? undefined : keyOf(unwrap(span!.expression), argumentOf);
  if (key === undefined) return undefined;
  const text = `${node.template.head.text}?${span!.literal.text}`.replace(/\s/g, "").toLowerCase();
  if (text === "lower(?)") return { key, form: "lower" };
  return TRIGRAM_CLASS.test(text.replace(/^\?/, "")) ? { key, form: "trigrams" } : undefined;
}

function partOf(follower: Follower, given: ts.Node): Part | undefined {
  const node = unwrap(given);
  if (!ts.isCallExpression(node)) {
    const key = keyOf(node, new Map());
    return key === undefined ? partOfSql(node, new Map()) : { key };
  }
  const callee = unwrap(node.expression);
  if (ts.isPropertyAccessExpression(callee)) {
    const inner = partOf(follower, callee.expression);
    if (!inner || ORDERINGS.includes(callee.name.text)) return inner;
    if (callee.name.text !== "op" || !node.arguments[0]) return undefined;
    return TRIGRAM_CLASS.test(String(follower.constant(node.arguments[0]))) ? { ...inner, form: "trigrams" } : inner;
  }
  // Drizzle's guide has a helper: const lower = (column) => sql`lower(${column})`.
  const helper = follower.follow(callee);
  if (helper.kind !== "node" || !isFunction(helper.node)) return undefined;
  const [result, [parameter], [argument]] = [onlyResult(helper.node), helper.node.parameters, node.arguments];
  return result && parameter && argument && partOfSql(unwrap(result), new Map([[parameter, argument]]));
}

function indexOf(follower: Follower, given: ts.Node, columns: readonly DeclaredColumn[]): DeclaredIndex | undefined {
  let nodes: readonly ts.Node[] = [];
  let method: unknown = "btree";
  let call = unwrap(given);
  for (; ts.isCallExpression(call); call = unwrap(call.expression.expression)) {
    if (!ts.isPropertyAccessExpression(call.expression) || !ts.isCallExpression(call.expression.expression)) break;
    const { text } = call.expression.name;
    if (text === "on") nodes = call.arguments;
    else if (text === "using" && call.arguments[0]) {
      method = follower.constant(call.arguments[0]);
      nodes = call.arguments.slice(1);
    } else if (!HARMLESS.includes(text)) return undefined;
  }
  const maker = ts.isCallExpression(call) ? drizzleName(follower, call.expression)?.name : undefined;
  if (!nodes.length || !["index", "uniqueIndex", "unique"].includes(maker ?? "")) return undefined;
  const parts = nodes.flatMap((node): IndexPart[] => {
    const part = partOf(follower, node);
    const column = columns.find(({ name }) => name === part?.key);
    return column && (method === "btree" || part!.form === "trigrams")
      ? [{ field: column.field, form: part!.form }]
      : [];
  });
  return parts.length === nodes.length ? { unique: maker !== "index", parts } : undefined;
}

/** `extras` is `(t) => [index().on(t.a)]`, or the same with an object. */
export function readDrizzleIndexes(
  follower: Follower,
  extras: ts.Node | undefined,
  columns: readonly DeclaredColumn[],
): DeclaredIndex[] {
  const callback = extras && unwrap(extras);
  const result = callback && isFunction(callback) && onlyResult(callback);
  if (!result) return [];
  const list = unwrap(result);
  let items: readonly ts.Node[] = ts.isArrayLiteralExpression(list) ? list.elements : [];
  if (ts.isObjectLiteralExpression(list)) {
    items = list.properties.filter(ts.isPropertyAssignment).map(({ initializer }) => initializer);
  }
  return items.flatMap((item) => indexOf(follower, item, columns) ?? []);
}
