import type { SqliteFunctionName } from "../../../runtime/contract/sqlite.js";
import type { AggregateForm } from "../../sql/dialect.js";
import { bareOf, fn, registered, type Sql } from "../../sql/text.js";

/** A call of a function that the runtime registers: `sqliteDecimalAdd` is `tc_decimal_add` in SQL. */
export const callRegistered = (helper: SqliteFunctionName, ...args: readonly Sql[]): Sql =>
  fn(
    registered(
      helper.replace("sqlite", "tc").replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      helper,
    ),
    ...args,
  );

type RegisteredAggregate =
  "sqliteVariance" | "sqliteCor" | "sqliteCov" | "sqliteDecimalSum" | "sqliteDecimalMin" | "sqliteDecimalMax";

/** Each aggregate has a twin for windows, which pays for moving frames by keeping its rows. */
export const aggregateRegistered = (
  helper: RegisteredAggregate,
  { over, isWindow }: AggregateForm,
  ...args: readonly Sql[]
): Sql => over(callRegistered(isWindow ? `${helper}Window` : helper, ...args.map(bareOf)));
