import { assertionAround } from "../../../runtime/contract/mysql.js";
import type { Literal, Parameter } from "../../plan/expr.js";
import { type ColumnType, isWhole, type TypeKind } from "../../plan/types.js";
import { type Dialect, type Operand, Unsupported } from "../../sql/dialect.js";
import { atLeast, atom, choice, joined, LEVEL, marked, pieces, sql, type Sql } from "../../sql/text.js";
import { numeral, singleQuoted } from "../standard.js";

export const MAX_DIGITS = 65;
export const MAX_SCALE = 30;

export const backquoted = (name: string): string => `\`${name.replaceAll("`", "``")}\``;
export const quotedText = (text: string): Sql => singleQuoted(text.replaceAll("\\", "\\\\").replaceAll("\0", "\\0"));
export const cast = (value: Sql, name: string | Sql): Sql => sql`CAST(${value} AS ${name})`;

export const WIDEST_DECIMAL = `DECIMAL(${MAX_DIGITS}, ${MAX_SCALE})`;

/** The engine would round the digits that it has no room for. */
export function requireScale(scale = 0): void {
  if (scale > MAX_SCALE) throw new Unsupported(`a decimal with more than ${MAX_SCALE} digits after the point`);
}

export function decimalName(type: ColumnType): string {
  if (type.kind !== "decimal" || type.scale === undefined) return WIDEST_DECIMAL;
  requireScale(type.scale);
  return `DECIMAL(${MAX_DIGITS}, ${type.scale})`;
}

/** The engine takes no "Z", and every session is in UTC. */
const fromIso = (text: Sql): Sql => sql`CAST(LEFT(${text}, 23) AS DATETIME(3))`;

/** In a union with a decimal, MySQL takes a column of bare NULL for a decimal with 30 digits after the point. */
function nullOf(type: ColumnType): Sql {
  const bare = atom("NULL");
  if (type.kind === "decimal") return { ...cast(bare, decimalName(type)), bare };
  return isWhole(type) ? { ...cast(bare, "SIGNED"), bare } : bare;
}

export function literal({ value, type }: Literal): Sql {
  if (value === null) return nullOf(type);
  if (typeof value === "boolean") return atom(value ? "TRUE" : "FALSE");
  const spelling = String(value);
  if (type.kind === "real") {
    if (!Number.isFinite(value)) throw new Unsupported("an infinite number");
    // With no exponent it would be a decimal.
    return numeral(spelling.includes("e") ? spelling : `${spelling}e0`);
  }
  if (type.kind === "decimal") {
    requireScale(spelling.split(".")[1]?.length);
    // With no point it would be an integer, whose arithmetic overflows at 64 bits.
    return spelling.includes(".") ? numeral(spelling) : cast(numeral(spelling), `DECIMAL(${MAX_DIGITS})`);
  }
  if (typeof value !== "string") return numeral(spelling);
  if (type.kind === "date") return pieces(["DATE ", quotedText(value)], LEVEL.atom);
  if (type.kind !== "timestamp") return quotedText(value);
  return pieces(["TIMESTAMP ", quotedText(value.replace("T", " ").replace("Z", ""))], LEVEL.atom);
}

/** A bound value with its type. The client sends every number as a real, and a bigint as text. */
export function typed(placeholder: Sql, type: ColumnType): Sql {
  switch (type.kind) {
    case "integer":
      return { ...cast(placeholder, "SIGNED"), bare: placeholder };
    case "bigint":
      return cast(placeholder, "SIGNED");
    case "real":
      return cast(placeholder, "DOUBLE");
    case "decimal":
      return cast(placeholder, decimalName(type));
    case "date":
      return cast(placeholder, "DATE");
    case "timestamp":
      return fromIso(placeholder);
    default:
      return placeholder;
  }
}

export function parameter(placeholder: Sql, { type, wholeness, list }: Parameter): Sql {
  const value =
    wholeness === undefined
      ? typed(placeholder, type)
      : cast(placeholder, choice(wholeness, [atom("DOUBLE"), atom("SIGNED")]));
  // For a list this is one item, which the runtime repeats.
  return list ? marked({ kind: "item" }, value) : value;
}

/** One side of `<` or its kin. If it is a bound real, the runtime lets the largest one stand for infinity. */
export function asBound(x: Operand): Sql {
  const { expr } = x;
  const mayBeReal = expr.kind === "parameter" && (expr.type.kind === "real" || expr.wholeness !== undefined);
  return mayBeReal ? marked({ kind: "bound" }, x) : x;
}

const CELL_TYPES: Readonly<Partial<Record<TypeKind, string>>> = {
  integer: "BIGINT",
  bigint: "BIGINT",
  real: "DOUBLE",
  boolean: "TINYINT",
  date: "DATE",
  // MariaDB takes half the length of a LONGTEXT for 0, and would cut the bytes to that.
  bytes: "MEDIUMTEXT",
};

function fromCell(cell: Sql, type: ColumnType): Sql {
  if (type.kind === "bytes") return sql`UNHEX(${cell})`;
  if (type.kind === "timestamp" || type.kind === "decimal") return typed(cell, type);
  // The cast gives it the session's exact collation.
  return CELL_TYPES[type.kind] ? cell : cast(cell, "CHAR");
}

export const inline: Dialect["inline"] = (rows, fields) => {
  const items = fields.map(({ name, type, index, isPosition }) => {
    const cell = atom(`c${index}`);
    // An ordinality is unsigned, and a difference of two could not be negative.
    return pieces([isPosition ? cast(cell, "SIGNED") : fromCell(cell, type), ` AS ${name}`]);
  });
  const cells = fields.map(({ type, index, isPosition }) =>
    isPosition
      ? `c${index} FOR ORDINALITY`
      : `c${index} ${CELL_TYPES[type.kind] ?? "LONGTEXT CHARACTER SET utf8mb4"} PATH '$[${index}]'`,
  );
  const table = sql`JSON_TABLE(${rows}, '$[*]' COLUMNS (${cells.join(", ")}))`;
  return pieces(["SELECT ", joined(items), " FROM ", table, " AS cells"]);
};

/** True if the condition is, and otherwise the statement fails with this error. */
export function assertion(condition: Sql, code: string, message: string): Sql {
  const [before, after] = assertionAround(code, message.replace(/['\\]/g, ""));
  return pieces([before, atLeast(LEVEL.atom, condition), after], LEVEL.compare);
}

/** A limit that drops no row. It keeps the engine from merging a subquery into its reader. */
export const ALL_ROWS = "18446744073709551615";
