// Spark runs a job for each round of a recursion, and has only UNION ALL there.
import { apply, call, cases, columnFor, freshCopy, integer, isSame, text } from "../../plan/build.js";
import { type Column, type Expr, isUnsteady } from "../../plan/expr.js";
import { type Combine, exprsOf, Extender, type Relation, type Scan, spineOf, stack } from "../../plan/relation.js";
import { BOOLEAN, type ColumnType } from "../../plan/types.js";
import type { Recursion } from "../../sql/dialect.js";
import { pieces, sql } from "../../sql/text.js";
import { own } from "../optimize.js";
import { unlessFiner } from "./numbers.js";
import { cast, typeName } from "./types.js";

/** More than any `$maxDepth`. */
const PAST_EVERY_DEPTH = 2 ** 30;

/**
 * Each round holds all the rows so far, with a flag on the new ones, and the last has no new one. Without the LIMIT,
 * Spark's guess of the size would be squared in each round, and soon take all its time.
 */
const withoutRepeats: Recursion["withoutRepeats"] = ({ name, columns, first, next }, line) => {
  const cells = columns.join(", ");
  const newRows = `SELECT ${cells} FROM tc_rounds WHERE tc_is_new`;
  const lines = [
    ["WITH RECURSIVE tc_rounds AS ("],
    ["SELECT DISTINCT *, TRUE AS tc_is_new FROM (", first, ")"],
    ["UNION ALL ("],
    [`SELECT *, TRUE FROM ((WITH ${name} AS (${newRows})`],
    [next, `) EXCEPT SELECT ${cells} FROM tc_rounds)`],
    ["UNION ALL"],
    [`SELECT ${cells}, FALSE FROM tc_rounds CROSS JOIN (SELECT 1 AS tc_one FROM tc_rounds WHERE tc_is_new LIMIT 1)`],
    ["))"],
    [newRows],
  ];
  return pieces(lines.flatMap((parts, i) => (i ? [line, ...parts] : parts)));
};

const cell: Recursion["cell"] = (value, type) =>
  cast(type.kind === "decimal" && type.scale === undefined ? unlessFiner(value) : value, typeName(type));

export const recursion: Recursion = { cell, withoutRepeats };

function objectOf(values: readonly Expr[], like: readonly Column[]): Expr {
  const fields = like.map(({ type }, i) => ({ name: `c${i}`, type, nullable: true }));
  const type: ColumnType = { kind: "struct", fields };
  const entries = values.flatMap((value, i) => [text(`c${i}`), value]);
  return call("makeStruct", entries, type, false);
}

/**
 * A thousand rounds take minutes. A row that equals one of its own forebears would go on for ever, so it gets a round
 * past `$maxDepth` at once. As in Brent's method, each row is compared with one forebear, from the last round whose number
 * is a power of two.
 */
export function withCycleCheck(combine: Combine): Relation {
  if (combine.operator !== "recursion") return combine;
  const [first, next] = combine.arms as [Combine["arms"][0], Combine["arms"][0]];
  const { base, steps } = spineOf(next.relation);
  if (steps.flatMap(exprsOf).some(isUnsteady)) return combine;
  const cells = combine.columns.slice(0, -1);

  const start = new Extender(first.relation);
  const itself = start.add("forebear", objectOf(first.columns.slice(0, -1), cells));

  const { fields } = base as Scan;
  const inherited = columnFor("forebear", itself);
  const before = fields.map(({ column }) => column);
  const rows = new Extender(
    stack({ ...(base as Scan), fields: [...fields, { name: "forebear", column: inherited }] }, steps),
  );
  const isAtPower = own(BOOLEAN, [before.at(-1)!], (round) => sql`BIT_COUNT(${round} + 1) = 1`);
  const forebear = rows.add("forebear", cases([[isAtPower, objectOf(before.slice(0, -1), cells)]], inherited));
  const repeats = isSame(objectOf(next.columns.slice(0, -1), cells), forebear);
  const leap = cases([[repeats, integer(PAST_EVERY_DEPTH)]], integer(0));
  const round = rows.add("round", apply("add", next.columns.at(-1)!, leap));

  return {
    ...combine,
    arms: [
      { relation: start.relation, columns: [...first.columns, itself] },
      { relation: rows.relation, columns: [...next.columns.slice(0, -1), round, forebear] },
    ],
    columns: [...combine.columns, freshCopy(itself)],
  };
}
