import { fail } from "../diagnostics/diagnostic.js";
import type { Guard, SortKey } from "../plan/expr.js";
import { type Call, calledName, isCallOf, type Syntax } from "../read/syntax.js";
import { across } from "./entries.js";
import { expand, spliced } from "./expand.js";
import { requireComparable } from "./expect.js";
import { findColumn } from "./frame.js";
import { alternativesOf, ONE_OF } from "./functions/choices.js";
import type { Invocation } from "./invocation.js";
import type { RowScope, Scope } from "./scope.js";
import { byName, checkArguments, type Signature } from "./signature.js";
import { settle } from "./term.js";

export const SORT_MODIFIERS = byName<Signature>([
  { usage: "desc(x)", summary: "A sort key, from high to low. Nulls still come last." },
  { usage: "direction(x, way)", summary: 'A sort key whose direction, "asc" or "desc", comes at run time.' },
]);

export interface Sorter {
  readonly who: string;
  /** Where the keys' names are looked up. */
  readonly scope: Scope;
  /** Where their values are kept. */
  readonly rows: RowScope;
  readonly term: Invocation["term"];
}

/** A key that is chosen at run time becomes one key for each choice, each with a guard. So they need share no type. */
export function sortKeys(sorter: Sorter, items: readonly Syntax[], descending = false, guard: Guard = []): SortKey[] {
  const { context } = sorter.scope;
  return context
    .all(spliced(context, items), (item) => context.nested(item.span, () => keysOf(sorter, item, descending, guard)))
    .flat();
}

function keysOf(sorter: Sorter, item: Syntax, descending: boolean, guard: Guard): SortKey[] {
  const { scope, rows, who } = sorter;
  const { context } = scope;
  const syntax = expand(context, item, (name) => findColumn(scope.columns, name) !== undefined);
  if (syntax.kind === "array") return sortKeys(sorter, syntax.items, descending, guard);
  if (isCallOf(syntax, "across")) {
    return sortKeys(
      sorter,
      across(scope, syntax).map(({ value }) => value),
      descending,
      guard,
    );
  }
  if (isCallOf(syntax, "desc", "direction", "oneOf")) return modifiedKeys(sorter, syntax, descending, guard);
  if (syntax.kind === "literal" || syntax.kind === "value") {
    const hint =
      syntax.kind === "value"
        ? "To choose a column at run time, write oneOf(!!key, [a, b])."
        : 'Name the column bare, or with col("...").';
    fail(syntax.span, "This is the same for every row, so it sorts nothing.", hint);
  }
  const term = sorter.term(syntax, scope);
  requireComparable(term, who);
  return [{ expr: rows.hide("sort_key", settle(term)), descending, guard }];
}

function modifiedKeys(sorter: Sorter, call: Call, descending: boolean, guard: Guard): SortKey[] {
  const { context } = sorter.scope;
  const name = calledName(call)!;
  const args = spliced(context, call.args);
  checkArguments(SORT_MODIFIERS.get(name) ?? ONE_OF, name, args, call.span);
  const [first, second] = args as [Syntax, Syntax];
  if (name === "desc") return sortKeys(sorter, [first], !descending, guard);
  if (name === "oneOf") {
    const { slot, options } = alternativesOf(context, first, second);
    return context
      .all(options, (option, is) =>
        sortKeys(sorter, [option], descending, [...guard, { slot, is, of: options.length }]),
      )
      .flat();
  }
  if (second.kind === "literal" && (second.value === "asc" || second.value === "desc")) {
    return sortKeys(sorter, [first], descending !== (second.value === "desc"), guard);
  }
  if (second.kind !== "value") {
    fail(second.span, 'A direction is "asc" or "desc".', "For one from JavaScript, write direction(x, !!way).");
  }
  const slot = context.parameters.checked(second, { kind: "key", keys: ["asc", "desc"] });
  return sortKeys(sorter, [first], descending, guard).flatMap((key) =>
    [0, 1].map((is) => ({
      ...key,
      descending: key.descending !== (is === 1),
      guard: [...key.guard, { slot, is, of: 2 }],
    })),
  );
}

/** `first`, and then as tie-breaks those keys of `rest` that can still break a tie. */
export function followedBy(first: readonly SortKey[], rest: readonly SortKey[]): SortKey[] {
  const settled = new Set<number>();
  return [...first, ...rest].filter(({ expr, guard }) => {
    if (expr.kind !== "column") return true;
    if (settled.has(expr.id)) return false;
    if (!guard.length) settled.add(expr.id);
    return true;
  });
}
