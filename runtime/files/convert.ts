// Converts a column of a Parquet or JSON file to its declared type. A plain cast would round, cut and guess.
import { FILE_ERROR } from "../engines/duckdb/errors.js";
import { typeName } from "../engines/duckdb/types.js";
import { quoteText } from "../engines/storage.js";
import { type FileColumn, shown } from "./spec.js";

const WHOLE = /^U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?$/;
const DAY = "\\d{4}-\\d\\d-\\d\\d";

/** The text that is sure to mean what a cast makes of it. */
function spellingOf({ type, scale = 0 }: FileColumn): string | undefined {
  if (type === "integer" || type === "bigint") return "-?\\d+(\\.0+)?";
  if (type === "real") return "-?(\\d+(\\.\\d+)?([eE][+-]?\\d+)?|Infinity)";
  if (type === "decimal") return `-?\\d+(\\.\\d{0,${scale}}0*)?`;
  if (type === "boolean") return "true|false";
  if (type === "date") return `${DAY}([T ]00:00:00(\\.0+)?Z?)?`;
  if (type === "timestamp") return `${DAY}([T ]\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?(Z|[+-]\\d\\d(:?\\d\\d)?)?)?`;
  return type === "uuid" ? "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}" : undefined;
}

/** `converted`, or an error that shows `value` where `fits` is false. */
export function checked(column: FileColumn, value: string, fits: string, converted: string, advice = ""): string {
  const before = quoteText(`${FILE_ERROR}the column ${shown(column.name)} holds `);
  const after = quoteText(
    `, which does not fit its type, ${column.type}. ${advice || "Correct the file or the declaration."}`,
  );
  return `CASE WHEN NOT (${fits}) THEN error(${before} || left(${value}::VARCHAR, 60) || ${after}) ELSE ${converted} END`;
}

export function required(column: FileColumn, value: string): string {
  const message = quoteText(
    `${FILE_ERROR}the column ${shown(column.name)} has no value in a row. Declare it .nullable().`,
  );
  return column.nullable ? value : `coalesce(${value}, error(${message}))`;
}

export function fromText(column: FileColumn, text: string): string | undefined {
  const { type, labels } = column;
  if (labels) return checked(column, text, `${text} IN (${labels.map(quoteText).join(", ")})`, text);
  if (type === "text" || type === "json") return `${text}::${typeName(column)}`;
  const spelling = spellingOf(column);
  // A cast straight to TIMESTAMP would drop the offset.
  const converted =
    type === "timestamp" ? `try_cast(${text} AS TIMESTAMPTZ)::TIMESTAMP` : `try_cast(${text} AS ${typeName(column)})`;
  const fits = `${text} IS NULL OR regexp_full_match(${text}, '${spelling}') AND ${converted} IS NOT NULL`;
  return spelling && checked(column, text, fits, converted);
}

/** SQL for `value`, whose type is `found`, in the column's type. `undefined` if the two do not go together. */
export function converted(column: FileColumn, value: string, found: string): string | undefined {
  const { type } = column;
  const wanted = typeName(column);
  const cast = `${value}::${wanted}`;
  if (found === wanted.replace(" ", "") && type !== "enum") return value;
  // A column of nothing but nulls.
  if (found === '"NULL"') return cast;
  if (/^(VARCHAR|UUID|ENUM\(.*\))$/s.test(found)) return fromText(column, `${value}::VARCHAR`);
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
