import { TRAITS } from "../../../runtime/contract/column-types.js";
import type { DeclaredIndex } from "../../plan/table.js";
import { COLUMN_TYPES } from "../../read/schema.js";
import type { FoundColumn, FoundTable, TypeSpec } from "./catalog.js";
import { identifiersFor, shown, stringLiteral, visible } from "./names.js";

export const BUILDERS = COLUMN_TYPES;
/** What a file that uses the tables imports beside them, and what CommonJS defines. */
export const OTHER_IMPORTS = ["table", "chain", "define", "connect", "exports", "require", "module", "Object"];

/** The functions that its declaration calls. */
export function buildersOf({ type, item, fields = {} }: TypeSpec): string[] {
  return item ? buildersOf(item) : [TRAITS[type].builder, ...Object.values(fields).flatMap(buildersOf)];
}

const memberSource = (spec: TypeSpec): string => typeSource(spec) + (spec.nullable ? ".nullable()" : "");

function fieldSource([name, spec]: [string, TypeSpec]): string {
  const key = /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
  // As a plain key, `__proto__` would set the prototype.
  return `${name === "__proto__" ? `[${stringLiteral(name)}]` : key}: ${memberSource(spec)}`;
}

/** Such as `decimal(10, 2)`. */
export function typeSource(spec: TypeSpec): string {
  const { type, precision, scale, labels = [], item, fields, storedAs, native } = spec;
  if (item) return `${memberSource(item)}.array()`;
  if (fields) return `struct({ ${Object.entries(fields).map(fieldSource).join(", ")} })`;
  const inputs = type === "decimal" ? [precision, scale] : labels.map(stringLiteral);
  const modifiers = `${storedAs ? `.storedAs("${storedAs}")` : ""}${native ? ".native()" : ""}`;
  return `${TRAITS[type].builder}(${inputs.join(", ")})${modifiers}`;
}

export const tableLabel = ({ schema, name, inDefaultSchema }: FoundTable): string =>
  inDefaultSchema ? shown(name) : shown(schema, name);

const flagOf = ({ databaseType, flag }: FoundColumn): string =>
  visible(`${databaseType && `${databaseType}: `}${flag}.`);

export function columnLines(column: FoundColumn, key: string): string[] {
  const modifiers = [
    column.nullable && ".nullable()",
    column.primaryKey && ".primaryKey()",
    column.computed ? ".computed()" : column.generated && ".generated()",
    key !== column.name && `.named(${stringLiteral(column.name)})`,
  ];
  const comment = column.defaultSql ? ` // default ${visible(column.defaultSql)}` : "";
  const line = `  ${key}: ${typeSource(column.spec)}${modifiers.filter(Boolean).join("")},${comment}`;
  return column.flag ? [`  // CHECK ${flagOf(column)}`, line] : [line];
}

/** SQLite allows an empty name, which no declaration can give. */
export const declarableColumns = (table: FoundTable): FoundColumn[] =>
  table.name ? table.columns.filter(({ name }) => name) : [];

const whyLeftOut = (table: FoundTable): string =>
  visible(`${tableLabel(table)} is left out: ${table.problem ?? "it has no name or no columns"}.`);

/** Such as `["a", { lower: "b" }]`. */
export function indexSource({ parts }: DeclaredIndex, keyOf = (field: string): string => field): string {
  const spelled = parts.map(({ field, form }) => {
    const key = stringLiteral(keyOf(field));
    return form ? `{ ${form}: ${key} }` : key;
  });
  return `[${spelled.join(", ")}]`;
}

/** The end of a table's columns, and its options. */
function closing({ schema, inDefaultSchema, indexes = [] }: FoundTable, keyOf: (field: string) => string): string {
  const options = inDefaultSchema ? [] : [`schema: ${stringLiteral(schema)}`];
  if (!indexes.length) return inDefaultSchema ? "});" : `}, { ${options[0]} });`;
  for (const option of ["indexes", "uniqueIndexes"]) {
    const own = indexes.filter(({ unique }) => unique === (option === "uniqueIndexes"));
    if (own.length) options.push(`${option}: [${own.map((index) => indexSource(index, keyOf)).join(", ")}]`);
  }
  return ["}, {", ...options.map((option) => `  ${option},`), "});"].join("\n");
}

export function tableSource(table: FoundTable, identifier: string, camelCase: boolean): string {
  const columns = declarableColumns(table);
  if (!columns.length) return `// CHECK ${whyLeftOut(table)}`;
  const keys = identifiersFor(
    columns.map(({ name }) => name),
    camelCase,
  );
  return [
    ...(table.isView ? ["// A view. The database does not say which of its columns can be null."] : []),
    `export const ${identifier} = table(${stringLiteral(table.name)}, {`,
    ...columns.flatMap((column, index) => columnLines(column, keys[index]!)),
    closing(table, (field) => keys[columns.findIndex(({ name }) => name === field)]!),
  ].join("\n");
}

/** A variable for each table. */
export function tableIdentifiers(
  tables: readonly FoundTable[],
  camelCase: boolean,
  taken: readonly string[] = [],
): string[] {
  const isShared = ({ name }: FoundTable): boolean => tables.filter((other) => other.name === name).length > 1;
  const names = tables.map((table) =>
    !table.inDefaultSchema && isShared(table) ? `${table.schema}_${table.name}` : table.name,
  );
  return identifiersFor(names, camelCase, [...BUILDERS, ...OTHER_IMPORTS, ...taken]);
}

/** A TypeScript module that declares the tables. */
export function schemaSource(tables: readonly FoundTable[], camelCase: boolean): string {
  const identifiers = tableIdentifiers(tables, camelCase);
  const used = new Set(tables.flatMap(declarableColumns).flatMap(({ spec }) => buildersOf(spec)));
  const imports = used.size ? ["table", ...used].sort() : [];
  return `${[
    "// Written by `tidychain pull`. `tidychain pull --check` compares it with the database.\n" +
      `import { ${imports.join(", ")} } from "tidychain";`,
    ...tables.map((table, index) => tableSource(table, identifiers[index]!, camelCase)),
  ].join("\n\n")}\n`;
}

/** One line for each thing that a person should look at. */
export const warningsOf = (tables: readonly FoundTable[]): string[] =>
  tables.flatMap((table) => {
    if (!declarableColumns(table).length) return [whyLeftOut(table)];
    return table.columns.flatMap((column) => {
      if (!column.name) return [`${tableLabel(table)} has a column with no name, which is left out.`];
      return column.flag ? [`${tableLabel(table)}.${shown(column.name)}: ${flagOf(column)}`] : [];
    });
  });
