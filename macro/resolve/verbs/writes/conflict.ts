// What an insert or an upsert does with a row whose key is taken.
import { fail } from "../../../diagnostics/diagnostic.js";
import { type Expr, hasSubquery, mapChildren, mapColumns, partsOf } from "../../../plan/expr.js";
import { spineOf } from "../../../plan/relation.js";
import type { DeclaredColumn, DeclaredTable } from "../../../plan/table.js";
import type { Merge, OnConflict } from "../../../plan/write.js";
import type { Name } from "../../../read/syntax.js";
import { resolveCondition } from "../../expression.js";
import type { Frame } from "../../frame.js";
import { lookUpValue, spellColumn } from "../../lookup.js";
import { PlainScope } from "../../scope.js";
import { selectColumns } from "../../selectors.js";
import { tableFrame } from "../../sources.js";
import type { Step } from "../../step.js";
import { assignmentsOf } from "./entries.js";
import { declared, type Target } from "./target.js";

/** `left` is the stored row, and `right` the new one. */
class MergeScope extends PlainScope {
  constructor(
    step: Step,
    private readonly incoming: Frame,
  ) {
    super(step.context, step.frame, "`$set`", "Compute it in the chain that gives the rows.");
  }

  override column(name: Name): Expr {
    lookUpValue(this.context, this.frame, name);
    const spelled = spellColumn(name.name) === name.name ? `.${name.name}` : `[${JSON.stringify(name.name)}]`;
    return fail(
      name.span,
      `Both the stored row and the new one have a column \`${name.name}\`.`,
      `Write left${spelled} for the stored value, or right${spelled} for the new one.`,
    );
  }

  side(side: "left" | "right", name: Name): Expr {
    return lookUpValue(this.context, side === "left" ? this.frame : this.incoming, name);
  }
}

/** `expr` in terms of the tables' fields, as the clause of a conflict has no select to convert them in. */
function ofFields(expr: Expr, frames: readonly Frame[]): Expr {
  const steps = frames.flatMap(({ relation }) => spineOf(relation).steps);
  const definitions = new Map(steps.flatMap((step) => (step.kind === "extend" ? [[step.column.id, step.expr]] : [])));
  return mapColumns(expr, (column) => definitions.get(column.id) ?? column);
}

/** An engine finds the index by its condition's text, in which a test for null reads the bare field. */
function withBareNullTests(expr: Expr): Expr {
  const isNullTest = expr.kind === "call" && (expr.fn === "isNull" || expr.fn === "isNotNull");
  return mapChildren(expr, (child) =>
    isNullTest && child.kind === "call" && child.fn === "fromStored" ? child.args[0]! : withBareNullTests(child),
  );
}

export function keysOf(step: Step, table: DeclaredTable): DeclaredColumn[] {
  const by = step.options.get("$by");
  const keys = by
    ? selectColumns(step, [by]).map(({ name }) => declared(table, name))
    : table.columns.filter(({ primaryKey }) => primaryKey);
  if (keys.length) return keys;
  const hint = "Give it { $by: column }, or declare a primaryKey().";
  return fail((by ?? step).span, "`upsert` needs a key to find rows by.", hint);
}

function conditionOf({ context, frame, options }: Step): Expr | undefined {
  const given = options.get("$where");
  if (!given) return undefined;
  const hint = "Repeat the condition of the partial index.";
  const condition = resolveCondition(new PlainScope(context, frame, "`$where`", hint), given, "$where");
  if (
    [...partsOf([condition])].some(({ kind }) => kind === "parameter" || kind === "choice") ||
    hasSubquery(condition)
  ) {
    fail(
      given.span,
      "`$where` names an index, so it can read neither a value from JavaScript nor another chain.",
      hint,
    );
  }
  return withBareNullTests(ofFields(condition, [frame]));
}

function mergeOf(step: Step, target: Target): Merge | undefined {
  const given = step.options.get("$set");
  if (!given) return undefined;
  const incoming = tableFrame(target.table);
  const assignments = assignmentsOf(new MergeScope(step, incoming), target, [given], "$set");
  if (!assignments.length) {
    fail(given.span, "This sets no column.", 'To leave stored rows alone, use insert(rows, { $onConflict: "skip" }).');
  }
  if (assignments.some(({ value }) => hasSubquery(value))) {
    fail(given.span, "`$set` cannot read another chain.", "Put the value in the new rows, and read it from `right`.");
  }
  return {
    incoming: incoming.target!.scan,
    assignments: assignments.map((each) => ({ ...each, value: ofFields(each.value, [step.frame, incoming]) })),
  };
}

/** `keys` are those of an upsert. */
export function onConflictOf(step: Step, target: Target, keys?: readonly DeclaredColumn[]): OnConflict {
  if (!keys) return { skips: step.oneOf("$onConflict", ["skip"]) === "skip" };
  return { conflict: keys, where: conditionOf(step), merge: mergeOf(step, target) };
}
