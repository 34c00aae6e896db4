// What the dialect and the driver must spell alike.
import type { ScalarKind } from "./column-types.js";

/** Braces and line breaks are escaped too, so that no client takes text for a placeholder. */
const escaped = (text: string): string =>
  text.replace(/[\\'"]|[^ -z|~-\uffff}]/g, (character) =>
    `\\'"`.includes(character) ? `\\${character}` : `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );

export const quoteName = (name: string): string => `"${escaped(name).replaceAll("\\'", "'")}"`;
export const quoteText = (text: string): string => `'${escaped(text).replaceAll('\\"', '"')}'`;

/** Follows the SELECT list of an insert of local rows, which are bound as one list for each column. */
export const FROM_LISTS = "\nFROM system.one\nARRAY JOIN ";
export const LIST_TYPE = "Array(Nullable(String))";

/** A `throwIf` whose message starts with one of these gives the error code of that name. */
export const PREFIXES = {
  OVERFLOW: "Overflow: ",
  CONSTRAINT: "Constraint failed: ",
  BAD_CELL: "Bad cell: ",
};

/** The comment of a table that `copyTo` or `compute` made, whose key was unique then. */
export const OWN_TABLE = "Made by tidychain";

/** What goes before and after a value's text to convert it. */
export function conversionTo(type: ScalarKind, scale = 0, mayBeNull = true): readonly [string, string] {
  // The plain function tries to parse the empty text under a null.
  const toInstant = mayBeNull ? "parseDateTime64BestEffortOrNull(" : "parseDateTime64BestEffort(";
  switch (type) {
    case "integer":
    case "bigint":
      return ["toInt64(", ")"];
    case "real":
      return ["toFloat64(", ")"];
    case "decimal":
      return ["toDecimal256(", `, ${scale})`];
    case "boolean":
      return ["toBool(", ")"];
    case "date":
      // Straight from text, a date before 1900 or after 2299 would be moved into that range.
      return [`toDate32(${toInstant}`, ", 3, 'UTC'))"];
    case "timestamp":
      return [toInstant, ", 3, 'UTC')"];
    case "bytes":
      return ["unhex(", ")"];
    default:
      return ["", ""];
  }
}
