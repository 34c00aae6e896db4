// Reads `table(...)` declarations.
import { excerpt, fail, type Span } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import type { DeclaredColumn, DeclaredIndex, DeclaredTable } from "../plan/table.js";
import { withinLimits } from "../plan/type-limits.js";
import {
  type ColumnType,
  isNested,
  listOfType,
  SCALAR_KINDS,
  type SimpleKind,
  TIMESTAMP_STORAGES,
  type TimestampStorage,
  TRAITS,
} from "../plan/types.js";
import { ts } from "../typescript.js";
import { exportsOf } from "./exports.js";
import { Follower, type Target } from "./follow.js";
import { readIndexes } from "./indexes.js";
import { Project, spanOf } from "./project.js";
import { bindingsOf } from "./scopes.js";

type Shape = Omit<DeclaredColumn, "name" | "field" | "declaredAt"> & { readonly field?: string };

export const COLUMN_TYPES: readonly string[] = [...SCALAR_KINDS.map((kind) => TRAITS[kind].builder), "struct"];
export const MODIFIERS = ["nullable", "array", "primaryKey", "generated", "computed", "named", "storedAs", "native"];

const TABLE_OPTIONS = ["schema", "indexes", "uniqueIndexes"];

const exportOfPackage = (target: Target): string | undefined =>
  target.kind === "library" && target.module === "tidychain" ? target.name : undefined;

export function constantText(follower: Follower, node: ts.Node | undefined, call: ts.Node, what: string): string {
  const value = node && follower.constant(node);
  if (typeof value === "string" && value !== "" && !value.includes("\0")) return value;
  const hint = "Declarations are read and never run, so write a string, or name a const that holds one.";
  return fail(spanOf(node ?? call), `${what} must be text that is known in the build, and not empty.`, hint);
}

/** The table that `call` declares, if it is a call of `table`. */
export function readTable(follower: Follower, call: ts.CallExpression): DeclaredTable | undefined {
  if (exportOfPackage(follower.follow(call.expression)) !== "table") return undefined;
  const [name, columns, options] = call.arguments;
  if (!columns) fail(spanOf(call), "A table needs a name and its columns.", 'Write table("name", { id: integer() }).');
  const tableName = constantText(follower, name, call, "A table's name");
  const declared = readColumns(follower, columns);
  const indexes: DeclaredIndex[] = [];
  let schema: string | undefined;
  for (const [key, property] of options ? follower.properties(follower.object(options)) : []) {
    if (!TABLE_OPTIONS.includes(key)) {
      fail(spanOf(property), `Unknown table option \`${key}\`.`, suggest(key, TABLE_OPTIONS, "options"));
    }
    if (key === "schema") schema = constantText(follower, property, call, "The schema's name");
    else indexes.push(...readIndexes(follower, property, declared, key === "uniqueIndexes"));
  }
  return { name: tableName, schema, columns: declared, indexes, declaredAt: spanOf(call) };
}

/** `inChain` lets the column types go without an import, as every function in a chain does. */
export function readColumns(follower: Follower, node: ts.Node, inChain = false): DeclaredColumn[] {
  const fields = new Set<string>();
  const columns = [...follower.properties(follower.object(node))].map(([name, property]): DeclaredColumn => {
    const shape = readColumn(follower, property, inChain);
    const column = { ...shape, name, field: shape.field ?? name, declaredAt: spanOf(property.name ?? property) };
    if (fields.has(column.field)) fail(column.declaredAt, `Two columns are named "${column.field}" in the database.`);
    if (!column.field || column.field.includes("\0")) {
      fail(column.declaredAt, "No database can give a column this name.");
    }
    fields.add(column.field);
    return column;
  });
  return columns.length ? columns : fail(spanOf(node), "A table needs at least one column.");
}

function readColumn(follower: Follower, node: ts.Node, inChain: boolean): Shape {
  const target = follower.follow(node);
  if (target.kind !== "node" || !ts.isCallExpression(target.node)) {
    const place = spanOf(ts.isPropertyAssignment(node) ? node.initializer : node);
    const reason = target.kind === "unknown" ? target.reason : "is not a column declaration";
    fail(place, `\`${excerpt(place)}\` ${reason}.`, "Call a column type, as in text() or integer().nullable().");
  }
  const call = target.node;
  const callee = call.expression;
  const bare = inChain && ts.isIdentifier(callee) && COLUMN_TYPES.includes(callee.text);
  const builder = exportOfPackage(follower.follow(callee)) ?? (bare ? callee.text : undefined);
  if (builder !== undefined && COLUMN_TYPES.includes(builder)) {
    const type =
      builder === "struct"
        ? follower.visiting(call, () => readStruct(follower, call, inChain))
        : readType(follower, builder, call);
    return { type, nullable: false, primaryKey: false, generated: false };
  }
  const own = follower.inlining(call, (result) => readColumn(follower, result, inChain));
  if (own) return own;
  if (builder === undefined && ts.isPropertyAccessExpression(callee)) {
    const shape = follower.visiting(call, () => readColumn(follower, callee.expression, inChain));
    return modified(follower, shape, callee.name, call);
  }
  const name = excerpt(spanOf(callee));
  const advice = COLUMN_TYPES.includes(name)
    ? `Import it from "tidychain".`
    : suggest(name, COLUMN_TYPES, "column types");
  return fail(spanOf(callee), `\`${name}\` is not one of tidychain's column types.`, advice);
}

function modified(follower: Follower, shape: Shape, modifier: ts.MemberName, call: ts.CallExpression): Shape {
  const name = modifier.text;
  if (!MODIFIERS.includes(name)) {
    fail(spanOf(modifier), `Unknown column modifier \`${name}\`.`, suggest(name, MODIFIERS, "modifiers"));
  }
  if (name === "named") return { ...shape, field: constantText(follower, call.arguments[0], call, "A column's name") };
  if (name !== "storedAs") {
    if (call.arguments[0]) fail(spanOf(call.arguments[0]), `\`${name}\` takes no argument.`);
    if (name === "native" && shape.type.kind !== "text") fail(spanOf(modifier), "Only text takes `native`.");
    if (name === "array") return asList(shape, spanOf(modifier));
    if (name === "primaryKey" && isNested(shape.type)) fail(spanOf(modifier), "A list or an object cannot be a key.");
    return { ...shape, [name]: true, ...(name === "computed" && { generated: true }) };
  }
  const storedAs = constantText(follower, call.arguments[0], call, "The form") as TimestampStorage;
  if (shape.type.kind !== "timestamp") fail(spanOf(modifier), "Only a timestamp takes `storedAs`.");
  if (TIMESTAMP_STORAGES.includes(storedAs)) return { ...shape, storedAs };
  return fail(
    spanOf(call.arguments[0]!),
    `Unknown form "${storedAs}".`,
    suggest(storedAs, TIMESTAMP_STORAGES, "forms", JSON.stringify),
  );
}

/** The modifiers that say how a whole column is kept, and that it has. */
function columnModifiers(shape: Shape): string[] {
  const names = MODIFIERS.filter((name) => name !== "nullable" && shape[name as keyof Shape]);
  return shape.field === undefined ? names : [...names, "named"];
}

function asList(shape: Shape, span: Span): Shape {
  const misplaced = columnModifiers(shape).find((name) => ["primaryKey", "storedAs", "native"].includes(name));
  if (misplaced) fail(span, `The items of a list cannot be \`${misplaced}\`.`);
  return { ...shape, type: withinLimits(listOfType(shape), span), nullable: false };
}

function readStruct(follower: Follower, call: ts.CallExpression, inChain: boolean): ColumnType {
  const [given, extra] = call.arguments;
  const properties = given && !extra ? [...follower.properties(follower.object(given))] : [];
  if (!properties.length) {
    fail(spanOf(call), "`struct` takes an object of one or more fields.", "Write struct({ city: text() }).");
  }
  const fields = properties.map(([name, property]) => {
    const shape = readColumn(follower, property, inChain);
    const [misplaced] = columnModifiers(shape);
    if (misplaced) fail(spanOf(property), `A field of an object cannot be \`${misplaced}\`.`);
    if (name.includes("\0")) fail(spanOf(property), "No database can give a field this name.");
    return { name, type: shape.type, nullable: shape.nullable };
  });
  return withinLimits({ kind: "struct", fields }, spanOf(call));
}

export function jsonType(argument: ts.TypeNode | undefined): ColumnType {
  if (!argument) return { kind: "json" };
  const { file, start } = spanOf(argument);
  return { kind: "json", argument: { fileName: file.fileName, start, text: argument.getText() } };
}

function readType(follower: Follower, builder: string, call: ts.CallExpression): ColumnType {
  const values = call.arguments.flatMap((argument) =>
    ts.isSpreadElement(argument) ? follower.constant(argument.expression) : [follower.constant(argument)],
  );
  if (builder === "enumOf") {
    const labels = values.filter((value) => typeof value === "string");
    if (labels.length && new Set(labels).size === values.length) return { kind: "enum", labels };
    fail(spanOf(call), "`enumOf` takes different strings that are known in the build.", 'Write enumOf("low", "high").');
  }
  if (builder === "decimal") {
    const [precision, scale] = values as number[];
    if (values.length === 2 && values.every(Number.isInteger) && scale! >= 0 && precision! >= Math.max(scale!, 1)) {
      return { kind: "decimal", precision, scale };
    }
    fail(spanOf(call), "`decimal` takes its count of digits, and how many follow the point.", "Write decimal(10, 2).");
  }
  if (call.arguments[0]) {
    fail(
      spanOf(call.arguments[0]),
      `\`${builder}\` takes no argument.`,
      'Give a name in the database with .named("...").',
    );
  }
  return builder === "json" ? jsonType(call.typeArguments?.[0]) : { kind: builder as SimpleKind };
}

/** The tables that a file declares at its top level or exports. Throws a `BuildError` on a faulty one. */
export function tablesDeclaredIn<Table>(
  path: string,
  read: (follower: Follower, call: ts.CallExpression) => Table | undefined,
): Table[] {
  const project = new Project();
  const file = project.open(path);
  if (!file) throw new Error(`Cannot read ${path}.`);
  const follower = new Follower(project);
  const targets = [...bindingsOf(file)!.values()].filter(ts.isVariableDeclaration).map((node) => follower.follow(node));
  const modules = new Set([file]);
  for (const module of modules) {
    const { named, stars } = exportsOf(module);
    for (const name of named.keys()) targets.push(follower.exported(module, name, new Set())!);
    for (const star of stars) {
      const found = project.locate(star.text, module.fileName);
      if (found !== undefined) modules.add(project.open(found) ?? file);
    }
  }
  const calls = new Set(targets.flatMap((target) => (target.kind === "node" ? [target.node] : [])));
  return [...calls].filter(ts.isCallExpression).flatMap((call) => read(follower, call) ?? []);
}
