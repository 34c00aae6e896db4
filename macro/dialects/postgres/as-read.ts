import type { Spelling } from "../../sql/dialect.js";
import { sql } from "../../sql/text.js";
import { mayBeSingle, type ReadingStyle } from "../as-read.js";
import { dates } from "./dates.js";

export const READING: ReadingStyle = {
  endOf: (value) => sql`${value} + INTERVAL '1 millisecond'`,
  toStored: dates.toStored,
};

export const asRead: Spelling = (x) => {
  if (x.type.kind === "timestamp") return sql`DATE_TRUNC('milliseconds', ${x})`;
  // Through text, a real of single precision keeps the digits that it was given.
  return mayBeSingle(x) ? sql`CASE WHEN PG_COLUMN_SIZE(${x}) = 4 THEN ${x}::text::float8 ELSE ${x} END` : x;
};
