import { fail } from "../contract/errors.js";
import type { Isolation } from "../contract/request.js";

const ISOLATIONS = ["read committed", "repeatable read", "serializable"];

/** `BEGIN`, or what `spell` makes of the isolation's name in SQL. */
export function beginWith(isolation: Isolation | undefined, spell: (level: string) => string): string {
  if (!isolation) return "BEGIN";
  if (!ISOLATIONS.includes(isolation)) fail("BAD_OPTION", `isolation must be one of: ${ISOLATIONS.join(", ")}.`);
  return spell(isolation.toUpperCase());
}
