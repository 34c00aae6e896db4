import { type Check, orNull } from "../../compiled/checks.js";
import type { CellRule } from "../../compiled/row-checker.js";
import { checkOfType } from "../../compiled/type-checks.js";
import { typeOfSpec } from "../../contract/column-types.js";
import { fail } from "../../contract/errors.js";
import type { Storage, TargetColumn } from "../../engines/storage.js";
import { storedTimestamp } from "../../engines/timestamps.js";

function checkOf(column: TargetColumn, storage: Storage): Check {
  const { storedAs } = column;
  const check = checkOfType(typeOfSpec(column));
  if (storedAs) return (value, label) => storedTimestamp(check(value, label) as string, storedAs, label);
  const convert = storage.cellOf?.(column);
  return convert ? (value, label) => convert(check(value, label) as string) : check;
}

/** Checks a local value for a column, and gives it in its stored form. */
export function cellRuleOf(column: TargetColumn, storage: Storage): CellRule {
  const { key, nullable, primaryKey, generated, hasDefault } = column;
  const check = checkOf(column, storage);
  if (nullable && !primaryKey) return [key, orNull(check), hasDefault ? "default" : null];
  const explain: Check<void> = (value, label) => {
    if (value === null) fail("BAD_VALUE", `${label} is null. Give it a value, or declare the column .nullable().`);
    if (value !== undefined) return;
    const reason = generated ? " A table that copyTo creates generates only a key, a uuid, a date or a timestamp." : "";
    fail("BAD_VALUE", `${label} is missing.${reason}`);
  };
  return [key, check, hasDefault ? "default" : undefined, explain];
}
