// A regular expression is tested as a pattern where that means the same, and else only on the rows that fit one.
//
//     WHERE note ~ 'special.*requests'
//     WHERE note LIKE '%special%requests%' AND note ~ 'special.*requests'
import type { Operand, Spelling } from "../sql/dialect.js";
import { infix, LEVEL, type Sql } from "../sql/text.js";
import { wildcardsOf } from "../sql/wildcards.js";
import { constantOf } from "./standard.js";

export interface QuickTest {
  readonly test: Sql;
  /** Whether it holds for nothing but what fits the wildcards. */
  readonly isExact: boolean;
}

/** A test that holds if `x` is these texts with anything between them, if the engine gains by one. */
export type PatternTest = (x: Operand, texts: readonly string[]) => QuickTest | undefined;

const both = (quick: Sql, exact: Sql): Sql => infix("AND", LEVEL.and, quick, exact);

/** `oneThenOther` must not try its second test on a row that fails the first. */
export const withPattern =
  (fits: PatternTest, regexTest: Spelling, oneThenOther = both): Spelling =>
  (x, pattern, flags) => {
    const wildcards = wildcardsOf(constantOf(pattern) as string, constantOf(flags) as string);
    const quick = wildcards && fits(x, wildcards.texts);
    if (quick?.isExact && wildcards!.isExact) return quick.test;
    const exact = regexTest(x, pattern, flags);
    // Anything but a column would be worked out twice.
    return quick && x.expr.kind === "column" ? oneThenOther(quick.test, exact) : exact;
  };
