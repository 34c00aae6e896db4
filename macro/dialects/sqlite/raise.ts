import type { ErrorCode } from "../../../runtime/contract/errors.js";
import { sql, type Sql } from "../../sql/text.js";
import { singleQuoted } from "../standard.js";

/**
 * Fails the statement where it is evaluated, through any client. SQLite's RAISE is only for triggers, but it quotes a
 * JSON path that it cannot read, and the runtime finds the code and the message there.
 */
export const raised = (code: ErrorCode, message: string): Sql =>
  sql`JSON_TYPE(0, ${singleQuoted(`tidychain ${code}: ${message}`)})`;

export const INTEGER_OVERFLOW = raised("OVERFLOW", "Overflow: an integer does not fit 64 bits.");
