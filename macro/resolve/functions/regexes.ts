// Regular expressions as arguments, and the calls of the primitives that take one.
import { fail, type Span } from "../../diagnostics/diagnostic.js";
import { call, integer, text } from "../../plan/build.js";
import type { Expr, ScalarName } from "../../plan/expr.js";
import { BOOLEAN, type ColumnType, TEXT } from "../../plan/types.js";
import { groupsOf, parseRegex } from "../../read/regex.js";
import type { Syntax } from "../../read/syntax.js";
import { expand } from "../expand.js";
import { findColumn } from "../frame.js";
import type { Invocation } from "../invocation.js";

export interface Pattern {
  readonly source: string;
  readonly flags: string;
  /** Where to report that an engine cannot run it. */
  readonly span: Span;
}

/** The regular expression that an argument is, if it is one. */
export function patternIn({ context, scope }: Invocation, argument: Syntax): Pattern | undefined {
  const syntax = expand(context, argument, (name) => findColumn(scope.columns, name) !== undefined);
  if (syntax.kind !== "regex") return undefined;
  try {
    parseRegex(syntax.pattern, syntax.flags);
  } catch (error) {
    fail(syntax.span, `${(error as Error).message}.`);
  }
  return { source: syntax.pattern, flags: syntax.flags, span: syntax.span };
}

export const expectPattern = (invocation: Invocation, argument: Syntax): Pattern =>
  patternIn(invocation, argument) ??
  fail(
    argument.span,
    `\`${invocation.name}\` needs a regular expression that is written out, as the build translates it.`,
  );

/** The name of each capturing group, or null if it has none. */
export const groupNames = ({ source, flags }: Pattern): (string | null)[] =>
  groupsOf(parseRegex(source, flags)).map(({ name }) => name);

/** The pattern, to find each of its matches. */
export function everywhere(pattern: Pattern): Pattern {
  if (pattern.flags.includes("y")) fail(pattern.span, "The flag y cannot be used in a search for every match.");
  return pattern.flags.includes("g") ? pattern : { ...pattern, flags: `${pattern.flags}g` };
}

export const searching = (fn: ScalarName, x: Expr, pattern: Pattern, others: readonly Expr[], type: ColumnType): Expr =>
  ({ ...call(fn, [x, text(pattern.source), text(pattern.flags), ...others], type), span: pattern.span }) as Expr;

export const isMatched = (x: Expr, pattern: Pattern): Expr => searching("regexTest", x, pattern, [], BOOLEAN);

/** A group of the first match, where 0 is all of it. */
export const groupOf = (x: Expr, pattern: Pattern, group: number): Expr => ({
  ...searching("regexGroup", x, pattern, [integer(group)], TEXT),
  nullable: true,
});

/** `parts` are texts, and numbers of groups. */
export const replacing = (x: Expr, pattern: Pattern, parts: readonly Expr[]): Expr =>
  searching("regexReplace", x, pattern, parts, TEXT);
