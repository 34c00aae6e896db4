// An OR across two tables gains the condition that it implies for each, so that each is filtered before the join.
//
//     WHERE (a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)
//     WHERE (a.x = 1 OR a.x = 3) AND (b.y = 2 OR b.y = 4) AND ((a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4))
//
// The OR stays, and what is added is true wherever the OR is.
import { and, or } from "../build.js";
import { columnsIn, conjunctsOf, type Expr } from "../expr.js";
import type { From, Select } from "../select.js";
import { cannotFail, replaceTests } from "./conditions.js";

function impliedFor(select: Select, from: From, alternatives: readonly Expr[]): Expr[] {
  const readsOnlyFrom = (expr: Expr): boolean => columnsIn([expr]).every(({ id }) => select.owners.get(id) === from);
  if (alternatives.every(readsOnlyFrom)) return [];
  const isOwn = (expr: Expr): boolean => columnsIn([expr]).length > 0 && readsOnlyFrom(expr) && cannotFail(expr);
  const parts = alternatives.map((alternative) => conjunctsOf(alternative).filter(isOwn));
  return parts.every((own) => own.length) ? [or(parts.map(and))] : [];
}

export function addImpliedByOr(select: Select): void {
  if (!select.joins.length) return;
  const implied = (expr: Expr): Expr[] =>
    expr.kind === "call" && expr.fn === "or" ? select.froms.flatMap((from) => impliedFor(select, from, expr.args)) : [];
  replaceTests(select, ({ expr }) => [...implied(expr), expr]);
}
