import { fail } from "../contract/errors.js";
import type { Isolation } from "../contract/request.js";

const ISOLATIONS = ["read committed", "repeatable read", "serializable"];

/** The isolation's name in SQL. */
export function levelOf(isolation: Isolation): string {
  if (!ISOLATIONS.includes(isolation)) fail("BAD_OPTION", `isolation must be one of: ${ISOLATIONS.join(", ")}.`);
  return isolation.toUpperCase();
}
