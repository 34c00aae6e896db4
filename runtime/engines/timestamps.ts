import { fail } from "../contract/errors.js";
import type { TimestampStorage } from "../schema/column.js";

/** Turns a timestamp's ISO text into what its column stores. */
export function storedTimestamp(iso: string, storedAs: TimestampStorage | undefined, label: string): string | number {
  if (!storedAs) return iso;
  if (storedAs === "withoutZone") return iso.replace("T", " ").replace(/(\.000)?Z$/, "");
  const millis = Date.parse(iso);
  if (storedAs === "unixMillis") return millis;
  return millis % 1000 ? fail("BAD_VALUE", `${label} has milliseconds, which unixSeconds would lose.`) : millis / 1000;
}
