// What a join does with the several matches of one row: `$relationship` refuses them, and `closest` keeps the nearest.
import { and, ascending, coalesce, COUNT, integer, isNull, or, test, text, TRUE } from "../../plan/build.js";
import type { Column, Expr } from "../../plan/expr.js";
import { matchesAtMostOne } from "../../plan/unique.js";
import { type Frame, widened } from "../frame.js";
import { RowScope } from "../scope.js";
import type { Step } from "../step.js";
import { looksBack } from "./closest.js";
import type { Matching } from "./join-keys.js";

const RELATIONSHIPS = ["one-to-one", "many-to-one", "one-to-many", "many-to-many"] as const;

type Side = "left" | "right";

/** The sides whose rows may have only one match, where the keys do not prove that already. */
function sidesToCheck(step: Step, left: Frame, { right, condition }: Matching): Side[] {
  const relationship = step.oneOf("$relationship", RELATIONSHIPS) ?? "many-to-many";
  const sides: Side[] = [];
  if (relationship.endsWith("one") && !matchesAtMostOne(right.relation, condition)) sides.push("left");
  if (relationship.startsWith("one") && !matchesAtMostOne(left.relation, condition)) sides.push("right");
  return sides;
}

function numbered({ context }: Step, frame: Frame): [Frame, Column] {
  const rows = new RowScope(context, frame, { partition: [] });
  const number = rows.window("rowNumber", [], COUNT);
  return [rows.frame, number];
}

/** `join` joins the two sides, and must keep the hidden columns that it is given for each. */
export function withCountedMatches(
  step: Step,
  given: Frame,
  matching: Matching,
  join: (left: Frame, matching: Matching, hidden?: readonly [Column, Column]) => Frame,
): Frame {
  const { closest } = matching;
  const sides = sidesToCheck(step, given, matching);
  if (!closest && !sides.length) return join(given, matching);
  const [left, leftNumber] = numbered(step, given);
  const [right, rightNumber] = numbered(step, matching.right);
  const frame = join(left, { ...matching, right }, [leftNumber, rightNumber]);
  const rows = new RowScope(step.context, { ...frame, target: undefined }, { partition: [] });
  if (closest) {
    const order = [{ ...ascending(closest.right), descending: looksBack(closest) }];
    rows.keep(test("equal", rows.window("rank", [], COUNT, { partition: [leftNumber], order }), integer(1)));
  }

  const numbers = [leftNumber, rightNumber].map(widened);
  const checks = sides.map((side): Expr => {
    const [own, other] = (side === "left" ? numbers : numbers.toReversed()) as [Column, Column];
    const matches = rows.window("count", [other], COUNT, { partition: [own] });
    return { ...or([isNull(own), test("lessOrEqual", matches, integer(1))]), nullable: false };
  });
  // Every row carries the verdict on all, so that no later filter or limit can skip the row at fault.
  const assertions = checks.map((check, i) => {
    const message = `The join is not ${step.text("$relationship")}: a row of its ${sides[i]} side has several matches.`;
    // Where it finds that there are no rows, MariaDB may still test one, of nulls.
    const holds = coalesce(rows.window("min", [check], { ...check, nullable: true }), TRUE);
    return test("assert", holds, text(message));
  });
  if (assertions.length) rows.keep(and(assertions));
  return rows.frame;
}
