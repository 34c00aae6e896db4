// CONVERT_TZ has two silent faults. It gives null for a zone that the server's tables lack, as a new server's all do.
// And it gives its argument back unchanged outside the years that a TIMESTAMP holds.
import { changesOf } from "../../../runtime/contract/zones.js";
import type { ScalarName } from "../../plan/expr.js";
import type { Operand, Spelling } from "../../sql/dialect.js";
import { atom, fn, sql, type Sql } from "../../sql/text.js";
import { constantOf } from "../standard.js";
import { assertion, cast } from "./types.js";

// A few days inside that range, so that neither a zone's offset nor a look at the day before leaves it.
const [FIRST, END] = ["1970-01-04", "2038-01-15"];
/** No zone changed its offset before this. */
const FIRST_CHANGE = "1844-01-01";

const UTC = "'+00:00'";
const NO_ZONE = "The server lacks this time zone. Load its zone tables, as docs/mysql.md shows.";

const converted = (x: Sql, zone: Sql): Sql => sql`CONVERT_TZ(${x}, ${UTC}, ${zone})`;
const unconverted = (x: Sql, zone: Sql): Sql => sql`CONVERT_TZ(${x}, ${zone}, ${UTC})`;

/** `x` before 1970, from the changes that `Intl` knows. A local time keeps the old offset for as long as it can. */
function early(x: Sql, zone: string, direction: "toLocal" | "fromLocal"): Sql {
  const { initial, changes } = changesOf(zone, Date.parse(FIRST_CHANGE), Date.parse(FIRST));
  const offsets = [initial, ...changes.map(({ after }) => after)].map((offset) => offset / 1000);
  const starts = changes.map(({ at, before, after }) => at + (direction === "toLocal" ? 0 : Math.max(before, after)));
  // To the whole second below, which TO_SECONDS counts from the year 0.
  const seconds = sql`TO_SECONDS(${x}) - 62167219200`;
  const period = sql`INTERVAL(${seconds}, ${starts.map((start) => start / 1000).join(", ")})`;
  const offset = changes.length ? sql`ELT(${period} + 1, ${offsets.join(", ")})` : atom(String(offsets[0]));
  return fn(direction === "toLocal" ? "DATE_ADD" : "DATE_SUB", x, sql`INTERVAL ${cast(offset, "SIGNED")} SECOND`);
}

function guarded(direction: "toLocal" | "fromLocal", convert: (x: Sql, zone: Sql) => Sql): Spelling {
  return (x: Operand, zone: Operand) => {
    const name = constantOf(zone) as string | undefined;
    // UTC needs no table, which matters to a zone that is chosen at run time.
    const isUtc = sql`${zone} = 'UTC'`;
    const exists = assertion(sql`${converted(atom("'2000-01-01'"), zone)} IS NOT NULL`, "DATABASE", NO_ZONE);
    const beyond = name
      ? assertion(sql`${x} IS NULL OR ${x} < '${END}'`, "DATABASE", "This engine has time zones only up to 2037.")
      : assertion(
          sql`${x} IS NULL OR ${x} >= '${FIRST}' AND ${x} < '${END}'`,
          "DATABASE",
          "This engine has a zone that is given at run time only from 1970 to 2037.",
        );
    const value = sql`CASE WHEN ${exists} AND ${beyond} THEN ${convert(x, zone)} END`;
    if (!name) return sql`IF(${isUtc}, ${x}, ${value})`;
    return sql`IF(${x} < '${FIRST}', ${early(x, name, direction)}, ${value})`;
  };
}

export const zones = {
  toLocal: guarded("toLocal", converted),
  // CONVERT_TZ moves a skipped time to the end of the gap, and not on by the gap's length.
  fromLocal: guarded("fromLocal", (x, zone) => {
    const own = unconverted(x, zone);
    const byOldOffset = sql`${unconverted(sql`${x} - INTERVAL 1 DAY`, zone)} + INTERVAL 1 DAY`;
    const isNew = sql`${converted(byOldOffset, zone)} <> ${x} AND ${converted(own, zone)} = ${x}`;
    return sql`IF(${isNew}, ${own}, ${byOldOffset})`;
  }),
} satisfies Partial<Record<ScalarName, Spelling>>;
