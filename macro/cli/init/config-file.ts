// Adds to a configuration file, in JavaScript or JSON, and leaves the rest of its text as it is.
// Each function gives `undefined` where the file is not plain enough to be sure.
import { ts } from "../../typescript.js";

type Literal = ts.ObjectLiteralExpression | ts.ArrayLiteralExpression;

const WRAPPERS = /^(defineConfig|defineProject|\w+\.config)$/;

export const isJson = (path: string): boolean => !/\.[cm]?[jt]s$/.test(path);

function parse(path: string, text: string): ts.SourceFile | undefined {
  const file = ts.createSourceFile(
    path,
    text,
    ts.ScriptTarget.Latest,
    true,
    isJson(path) ? ts.ScriptKind.JSON : undefined,
  );
  return (file as { parseDiagnostics?: readonly unknown[] }).parseDiagnostics?.length ? undefined : file;
}

const isCall = (node: ts.Node): node is ts.CallExpression =>
  ts.isCallExpression(node) && WRAPPERS.test(node.expression.getText());

/** Looks through names, type assertions, `defineConfig`, and a function that only returns. */
function unwrap(node: ts.Node | undefined, seen = new Set<ts.Node>()): ts.Node | undefined {
  if (!node || seen.has(node)) return undefined;
  seen.add(node);
  if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) {
    return unwrap(node.expression, seen);
  }
  if (ts.isArrowFunction(node)) return unwrap(node.body, seen);
  if (isCall(node) && node.arguments.length === 1) return unwrap(node.arguments[0], seen);
  if (!ts.isIdentifier(node)) return node;
  const { statements } = node.getSourceFile();
  const variables = statements.filter(ts.isVariableStatement).flatMap((each) => each.declarationList.declarations);
  return unwrap(variables.find(({ name }) => name.getText() === node.text)?.initializer, seen);
}

function exportedExpression(file: ts.SourceFile): ts.Node | undefined {
  for (const statement of file.statements) {
    if (ts.isExportAssignment(statement)) return statement.expression;
    if (!ts.isExpressionStatement(statement)) continue;
    const { expression } = statement;
    if (isJson(file.fileName)) return expression;
    if (ts.isBinaryExpression(expression) && expression.left.getText() === "module.exports") {
      return expression.right;
    }
  }
  return undefined;
}

const exported = (file: ts.SourceFile): ts.Node | undefined => unwrap(exportedExpression(file));

const splice = (text: string, at: number, added: string): string =>
  text.slice(0, at) + (text.includes("\r\n") ? added.replaceAll("\n", "\r\n") : added) + text.slice(at);

/** Adds an item to a list of elements, properties or arguments, in the list's own layout. */
function insert(text: string, list: ts.NodeArray<ts.Node>, item: string, place: "first" | "last"): string {
  const neighbour = place === "first" ? list[0] : list.at(-1);
  if (!neighbour) return splice(text, list.pos, text[list.pos - 1] === "{" ? ` ${item} ` : item);
  const indent = /\n[ \t]*$/.exec(text.slice(neighbour.pos, neighbour.getStart()))?.[0] ?? " ";
  return place === "first" && indent === " "
    ? splice(text, neighbour.getStart(), `${item}, `)
    : place === "first"
      ? splice(text, list.pos, `${indent}${item},`)
      : splice(text, neighbour.end, `,${indent}${item}`);
}

const itemsOf = (literal: Literal): ts.NodeArray<ts.Node> =>
  ts.isArrayLiteralExpression(literal) ? literal.elements : literal.properties;

const nameOf = ({ name }: ts.ObjectLiteralElementLike): string | undefined => name?.getText().replace(/["']/g, "");

function addAt(
  text: string,
  node: ts.Node | undefined,
  [key, ...keys]: readonly string[],
  item: string,
): string | undefined {
  if (!node) return undefined;
  if (key === undefined) {
    const isLiteral = ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node);
    return isLiteral
      ? insert(text, itemsOf(node), item, ts.isArrayLiteralExpression(node) ? "first" : "last")
      : undefined;
  }
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  const isList = key.endsWith("[]");
  const name = key.replace("[]", "");
  const index = node.properties.findLastIndex((each) => nameOf(each) === name);
  // A spread may bring the key, and then one of the two would be lost.
  if (node.properties.slice(index + 1).some(ts.isSpreadAssignment)) return undefined;
  const property = node.properties[index];
  if (property) {
    const value = ts.isPropertyAssignment(property) ? property.initializer : undefined;
    return value && (!isList || ts.isArrayLiteralExpression(value)) ? addAt(text, value, keys, item) : undefined;
  }
  const quote = isJson(node.getSourceFile().fileName) ? '"' : "";
  const spell = (each: string, value: string): string =>
    `${quote}${each.replace("[]", "")}${quote}: ${each.endsWith("[]") ? `[${value}]` : `{ ${value} }`}`;
  const added = [key, ...keys].reduceRight((value, each) => spell(each, value), item);
  return insert(text, node.properties, added, "last");
}

/** Adds `item` within the exported object, down `keys`. A key that ends in `[]` holds a list. */
export function addToObject(path: string, text: string, keys: readonly string[], item: string): string | undefined {
  const file = parse(path, text);
  const root = file && exported(file);
  return root && ts.isObjectLiteralExpression(root) ? addAt(text, root, keys, item) : undefined;
}

/** Replaces the value that lies down `keys` in the exported object, if there is one. */
export function replaceInObject(
  path: string,
  text: string,
  keys: readonly string[],
  value: string,
): string | undefined {
  const file = parse(path, text);
  let node = file && exported(file);
  for (const key of keys) {
    const properties =
      node && ts.isObjectLiteralExpression(node) ? node.properties.filter(ts.isPropertyAssignment) : [];
    node = properties.findLast((each) => nameOf(each) === key)?.initializer;
  }
  return node && text.slice(0, node.getStart()) + value + text.slice(node.end);
}

/** Adds `item` to the end of an exported list, such as ESLint's. */
export function addToList(path: string, text: string, item: string): string | undefined {
  const file = parse(path, text);
  const root = file && exported(file);
  const list = root && (isCall(root) ? root.arguments : ts.isArrayLiteralExpression(root) ? root.elements : undefined);
  return list && insert(text, list, item, "last");
}

/** Passes what the file exports through a function. */
export function wrapExport(path: string, text: string, wrapper: string): string | undefined {
  const file = parse(path, text);
  const node = file && exportedExpression(file);
  return node && splice(splice(text, node.end, ")"), node.getStart(), `${wrapper}(`);
}

export const importOf = (module: string, binding = "tidychain"): string => `import ${binding} from "${module}";`;

/** Imports a module as `binding`, in the style of the file. */
export function addImport(path: string, text: string, module: string, binding = "tidychain"): string | undefined {
  const file = parse(path, text);
  if (!file) return undefined;
  const isModule = ts.isExternalModule(file);
  const line = isModule ? importOf(module, binding) : `const ${binding} = require("${module}");`;
  const isPreamble = (statement: ts.Statement): boolean =>
    ts.isImportDeclaration(statement) || /^["']use |^const [^=]+= require\(/.test(statement.getText());
  const firstOther = file.statements.findIndex((statement) => !isPreamble(statement));
  const last = file.statements[firstOther - 1];
  if (last) return splice(text, last.end, `\n${line}`);
  // Comments at the top may be directives such as @ts-check, but a doc comment belongs to the statement.
  return splice(text, file.statements[0]!.getStart(file, true), `${line}\n\n`);
}

export const readJsonWithComments = (path: string, text: string): Record<string, unknown> =>
  (ts.parseConfigFileTextToJson(path, text).config as Record<string, unknown> | undefined) ?? {};
