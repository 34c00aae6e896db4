import type { Span } from "../../diagnostics/diagnostic.js";
import { literal } from "../../plan/build.js";
import type { Column, Expr } from "../../plan/expr.js";
import { TEXT } from "../../plan/types.js";
import type { Syntax } from "../../read/syntax.js";
import { entriesOf, type NamedSyntax } from "../entries.js";
import { resolveExpr } from "../expression.js";
import { except, findColumn } from "../frame.js";
import type { RowScope, Scope } from "../scope.js";
import { refuseSelfAssignment } from "../self-reference.js";
import type { Verb } from "../step.js";
import { PLACE_OPTIONS, placeIn } from "./columns.js";
import { rowScopeOf, WINDOW_OPTIONS } from "./window-options.js";

/** Resolves each entry and hands it to `add`. One that fails still makes its column, so that later steps are checked. */
export function defineEntries(
  scope: Scope,
  args: readonly Syntax[],
  verb: string,
  add: (name: string, expr: Expr, span: Span, entry: NamedSyntax) => Column,
): string[] {
  const { context } = scope;
  const names = new Set<string>();
  for (const batch of entriesOf(scope, args, verb)) {
    for (const { value } of batch) context.noteScope(value.span, scope.columns);
    const exprs = batch.map(({ name, value }) =>
      context.attempt(() => {
        // In the other verbs, `{ name }` keeps a column that would be dropped.
        if (verb === "mutate") refuseSelfAssignment(scope, name, value);
        return resolveExpr(scope, value);
      }),
    );
    batch.forEach((entry, i) => {
      const column = add(entry.name, exprs[i] ?? literal(null, TEXT), entry.nameSpan, entry);
      if (!exprs[i]) context.poisoned.add(column.id);
      context.noteReference(entry.nameSpan, column);
      names.add(entry.name);
    });
  }
  return [...names];
}

/** Adds the entries to the scope's frame, and returns their names. `{ a }` and `{ a: a }` leave `a` as it is. */
export const assignEntries = (rows: RowScope, args: readonly Syntax[], verb: string): string[] =>
  defineEntries(rows, args, verb, (name, expr, span) =>
    expr === findColumn(rows.columns, name) ? (expr as Column) : rows.assign(name, expr, span),
  );

export const mutateVerbs: readonly Verb[] = [
  {
    usage: "mutate(...entries)",
    summary: "Adds or replaces columns. Later entries see earlier ones.",
    options: [...WINDOW_OPTIONS, ...PLACE_OPTIONS],
    apply(step) {
      const rows = rowScopeOf(step);
      assignEntries(rows, step.args, step.name);
      const { columns } = rows;
      const place = placeIn(step, columns);
      if (place === undefined) return rows.frame;
      const added = except(columns, step.columns);
      return {
        ...rows.frame,
        columns: [...except(columns.slice(0, place), added), ...added, ...except(columns.slice(place), added)],
      };
    },
  },
  {
    usage: "transmute(...entries)",
    summary: "As mutate, keeping only the entries and the group columns.",
    options: WINDOW_OPTIONS,
    apply(step) {
      const rows = rowScopeOf(step);
      const entries = assignEntries(rows, step.args, step.name).map((name) => findColumn(rows.columns, name)!);
      return { ...rows.frame, columns: [...except(rows.partition, entries), ...entries] };
    },
  },
];
