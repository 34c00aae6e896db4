import * as checks from "../../compiled/checks.js";
import type { CellRule } from "../../compiled/row-checker.js";
import { fail } from "../../contract/errors.js";
import type { TargetColumn } from "../../engines/storage.js";
import { storedTimestamp } from "../../engines/timestamps.js";

const SIMPLE_CHECKS = {
  text: checks.checkText,
  uuid: checks.checkUuid,
  integer: checks.checkInteger,
  bigint: checks.checkBigint,
  real: checks.checkReal,
  boolean: checks.checkBoolean,
  date: checks.checkDate,
  json: checks.checkJson,
  bytes: checks.checkBytes,
};

function checkOf({ type, precision = 0, scale = 0, labels = [], storedAs }: TargetColumn): checks.Check {
  if (type === "decimal") return checks.checkStoredDecimal(precision, scale);
  if (type === "enum") return checks.checkEnum(labels);
  if (type !== "timestamp") return SIMPLE_CHECKS[type];
  return (value, label) => storedTimestamp(checks.checkTimestamp(value, label), storedAs, label);
}

/** Checks a local value for a column, and gives it in its stored form. */
export function cellRuleOf(column: TargetColumn): CellRule {
  const { key, nullable, primaryKey, generated, hasDefault } = column;
  const check = checkOf(column);
  if (nullable && !primaryKey) return [key, checks.orNull(check), hasDefault ? "default" : null];
  const explain: checks.Check<void> = (value, label) => {
    if (value === null) fail("BAD_VALUE", `${label} is null. Give it a value, or declare the column .nullable().`);
    if (value !== undefined) return;
    const reason = generated ? " A table that copyTo creates generates only a key, a uuid, a date or a timestamp." : "";
    fail("BAD_VALUE", `${label} is missing.${reason}`);
  };
  return [key, check, hasDefault ? "default" : undefined, explain];
}
