// The TypeScript types of rows, and of the values that pass the runtime's checks.
import { quoted } from "../emit/javascript.js";
import type { DeclaredColumn } from "../plan/table.js";
import type { ColumnType, JsonType, Typed } from "../plan/types.js";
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

const CELLS = {
  text: "string",
  uuid: "string",
  integer: "number",
  bigint: "bigint",
  real: "number",
  decimal: "string",
  boolean: "boolean",
  date: "string",
  timestamp: "Date",
  bytes: "Uint8Array",
};

const ANY_SCALAR = "string | number | boolean | bigint | Date | Uint8Array";

const SIMPLE_CHECKS = { count: "number", position: "number", share: "number", any: ANY_SCALAR, anyKind: ANY_SCALAR };

const union = (labels: readonly string[]): string => labels.map(quoted).join(" | ") || "never";

const key = (name: string): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : quoted(name));

function objectType(members: readonly string[], isMultiline = false): string {
  if (!members.length) return "Record<string, never>";
  return isMultiline ? `{\n${members.map((member) => `  ${member};\n`).join("")}}` : `{ ${members.join("; ")} }`;
}

export function cellType({ type, nullable }: Typed, json: Vocabulary["json"]): string {
  const own = type.kind === "enum" ? union(type.labels) : type.kind === "json" ? json(type) : CELLS[type.kind];
  return nullable && own !== "unknown" ? `${own} | null` : own;
}

export function rowType(columns: readonly (Typed & { name: string })[], vocabulary: Vocabulary): string {
  const { json, isMultiline, namesJson } = vocabulary;
  const row = objectType(
    columns.map((column) => `${key(column.name)}: ${cellType(column, json)}`),
    isMultiline,
  );
  // TypeScript prints a property's type as it was written, unless a mapped type has copied it under a new key.
  const isCopied = namesJson && columns.some(({ type }) => type.kind === "json");
  return isCopied
    ? `${row} extends infer Row ? { [Name in keyof Row as \`\${Name & string}\`]: Row[Name] } : never`
    : row;
}

function scalarType(type: ColumnType, { runtime, json }: Vocabulary): string {
  if (type.kind === "bigint") return "bigint | number";
  if (type.kind === "decimal") return "string | number | bigint";
  const own = cellType({ type, nullable: false }, json);
  return type.kind === "json" && own !== "unknown" ? `${runtime}.JsonInput<${own}>` : own;
}

function valueType({ type, nullable, list }: Omit<ValueCheck, "kind">, vocabulary: Vocabulary): string {
  const own = scalarType(type, vocabulary);
  return list ? `ReadonlyArray<${own}> | ReadonlySet<${own}>` : nullable ? `${own} | null` : own;
}

/** The type of the values that the check can accept. */
export function checkedType(check: Check, vocabulary: Vocabulary): string {
  if (check.kind === "value") return valueType(check, vocabulary);
  if (check.kind === "key") return union(check.keys);
  if (check.kind !== "rows") return SIMPLE_CHECKS[check.kind];
  const writes = check.use !== "inline";
  const member = (column: DeclaredColumn): string =>
    column.nullable || (writes && column.generated)
      ? `${key(column.name)}?: ${valueType(column, vocabulary)} | undefined`
      : `${key(column.name)}: ${valueType(column, vocabulary)}`;
  const row = objectType(check.columns.map(member));
  return writes ? `${row} | readonly ${row}[]` : `readonly ${row}[]`;
}
