// Converts a column of a Parquet or JSON file to its declared type. A plain cast would round, cut and guess.
import { FILE_ERROR, type FileColumn } from "../contract/files.js";
import { typeName } from "../engines/duckdb/types.js";
import { quoteText } from "../engines/storage.js";
import { shown } from "./spec.js";

const WHOLE = /^U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?$/;
const DAY = "\\d{4}-\\d\\d-\\d\\d";

/** The text that is sure to mean what a cast makes of it. */
export function spellingOf({ type, scale = 0 }: FileColumn): string | undefined {
  if (type === "integer" || type === "bigint") return "-?\\d+(\\.0+)?";
  if (type === "real") return "-?(\\d+(\\.\\d+)?([eE][+-]?\\d+)?|Infinity)";
  if (type === "decimal") return `-?\\d+(\\.\\d{0,${scale}}0*)?`;
  if (type === "boolean") return "true|false";
  if (type === "date") return `${DAY}([T ]00:00:00(\\.0+)?Z?)?`;
  if (type === "timestamp") return `${DAY}([T ]\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?(Z|[+-]\\d\\d(:?\\d\\d)?)?)?`;
  return type === "uuid" ? "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}" : undefined;
}

/** SQL for the words that say that `value` does not fit its column. */
export function misfitMessage(
  column: Pick<FileColumn, "name"> & { readonly type: string },
  value: string,
  advice = "Correct the file or the declaration.",
): string {
  const before = quoteText(`the column ${shown(column.name)} holds `);
  const after = quoteText(`, which does not fit its type, ${column.type}. ${advice}`);
  return `${before} || left(${value}::VARCHAR, 60) || ${after}`;
}

/** SQL that fails the query with BAD_FILE. */
export const fileError = (message: string): string => `error(${quoteText(FILE_ERROR)} || ${message})`;

/** `converted`, or an error that shows `value` where `fits` is false. */
export const checked = (column: FileColumn, value: string, fits: string, converted: string): string =>
  `CASE WHEN NOT (${fits}) THEN ${fileError(misfitMessage(column, value))} ELSE ${converted} END`;

/** SQL for a text in its column's type, and for whether that keeps its meaning. */
interface Conversion {
  readonly value: string;
  readonly fits?: string;
}

export function fromText(column: FileColumn, text: string): Conversion | undefined {
  const { type, labels } = column;
  if (labels) return { value: text, fits: `${text} IN (${labels.map(quoteText).join(", ")})` };
  if (type === "text" || type === "json") return { value: `${text}::${typeName(column)}` };
  const spelling = spellingOf(column);
  if (!spelling) return undefined;
  // A cast straight to TIMESTAMP would drop the offset.
  const value =
    type === "timestamp" ? `try_cast(${text} AS TIMESTAMPTZ)::TIMESTAMP` : `try_cast(${text} AS ${typeName(column)})`;
  const tests = [`regexp_full_match(${text}, '${spelling}')`];
  if (type === "decimal") {
    // A real tells numbers of up to 15 digits apart, so it shows whether the cast has rounded one.
    const isShort = `regexp_full_match(${text}, '-?\\d(\\.\\d{1,14}0*)?[eE][+-]?\\d\\d?')`;
    tests.push(`${isShort} AND ${value}::VARCHAR::DOUBLE = try_cast(${text} AS DOUBLE)`);
  }
  return { value, fits: `${text} IS NULL OR ${value} IS NOT NULL AND (${tests.join(" OR ")})` };
}

/** SQL for `value`, whose type is `found`, in the column's type. `undefined` if the two do not go together. */
export function converted(column: FileColumn, value: string, found: string): string | undefined {
  const { type } = column;
  const wanted = typeName(column);
  const cast = `${value}::${wanted}`;
  if (found === wanted.replace(" ", "") && type !== "enum") return value;
  // A column of nothing but nulls.
  if (found === '"NULL"') return cast;
  if (/^(VARCHAR|UUID|ENUM\(.*\))$/s.test(found)) {
    const conversion = fromText(column, `${value}::VARCHAR`);
    return conversion?.fits ? checked(column, value, conversion.fits, conversion.value) : conversion?.value;
  }
  // As a JSON number, a decimal would be rounded on its way into the list or the object.
  if (column.nested) return `to_json(${value}::${found.replace(/\bDECIMAL\(\d+,\d+\)/g, "VARCHAR")})`;
  if (type === "json") return `to_json(${value})`;
  const lossless = checked(column, value, `${cast} = ${value}`, cast);
  if (/^(DATE|TIMESTAMP[\w ]*)$/.test(found)) {
    return type === "timestamp" ? cast : type === "date" ? lossless : undefined;
  }
  if (type === "text") return WHOLE.test(found) || /^(TIME[\w ]*|INTERVAL|JSON)$/.test(found) ? cast : undefined;
  const isNumber = WHOLE.test(found) || /^(FLOAT|DOUBLE|DECIMAL\([\d,]+\))$/.test(found);
  if (!isNumber || !/integer|bigint|real|decimal/.test(type)) return undefined;
  return type === "real" || WHOLE.test(found) ? cast : lossless;
}
