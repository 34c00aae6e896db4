// What a join matches on: keys, or a condition over `left` and `right`.
import { excerpt, fail, failSilently, type Span } from "../../diagnostics/diagnostic.js";
import { listOf } from "../../diagnostics/suggest.js";
import { and, isSame, test } from "../../plan/build.js";
import type { Column, Expr } from "../../plan/expr.js";
import { describeType } from "../../plan/types.js";
import { shadowedVariable } from "../../read/shadowed.js";
import { columnName, isCallOf, type Name, type Syntax } from "../../read/syntax.js";
import { asName, constantOf, expand, keyText, literalOf, spliced } from "../expand.js";
import { expectBoolean, requireComparable } from "../expect.js";
import { findColumn, type Frame, namesOf } from "../frame.js";
import { lookUpValue, spellColumn } from "../lookup.js";
import { PlainScope, type Scope } from "../scope.js";
import type { Step } from "../step.js";
import { closed, type Term, unify, widen } from "../term.js";
import { unreadableKeys, warnOfUnreadable } from "../unreadable.js";
import { type Closest, closestIn } from "./closest.js";

export interface KeyPair {
  readonly left: Column;
  readonly right: Column;
  /** The two, in the type that they share. */
  readonly values: readonly [Expr, Expr];
}

export interface Matching {
  readonly right: Frame;
  readonly condition: Expr;
  /** Empty for a join on a condition. */
  readonly keys: readonly KeyPair[];
  readonly closest?: Closest;
}

/** The name of a source in messages. */
export const labelOf = (source: Syntax): string =>
  isCallOf(source, "chain") && source.args[0] ? `chain(${excerpt(source.args[0].span)}, ...)` : excerpt(source.span);

export function otherFrame({ context }: Pick<Step, "context">, source: Syntax): Frame {
  const frame = context.grammar.source(context, source);
  if (frame.write) fail(source.span, "A statement gives no rows to read.", "For a SELECT, use sqlTable.");
  return frame.uncertain || frame.columns.some(({ id }) => context.poisoned.has(id)) ? failSilently() : frame;
}

class JoinScope extends PlainScope {
  /** The comparison within `closest`. */
  marked?: { test: Expr; span: Span };

  constructor(
    private readonly step: Step,
    private readonly right: Frame,
    private readonly rightLabel: string,
  ) {
    super(step.context, step.frame, "a join's condition", "Compute it with mutate before the join.");
  }

  override get columns(): readonly Column[] {
    return [...this.frame.columns, ...this.right.columns];
  }

  override column(name: Name): Expr {
    const [inLeft, inRight] = [this.frame, this.right].map(({ columns }) => findColumn(columns, name.name));
    const spelled = spellColumn(name.name) === name.name ? `.${name.name}` : `[${JSON.stringify(name.name)}]`;
    if (inLeft && inRight) {
      const variable = shadowedVariable(this.context.declarations, name) ? `, or !!${name.name} for the variable` : "";
      fail(
        name.span,
        `Both sides have a column \`${name.name}\`.`,
        `Write left${spelled} or right${spelled}${variable}.`,
      );
    }
    return lookUpValue(this.context, this.frame, name, this.columns);
  }

  closest(comparison: Expr, span: Span): Expr {
    const { name } = this.step;
    if (name !== "innerJoin" && name !== "leftJoin") {
      fail(span, `\`closest\` is for innerJoin and leftJoin, and not for \`${name}\`.`);
    }
    if (this.marked) fail(span, "A join can have only one `closest`.");
    this.marked = { test: comparison, span };
    return comparison;
  }

  side(side: "left" | "right", name: Name): Expr {
    return side === "left"
      ? lookUpValue(this.context, this.frame, name)
      : lookUpValue(this.context, this.right, name, undefined, this.rightLabel);
  }
}

/** The names on each side, if `syntax` lists keys and is no condition. */
function keyNames(step: Step, syntax: Syntax): (readonly [Name, Name])[] | undefined {
  const { context } = step;
  const nameIn = (item: Syntax): Name | undefined =>
    item.kind === "literal" && typeof item.value === "string" ? columnName(item.value, item) : asName(context, item);
  const name = nameIn(syntax);
  if (name) return [[name, name]];
  if (syntax.kind === "value") return keyNames(step, literalOf(constantOf(context, syntax, "A join's keys"), syntax));
  const notAKey = ({ span }: Syntax): never =>
    fail(span, "A key must be a column.", "To join on expressions, write a condition: left.a + 1 == right.b.");
  if (syntax.kind === "array") {
    return spliced(context, syntax.items).flatMap((item) => keyNames(step, item) ?? notAKey(item));
  }
  if (syntax.kind !== "object") return undefined;
  return syntax.entries.map(({ key, value }) => [
    columnName(keyText(context, key ?? notAKey(value)), key!),
    nameIn(value) ?? notAKey(value),
  ]);
}

export function pairOf(left: Column, right: Column, span: Span, who: string): KeyPair {
  const terms = [left, right].map((column) => closed(column, span));
  const type = unify(terms, (a, b) =>
    fail(
      span,
      `The key \`${left.name}\` is ${describeType(a)} on the left, and \`${right.name}\` is ${describeType(b)} on the right.`,
      "Convert one with mutate.",
    ),
  )!;
  requireComparable({ span, type }, who, left.name);
  return { left, right, values: [widen(left, type), widen(right, type)] };
}

export const allEqual = (keys: readonly KeyPair[], nullsMatch: boolean): Expr =>
  and(
    keys.map(({ values: [a, b] }) =>
      nullsMatch && a.nullable && b.nullable ? isSame(a, b, "matches") : test("equal", a, b),
    ),
  );

/** Tables often share a column by chance, such as `updated_at`, and then few rows match or none. */
function warnOfImplicitKeys({ context, name, span }: Step, source: Syntax, shared: readonly string[]): void {
  const keys = shared.map(spellColumn);
  context.warn(
    "implicit-join-keys",
    span,
    `\`${name}\` names no keys, so it matches on all ${keys.length} columns that both sides have: ${listOf(keys)}.`,
    `Name the keys that are meant, as in ${name}(${labelOf(source)}, ${keys[0]}), or list several in [ ].`,
  );
}

/** `resolve` is `resolveTerm`. With `mayLackKeys`, two sides that share no column name match in every pair of rows. */
export function matchingOf(step: Step, resolve: (scope: Scope, syntax: Syntax) => Term, mayLackKeys = false): Matching {
  const { context, frame, name } = step;
  const [source, given] = step.args as [Syntax, Syntax?];
  const right = otherFrame(step, source);
  const label = labelOf(source);
  const scope = new JoinScope(step, right, label);
  if (given) context.noteScope(given.span, frame.columns, right.columns);
  const by = given && expand(context, given, (each) => findColumn(scope.columns, each) !== undefined);
  const shared = namesOf(frame.columns).filter((each) => findColumn(right.columns, each));
  const names = by
    ? keyNames(step, by)
    : shared.map((each) => [columnName(each, source), columnName(each, source)] as const);
  if (!names) {
    const option = step.options.get("$nullsMatch");
    if (option) fail(option.span, "`$nullsMatch` is for keys.", "In a condition, write isSame(left.a, right.b).");
    const condition = expectBoolean(resolve(scope, by!), name);
    return { right, condition, keys: [], closest: scope.marked && closestIn(condition, scope.marked, frame, right) };
  }
  if (!names.length && (by || !mayLackKeys)) {
    fail(
      (by ?? step).span,
      by ? "This lists no key." : "The two sides share no column name.",
      "Name the keys as { left_name: right_name }, or use crossJoin.",
    );
  }
  if (!by) warnOfUnreadable(step, unreadableKeys(frame, right));
  const keys = context.all(names, ([a, b]) =>
    pairOf(scope.side("left", a) as Column, scope.side("right", b) as Column, b.span, name),
  );
  if (!by && shared.length > 1) warnOfImplicitKeys(step, source, shared);
  return { right, condition: allEqual(keys, step.flag("$nullsMatch")), keys };
}
