// The TypeScript types of rows, and of the values that pass the runtime's checks.
import { quoted } from "../emit/javascript.js";
import type { DeclaredColumn } from "../plan/table.js";
import { type ColumnType, type JsonType, scalarsIn, type StructField, TRAITS, type Typed } from "../plan/types.js";
import type { Check, ValueCheck } from "../resolve/parameters.js";

/** How the place that a type is written at names what it needs. */
export interface Vocabulary {
  /** The module `tidychain/runtime`. */
  readonly runtime: string;
  readonly json: (type: JsonType) => string;
  /** Whether a row has a line for each column. */
  readonly isMultiline?: boolean;
  /** Whether a row hovers with its json columns' types by name, and not as the way that they were reached. */
  readonly namesJson?: boolean;
}

const ANY_SCALAR = "string | number | boolean | bigint | Date | Uint8Array";
const STEP = "string | number";

const SIMPLE_CHECKS = {
  count: "number",
  position: "number",
  share: "number",
  zone: "string",
  cursor: "string | null | undefined",
  any: ANY_SCALAR,
  anyKind: ANY_SCALAR,
  stepKind: STEP,
  stepKey: STEP,
  stepPosition: STEP,
};

const union = (labels: readonly string[]): string => labels.map(quoted).join(" | ") || "never";

const key = (name: string): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : quoted(name));

function objectType(members: readonly string[], isMultiline = false): string {
  if (!members.length) return "Record<string, never>";
  return isMultiline ? `{\n${members.map((member) => `  ${member};\n`).join("")}}` : `{ ${members.join("; ")} }`;
}

function ownType(type: ColumnType, json: Vocabulary["json"]): string {
  switch (type.kind) {
    case "enum":
      return union(type.labels);
    case "json":
      return json(type);
    case "list":
      return `${asItem(cellType(type.item, json))}[]`;
    case "struct":
      return objectType(type.fields.map((field) => `${key(field.name)}: ${cellType(field, json)}`));
    default:
      return TRAITS[type.kind].reads!;
  }
}

/** A type as it can stand before `[]`. */
const asItem = (type: string): string => (/^(\w+|\{[^{}]*\})(\[\])*$/.test(type) ? type : `(${type})`);

export function cellType({ type, nullable }: Typed, json: Vocabulary["json"]): string {
  const own = ownType(type, json);
  return nullable && own !== "unknown" ? `${own} | null` : own;
}

export function rowType(columns: readonly (Typed & { name: string })[], vocabulary: Vocabulary): string {
  const { json, isMultiline, namesJson } = vocabulary;
  const row = objectType(
    columns.map((column) => `${key(column.name)}: ${cellType(column, json)}`),
    isMultiline,
  );
  // TypeScript prints a property's type as it was written, unless a mapped type has copied it under a new key.
  const isCopied = namesJson && columns.some(({ type }) => scalarsIn(type).some(({ kind }) => kind === "json"));
  return isCopied
    ? `${row} extends infer Row ? { [Name in keyof Row as \`\${Name & string}\`]: Row[Name] } : never`
    : row;
}

/** The type of a `!!` value that is not null. */
function takenType(type: ColumnType, vocabulary: Vocabulary): string {
  if (type.kind === "list") return `ReadonlyArray<${valueType(type.item, vocabulary)}>`;
  if (type.kind === "struct") return objectType(type.fields.map((field) => member(field, field.nullable, vocabulary)));
  const own = TRAITS[type.kind].takes ?? ownType(type, vocabulary.json);
  return type.kind === "json" && own !== "unknown" ? `${vocabulary.runtime}.JsonInput<${own}>` : own;
}

function member({ name, type, nullable }: StructField, isOptional: boolean, vocabulary: Vocabulary): string {
  const own = valueType({ type, nullable }, vocabulary);
  return isOptional ? `${key(name)}?: ${own} | undefined` : `${key(name)}: ${own}`;
}

function valueType({ type, nullable, list }: Omit<ValueCheck, "kind">, vocabulary: Vocabulary): string {
  const own = takenType(type, vocabulary);
  return list ? `ReadonlyArray<${own}> | ReadonlySet<${own}>` : nullable ? `${own} | null` : own;
}

/** The type of the values that the check can accept. */
export function checkedType(check: Check, vocabulary: Vocabulary): string {
  if (check.kind === "value") return valueType(check, vocabulary);
  if (check.kind === "key") return union(check.keys);
  if ("column" in check) return "unknown";
  const optional = (column: DeclaredColumn): string =>
    `${key(column.name)}?: ${valueType(column, vocabulary)} | undefined`;
  if (check.kind === "changes") return objectType(check.columns.map(optional));
  if (check.kind !== "rows") return SIMPLE_CHECKS[check.kind];
  const writes = check.use !== "inline";
  const member = (column: DeclaredColumn): string => {
    if (writes && column.computed) return `${key(column.name)}?: undefined`;
    if (column.nullable || (writes && column.generated)) return optional(column);
    return `${key(column.name)}: ${valueType(column, vocabulary)}`;
  };
  const row = objectType(check.columns.map(member));
  return writes ? `${row} | readonly ${row}[]` : `readonly ${row}[]`;
}
