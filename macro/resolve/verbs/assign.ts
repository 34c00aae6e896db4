// Turns a verb's entries into columns.
import type { Span } from "../../diagnostics/diagnostic.js";
import { guarded, literal } from "../../plan/build.js";
import type { Column, Expr } from "../../plan/expr.js";
import { TEXT } from "../../plan/types.js";
import type { Syntax } from "../../read/syntax.js";
import { entriesOf, type NamedSyntax } from "../entries.js";
import { resolveExpr } from "../expression.js";
import { findColumn } from "../frame.js";
import type { RowScope, Scope } from "../scope.js";
import { refuseSelfAssignment } from "../self-reference.js";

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
    expr === findColumn(rows.columns, name)
      ? (expr as Column)
      : rows.assign(name, guarded(rows.context.guard, expr), span),
  );
