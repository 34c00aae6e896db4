import type { Dialect } from "../../sql/dialect.js";
import { cast } from "./types.js";

const NAMES_ZONE = /\btime\s*zone\b/i;
const BEFORE_UTC = /^\s*at\s+time\s+zone\s+'UTC'/i;
const AFTER_UTC = /\btimezone\s*\(\s*'UTC'\s*,\s*$/i;

/**
 * DuckDB's TIMESTAMP has no zone, so `AT TIME ZONE` would take an instant for that zone's local time. The session is in
 * UTC, so the cast keeps the instant. Text that itself says that the value is in UTC needs none.
 */
export const hole: Dialect["hole"] = (value, type, { texts }, index) => {
  if (type.kind !== "timestamp" || !texts.some((text) => NAMES_ZONE.test(text))) return value;
  const saysUtc = AFTER_UTC.test(texts[index]!) || BEFORE_UTC.test(texts[index + 1]!);
  return saysUtc ? value : cast(value, "TIMESTAMPTZ");
};
