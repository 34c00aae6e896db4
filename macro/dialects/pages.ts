// The spellings of `keysBeyond`, whose arguments are an operator, and then each key with the cursor's value.
import type { Operand, Spelling } from "../sql/dialect.js";
import { infix, joined, LEVEL, sql, type Sql } from "../sql/text.js";
import { constantOf } from "./standard.js";

/** A key and its value, in the forms that compare as ORDER BY sorts. */
type Sides = (key: Operand, value: Operand) => readonly Sql[];

const pairsOf = (operands: readonly Operand[], sides: Sides): (readonly Sql[])[] =>
  operands.flatMap((operand, i) => (i % 2 ? [sides(operands[i - 1]!, operand)] : []));

/** `(a, b) > (x, y)`, for an engine that searches an index by it. */
export const comparingRows =
  (sides: Sides): Spelling =>
  (operator, ...operands) => {
    const pairs = pairsOf(operands, sides);
    const row = (side: number): Sql =>
      pairs.length > 1 ? sql`(${joined(pairs.map((pair) => pair[side]!))})` : pairs[0]![side]!;
    return infix(constantOf(operator) as string, LEVEL.compare, row(0), row(1));
  };

/** `a >= x AND (a > x OR b > y)`. */
export const comparingInTurn: Spelling = (given, ...operands) => {
  const operator = constantOf(given) as string;
  const pairs = pairsOf(operands, (key, value) => [key, value]);
  const test = (sign: string, pair: readonly Sql[]): Sql => infix(sign, LEVEL.compare, ...pair);
  return pairs.slice(0, -1).reduceRight(
    (rest, pair) => {
      const pastOrRest = infix("OR", LEVEL.or, test(operator[0]!, pair), rest);
      return infix("AND", LEVEL.and, test(`${operator[0]}=`, pair), pastOrRest);
    },
    test(operator, pairs.at(-1)!),
  );
};
