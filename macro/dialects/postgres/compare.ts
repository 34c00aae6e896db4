import { isUncollated } from "../../plan/expr.js";
import type { Operand } from "../../sql/dialect.js";
import { at, bareOf, infix, LEVEL, sql, type Sql } from "../../sql/text.js";
import { constantOf, isCallOf, isConstant, storedForm } from "../standard.js";
import { includesAsLike } from "./like.js";

export const byCodePoint = (text: Sql): Sql => at(LEVEL.sign, sql`${text} COLLATE "C"`);

/** Text that no column gives a collation would otherwise sort by the database's. */
export const collated = (x: Operand): Sql => (x.type.kind === "text" && isUncollated(x.expr) ? byCodePoint(x) : x);

const isWithoutZone = (x: Operand): boolean => isCallOf(x, "fromStored") && constantOf(x.args[1]!) === "withoutZone";

/** Operands as an index can serve them. An enum goes bare only against constants, as two enum types never compare. */
export function comparable(...operands: Operand[]): Sql[] {
  const variables = operands.filter((each) => !isConstant(each));
  if (variables.length === 1 && isWithoutZone(variables[0]!)) {
    return operands.map((each) => (isConstant(each) ? sql`${each} AT TIME ZONE 'UTC'` : storedForm(each)));
  }
  const isEnum = operands.some(({ type }) => type.kind === "enum");
  const mixed = variables.length !== 1 || operands.some(({ type }) => type.kind !== "enum");
  return isEnum && mixed ? operands : operands.map(bareOf);
}

export function compare(operator: string, a: Operand, b: Operand): Sql {
  const like = operator === ">" ? includesAsLike(a, b) : undefined;
  if (like) return like;
  const ordersText = a.type.kind === "text" && operator !== "=" && operator !== "<>" && isUncollated(b.expr);
  return infix(operator, LEVEL.compare, ...(ordersText ? [collated(a), b] : comparable(a, b)));
}
