// A term is an expression whose type may still depend on its place: `!!x` has none of its own, and "2024-01-31" is a
// date beside a date.
import { excerpt, fail, type Span } from "../diagnostics/diagnostic.js";
import { call } from "../plan/build.js";
import type { Expr, Literal } from "../plan/expr.js";
import { widenNested } from "../plan/nested.js";
import { asDecimalType, type ColumnType, commonType, describeType, isNested, isWhole } from "../plan/types.js";

export interface Use {
  readonly nullable?: boolean;
  readonly compared?: boolean;
  /** It is written to a column as it is, so it must fit that column's digits. */
  readonly stored?: boolean;
}

export interface Term {
  readonly span: Span;
  /** Its type when nothing asks for another. Absent for `!!x` and `null`. */
  readonly type?: ColumnType;
  /** Only on an open term: the type that it takes beside a value of another. */
  readonly beside?: (other: ColumnType) => ColumnType;
  /** Whether it can be a whole number, if need be by requiring that of its `!!` values. */
  readonly canBeWhole: boolean;
  readonly literal?: Literal["value"];
  /** Set for a plain `!!x`. */
  readonly isValue?: boolean;
  /** Whether it may be null, where that is known before its type is. */
  readonly isNullable?: boolean;
  /** The parts of a list or an object that is written out. */
  readonly items?: readonly Term[];
  readonly fields?: ReadonlyMap<string, Term>;
  /** The expression, as a type that its own widens to. */
  readonly as: (type: ColumnType, use?: Use) => Expr;
}

export const closed = (expr: Expr, span: Span): Term => ({
  span,
  type: expr.type,
  canBeWhole: isWhole(expr.type),
  as: (type) => widen(expr, type),
});

const WIDENINGS = {
  bigint: "toInteger",
  decimal: "toDecimal",
  real: "toReal",
  text: "toText",
  timestamp: "toTimestamp",
} as const;

export function widen(expr: Expr, type: ColumnType): Expr {
  if (isNested(type)) return widenNested(expr, type);
  if (expr.type.kind === type.kind || (isWhole(expr.type) && type.kind === "integer")) return expr;
  return call(
    WIDENINGS[type.kind as keyof typeof WIDENINGS],
    [expr],
    type.kind === "decimal" ? asDecimalType(expr.type) : type,
  );
}

export function typeOf(term: Term): ColumnType {
  if (term.type) return term.type;
  // The part that has no type is the one to report.
  for (const part of term.items ?? term.fields?.values() ?? []) typeOf(part);
  if (term.items) {
    fail(term.span, "Nothing here says what this empty list holds.", "Put it beside a list, as in tags ?? [].");
  }
  const text = excerpt(term.span);
  const casts = `Say which with a cast: asText(${text}), or asInteger, asReal, asBigint, asBoolean, asDate or asTimestamp.`;
  return fail(term.span, `Nothing here says what type \`${text}\` has.`, casts);
}

export const settle = (term: Term): Expr => term.as(typeOf(term));

/** Reports that two types cannot meet. */
export type Mismatch = (a: ColumnType, b: ColumnType) => never;

export const mismatchIn =
  (span: Span, sentence: (a: string, b: string) => string): Mismatch =>
  (a, b) => {
    const kinds = [a.kind, b.kind];
    if (isNested(a) || isNested(b)) fail(span, sentence(describeType(a), describeType(b)));
    const hint = kinds.includes("boolean")
      ? "Convert one side with asInteger or asText, or with a comparison."
      : "Convert one side with asText, asInteger, asReal or asDate.";
    return fail(span, sentence(describeType(a), describeType(b)), hint);
  };

const merge = (types: readonly ColumnType[], mismatch: Mismatch): ColumnType =>
  types.reduce((a, b) => commonType(a, b) ?? mismatch(a, b));

/** The type of the terms that have one of their own, or failing those, of the literals. */
export function baseType(terms: readonly Term[], mismatch: Mismatch): ColumnType | undefined {
  const fixed = terms.filter(({ beside }) => !beside);
  const types = (fixed.length ? fixed : terms).flatMap(({ type }) => type ?? []);
  return types.length ? merge(types, mismatch) : undefined;
}

/** The type in which all the terms meet, if any of them says. */
export function unify(terms: readonly Term[], mismatch: Mismatch): ColumnType | undefined {
  const base = baseType(terms, mismatch);
  return base && merge([base, ...terms.map(({ beside }) => beside?.(base) ?? base)], mismatch);
}

export interface Combination {
  readonly span: Span;
  readonly mismatch: Mismatch;
  /** Whether `build` takes this type. One that it does not is never taken from the surroundings. */
  readonly accepts?: (type: ColumnType) => boolean;
  readonly build: (exprs: Expr[]) => Expr;
}

/** A term made of terms that share a type. It stays open as far as they are, so that `x > !!a + !!b` has its types. */
export function combine(terms: readonly Term[], { span, mismatch, accepts = () => true, build }: Combination): Term {
  const type = unify(terms, mismatch);
  const isOpen = terms.every(({ beside }) => beside);
  const canBeWhole = terms.every((term) => term.canBeWhole);
  const make = (target: ColumnType): Expr => build(terms.map((term) => term.as(target)));
  if (!isOpen && !(canBeWhole && !isWhole(type!))) return closed(make(type!), span);
  const term: Term = {
    span,
    type,
    canBeWhole,
    beside: isOpen ? besideAll : undefined,
    as: (wanted) =>
      widen(
        make((isOpen && (accepts(wanted) || !type)) || (isWhole(wanted) && canBeWhole) ? wanted : typeOf(term)),
        wanted,
      ),
  };
  function besideAll(other: ColumnType): ColumnType {
    if (type && !accepts(other)) return type;
    const types = terms.map((each) => each.beside!(other));
    return types.every((each) => commonType(each, other)) ? merge(types, mismatch) : (type ?? other);
  }
  return term;
}

/** The type of a result that is any one of `values`. They differ at most in the digits of a decimal. */
export const sharedType = (values: readonly Expr[]): ColumnType =>
  values.map(({ type }) => type).reduce((a, b) => commonType(a, b) ?? a);
