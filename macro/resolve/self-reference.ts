// A forgotten `!!` leaves a column where a variable of the same name was meant. `filter(tenantId == tenantId)` then keeps
// every row, and `update({ name })` changes nothing. Neither has a use, so where such a variable exists both are errors.
import { excerpt, fail, type Span, textOf } from "../diagnostics/diagnostic.js";
import { replaceWith } from "../diagnostics/suggest.js";
import { shadowedVariable } from "../read/shadowed.js";
import { calledName, isCallOf, type Name, partsOf, type Syntax, type Template } from "../read/syntax.js";
import { COMPARISONS } from "./compare.js";
import { expand } from "./expand.js";
import { findColumn } from "./frame.js";
import type { Scope } from "./scope.js";

type Place = Pick<Scope, "context" | "columns">;

/** A value, and those that an operation sets against it. */
interface Operands {
  readonly subject: Syntax;
  readonly others: readonly Syntax[];
  /** What it does if they are the same, as the rest of a sentence. */
  readonly effect: (subject: string) => string;
}

const compares = (subject: string): string => `compares ${subject} with itself`;
const chooses = (subject: string): string => `chooses between ${subject} and itself`;

const COMPARING_FUNCTIONS = ["between", "isSame", "near", "nullIf"];
const COMPARING_METHODS = ["startsWith", "endsWith", "includes", "indexOf"];
const CHOOSING_FUNCTIONS = ["coalesce", "least", "greatest"];

const RAW_COMPARISON = /^\s*(==?|!=|<>|[<>]=?|i?like|is (not )?distinct from)\s*$/i;
const RAW_START = /(^|\(|\b(and|or|not|when|where))\s*$/i;
const RAW_END = /^\s*($|\)|(and|or|then)\b)/i;

/** Two holes of raw SQL that are the whole of a comparison's sides. */
function rawOperands({ texts, holes }: Template): Operands[] {
  return holes.slice(1).flatMap((other, i) => {
    const isComparison = RAW_START.test(texts[i]!) && RAW_COMPARISON.test(texts[i + 1]!) && RAW_END.test(texts[i + 2]!);
    return isComparison ? [{ subject: holes[i]!, others: [other], effect: compares }] : [];
  });
}

function operandsOf(syntax: Syntax): Operands | undefined {
  if (syntax.kind === "binary") {
    const sides = { subject: syntax.left, others: [syntax.right] };
    if (syntax.operator === "??") return { ...sides, effect: chooses };
    return Object.hasOwn(COMPARISONS, syntax.operator) ? { ...sides, effect: compares } : undefined;
  }
  if (syntax.kind === "conditional") return { subject: syntax.yes, others: [syntax.no], effect: chooses };
  if (syntax.kind !== "call") return undefined;
  const { callee, args } = syntax;
  if (callee.kind === "member" && COMPARING_METHODS.includes(callee.name)) {
    return { subject: callee.target, others: args, effect: compares };
  }
  const [first, second, third] = args;
  if (!first || !second) return undefined;
  const name = calledName(syntax) ?? "";
  if (COMPARING_FUNCTIONS.includes(name)) return { subject: first, others: args.slice(1), effect: compares };
  if (CHOOSING_FUNCTIONS.includes(name)) return { subject: first, others: args.slice(1), effect: chooses };
  if (name === "isIn" && second.kind === "array") return { subject: first, others: second.items, effect: compares };
  if (name === "ifElse" && third && args.length === 3) return { subject: second, others: [third], effect: chooses };
  return undefined;
}

/** The column that the author named here, as `a`, `col("a")` or `left.a`. One that `across` filled in does not count. */
function writtenColumn(syntax: Syntax): { readonly name: string; readonly side?: string } | undefined {
  if (syntax.kind === "name") return syntax.exact ? undefined : { name: syntax.name };
  if (syntax.kind === "member" && syntax.target.kind === "name" && /^(left|right)$/.test(syntax.target.name)) {
    return { name: syntax.name, side: syntax.target.name };
  }
  const spelling = isCallOf(syntax, "col") ? syntax.args[0] : undefined;
  return spelling?.kind === "literal" ? { name: String(spelling.value) } : undefined;
}

/** What tells a piece of syntax from others of its kind, apart from its parts. */
function labelOf(syntax: Syntax): string {
  if ("operator" in syntax) return syntax.operator;
  if (syntax.kind === "member" || syntax.kind === "name") return syntax.name;
  if (syntax.kind === "template") return JSON.stringify(syntax.texts);
  return partsOf(syntax).length ? "" : textOf(syntax.span);
}

function isSameExpression(a: Syntax, b: Syntax): boolean {
  const [one, other] = [writtenColumn(a), writtenColumn(b)];
  if (one || other) return one?.name === other?.name && (!one?.side || !other?.side || one.side === other.side);
  if (a.kind !== b.kind || labelOf(a) !== labelOf(b)) return false;
  const [parts, otherParts] = [partsOf(a), partsOf(b)];
  return parts.length === otherParts.length && parts.every((part, i) => isSameExpression(part, otherParts[i]!));
}

/** The first bare column in `syntax` that has the name of a variable. */
function shadowIn(place: Place, syntax: Syntax): Name | undefined {
  if (syntax.kind === "name") {
    const isShadow = findColumn(place.columns, syntax.name) && shadowedVariable(place.context.declarations, syntax);
    return isShadow ? syntax : undefined;
  }
  const callee = syntax.kind === "call" && syntax.callee.kind === "name" ? syntax.callee : undefined;
  for (const part of partsOf(syntax)) {
    const found = part === callee ? undefined : shadowIn(place, part);
    if (found) return found;
  }
  return undefined;
}

const readsColumn = (syntax: Syntax, isColumn: (name: string) => boolean): boolean =>
  syntax.kind === "name"
    ? isColumn(syntax.name)
    : isCallOf(syntax, "col") || partsOf(syntax).some((part) => readsColumn(part, isColumn));

/** `shown` is the cure as the hint spells it. */
function refuse({ name, span }: Name, effect: string, shown = `!!${name}`): never {
  const hint = `A bare name is always a column. To use the variable, write \`${shown}\`.`;
  return fail(span, `This ${effect}, and does not use the variable \`${name}\`.`, replaceWith(`!!${name}`, hint));
}

/** In `define((tenantId) => filter(tenantId == tenantId))` it is the other way round: the parameter hides the column. */
function refuseHiddenColumn({ columns }: Place, parameter: Span, effect: Operands["effect"]): void {
  const name = textOf(parameter);
  if (!findColumn(columns, name)) return;
  const spelled = `col(${JSON.stringify(name)})`;
  fail(
    parameter,
    `This ${effect(`the parameter \`${name}\``)}, and does not use the column \`${name}\`.`,
    replaceWith(spelled, `The parameter hides the column. Rename it, or write \`${spelled}\` for the column.`),
  );
}

function refuseSame(place: Place, { subject, others, effect }: Operands): void {
  const isColumn = (name: string): boolean => findColumn(place.columns, name) !== undefined;
  for (const other of others) {
    const isOneParameter = subject.standsFor && other.standsFor && subject.node === other.node;
    // `(x) => x == x` is a test for null, if it is given a column.
    if (isOneParameter && !readsColumn(subject, isColumn)) refuseHiddenColumn(place, subject.standsFor, effect);
    const isBare = other.kind === "name" && subject.kind === "call" && shadowIn(place, other);
    // A definition may stand for the column.
    if (!isSameExpression(isBare ? expand(place.context, subject, isColumn) : subject, other)) continue;
    // A definition's argument is likelier to lack its `!!` than its body is, and a right side than a left.
    const [likelier, lessLikely] = subject.passed && !other.passed ? [subject, other] : [other, subject];
    const shadow = shadowIn(place, likelier) ?? shadowIn(place, lessLikely);
    const what = writtenColumn(other) ? `the column \`${writtenColumn(other)!.name}\`` : `\`${excerpt(other.span)}\``;
    if (shadow) refuse(shadow, effect(what));
  }
}

/** Fails if `syntax` sets a column against itself, where a variable has the column's name. */
export function refuseSelfComparison(place: Place, syntax: Syntax): void {
  const found = syntax.kind === "template" && syntax.tag ? rawOperands(syntax) : [operandsOf(syntax)];
  for (const operands of found) if (operands) refuseSame(place, operands);
}

/** Fails if `value`, which is given for the column `name`, is that column, where a variable has its name. */
export function refuseSelfAssignment(place: Place, name: string, value: Syntax): void {
  if (value.kind !== "name" || value.name !== name || !shadowIn(place, value)) return;
  refuse(value, `sets the column \`${name}\` to itself`, `{ ${name}: !!${name} }`);
}
