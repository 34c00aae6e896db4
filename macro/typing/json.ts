// Spells the `T` of a `json<T>()` column where a chain stands. `T` may have no name there, so it is read from the
// type of whatever brought the column in: a table, another chain, a definition or an object of columns.
import { BuildError } from "../diagnostics/diagnostic.js";
import { quoted } from "../emit/javascript.js";
import { type ColumnType, isNested, type JsonType, scalarsIn } from "../plan/types.js";
import { PLOTS } from "../plot/steps.js";
import type { Declarations } from "../read/declarations.js";
import { unwrap } from "../read/nodes.js";
import { jsonType } from "../read/schema.js";
import { declarationOf, identifiersIn, isReference } from "../read/scopes.js";
import type { Call, Syntax } from "../read/syntax.js";
import { resolve } from "../resolve/chain.js";
import { ts } from "../typescript.js";
import { type Mention, mentionsIn, variablesIn } from "./mentions.js";

type Named = readonly { readonly name: string; readonly type: ColumnType; readonly nullable: boolean }[];

/** Tells one `json<T>()` from another. */
const placeOf = (type: ColumnType): string | undefined =>
  type.kind === "json" && type.argument ? `${type.argument.start} ${type.argument.fileName}` : undefined;

/** The type of an expression that is a path of names, keys and calls. */
export function typeQuery(wrapped: ts.Node): string | undefined {
  const node = unwrap(wrapped);
  if (ts.isIdentifier(node)) return `typeof ${node.text}`;
  if (!ts.isCallExpression(node) && !ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) {
    return undefined;
  }
  const owner = typeQuery(node.expression);
  if (owner === undefined) return undefined;
  if (ts.isCallExpression(node)) return `ReturnType<${owner}>`;
  if (ts.isPropertyAccessExpression(node)) {
    return /^typeof [^[]*$/.test(owner) ? `${owner}.${node.name.text}` : `(${owner})[${quoted(node.name.text)}]`;
  }
  const index = node.argumentExpression;
  const key = ts.isLiteralExpression(index) ? index.getText() : typeQuery(index);
  return key && `(${owner})[${key}]`;
}

function columnsOf(declarations: Declarations, syntax: Syntax): Named {
  try {
    return declarations.columns(syntax);
  } catch (error) {
    if (error instanceof BuildError) return [];
    throw error;
  }
}

/** The tables with JSON that a definition names. Its type lists theirs after its captures. */
export const carriedBy = (declarations: Declarations, define: Call): Syntax[] =>
  mentionsIn(declarations, define).flatMap((mention) => {
    const declared = mention.kind === "declared" ? mention.declared : undefined;
    const columns = declared?.kind === "table" ? declared.table.columns : [];
    return columns.some(({ type }) => scalarsIn(type).some(placeOf)) && typeQuery(mention.syntax.node)
      ? [mention.syntax]
      : [];
  });

/** The `T` of each `json<T>()` and `sql.json<T>` in a definition. Its type lists them last. */
export function typesCarriedBy(node: ts.Node): ts.TypeNode[] {
  // A function with a body is JavaScript from a `!!`, whose types mean nothing outside it.
  if (ts.isBlock(node)) return [];
  const isCall = ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node);
  const argument = isCall ? node.typeArguments?.[0] : undefined;
  const isJson = argument && /\bjson$/.test(node.getChildAt(0).getText());
  const found = isJson ? [argument] : [];
  ts.forEachChild(node, (child) => void found.push(...typesCarriedBy(child)));
  return found;
}

/** What a place holds: columns as they are declared, the rows of a chain, or one `T` by itself. */
type Holder = "columns" | "chain" | "type";

/** The type of each place that a mention leads to, with the columns there. */
function* sourcesOf(
  declarations: Declarations,
  mention: Mention,
  type: string | undefined,
  seen: Set<ts.Node>,
): Generator<[type: string, columns: Named, holder?: Holder]> {
  const { syntax } = mention;
  if (mention.kind === "columns" && syntax.kind === "object") {
    const all = columnsOf(declarations, syntax);
    for (const { key, value } of syntax.entries) {
      if (!key) yield* sourcesOf(declarations, { kind: "columns", syntax: value }, typeQuery(value.node), seen);
      const name = key?.kind === "literal" ? String(key.value) : undefined;
      const column = name !== undefined && typeQuery(value.node);
      if (column) yield [`{ ${quoted(name)}: ${column} }`, all.filter((each) => each.name === name)];
    }
  }
  if (type === undefined) return;
  if (mention.kind === "columns") yield [type, columnsOf(declarations, syntax)];
  if (mention.kind !== "declared") return;
  const { declared } = mention;
  if (declared.kind === "table") yield [type, declared.table.columns];
  if (declared.kind === "chain") yield [type, resolve(declarations, declared.call, PLOTS).frame.columns, "chain"];
  if (declared.kind !== "define" || seen.has(declared.call.node)) return;
  seen.add(declared.call.node);
  const captures = declarations.captures(declared.call);
  const carried = carriedBy(declarations, declared.call);
  for (const inner of mentionsIn(declarations, declared.call)) {
    const index = [...captures, ...carried].findIndex(({ node }) => node === inner.syntax.node);
    if (index >= 0) yield* sourcesOf(declarations, inner, `ReturnType<(${type})[${index}]>`, seen);
  }
  for (const [i, argument] of typesCarriedBy(declared.call.node).entries()) {
    const column = { name: "", type: jsonType(argument), nullable: false };
    yield [`ReturnType<(${type})[${captures.length + carried.length + i}]>`, [column], "type"];
  }
}

/** The names that the text of a type refers to. */
export function namesIn(type: string): string[] {
  const file = ts.createSourceFile("type.ts", `type _ = ${type}`, ts.ScriptTarget.Latest, true);
  const isOwn = (node: ts.Identifier): boolean => !isReference(node) || ts.isImportTypeNode(node.parent);
  return [...identifiersIn(file)].flatMap(([name, nodes]) => (nodes.every(isOwn) ? [] : [name]));
}

export interface JsonSpelling {
  readonly text: string;
  /** What it names of the chain's scope. */
  readonly names: readonly string[];
  /** Whether it may mean nothing at the top level of the module. */
  readonly isLocal: boolean;
}

export const UNKNOWN_JSON: JsonSpelling = { text: "unknown", names: [], isLocal: false };

function isLocal(variable: ts.Identifier): boolean {
  return declarationOf(variable.text, variable) !== declarationOf(variable.text, variable.getSourceFile());
}

function pathTo(column: Named[number], source: string, holder: Holder | undefined, runtime: string): string {
  if (holder === "type") return source;
  // `JsonIn` takes the null out of a chain's column, which is right only if it is the column's and not `T`'s.
  if (holder === "chain" && !column.nullable) return `${runtime}.Row<${source}>[${quoted(column.name)}]`;
  return `${runtime}.JsonIn<${source}, ${quoted(column.name)}>`;
}

const holds = (type: ColumnType, wanted: JsonType): boolean =>
  scalarsIn(type).some((each) => placeOf(each) === placeOf(wanted));

/** Goes on from `path`, which spells `type`, through its items and fields to `wanted`. */
function pathWithin(type: ColumnType, wanted: JsonType, path: string): string {
  if (!isNested(type)) return path;
  const field = type.kind === "struct" ? type.fields.find((each) => holds(each.type, wanted))! : undefined;
  const member = type.kind === "list" ? type.item : field!;
  const inner = `${path}[${field ? quoted(field.name) : "number"}]`;
  return pathWithin(member.type, wanted, member.nullable ? `Exclude<${inner}, null>` : inner);
}

export function jsonSpeller(
  declarations: Declarations,
  chain: Call,
  mentions: readonly Mention[],
): (type: JsonType, runtime: string) => JsonSpelling {
  const known = new Map<string, JsonSpelling>();

  function spell(wanted: JsonType, runtime: string): JsonSpelling {
    const { fileName, start, text } = wanted.argument!;
    const { span } = chain;
    const names = namesIn(text);
    if (text && !names.length && !/\n|\/[/*]|import\(/.test(text)) return { text, names, isLocal: false };
    if (fileName === span.file.fileName && span.start <= start && start < span.end) {
      return { text, names, isLocal: true };
    }
    for (const mention of mentions) {
      const { node } = mention.syntax;
      for (const [source, columns, holder] of sourcesOf(declarations, mention, typeQuery(node), new Set())) {
        const column = columns.find(({ type }) => holds(type, wanted));
        if (!column) continue;
        const path = pathWithin(column.type, wanted, pathTo(column, source, holder, runtime));
        return { text: path, names: namesIn(source), isLocal: variablesIn(node).some(isLocal) };
      }
    }
    return UNKNOWN_JSON;
  }

  return (type, runtime) => {
    const place = placeOf(type);
    if (place === undefined) return UNKNOWN_JSON;
    const key = `${runtime} ${place}`;
    if (!known.has(key)) known.set(key, spell(type, runtime));
    return known.get(key)!;
  };
}
