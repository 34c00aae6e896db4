import { fail, failSilently } from "../../diagnostics/diagnostic.js";
import { listOf } from "../../diagnostics/suggest.js";
import { and, call, COUNT, integer, isNull, or, test, text, windowOf } from "../../plan/build.js";
import type { Column } from "../../plan/expr.js";
import { Extender, filter, type Relation, spineOf } from "../../plan/relation.js";
import type { DeclaredColumn, DeclaredTable } from "../../plan/table.js";
import { isUnique } from "../../plan/unique.js";
import type { Assignment, Write } from "../../plan/write.js";
import { spelledProperties } from "../../read/row-literals.js";
import { columnName } from "../../read/syntax.js";
import { entriesOf } from "../entries.js";
import { resolveTerm } from "../expression.js";
import { findColumn, type Frame, namesOf, requireDistinctNames } from "../frame.js";
import { lookUp } from "../lookup.js";
import { PlainScope } from "../scope.js";
import { select, selectColumns } from "../selectors.js";
import { refuseSelfAssignment } from "../self-reference.js";
import { tableFrame } from "../sources.js";
import type { Step, Verb } from "../step.js";
import { closed } from "../term.js";
import { assignable } from "./assignment.js";
import { requireWholeRows, warnOfSkippedFunctions } from "./drizzle-writes.js";
import { labelOf, otherFrame } from "./join-keys.js";

type Target = NonNullable<Frame["target"]>;

function targetOf({ frame, name, span }: Step): Target {
  if (frame.incomplete) failSilently();
  const hint = "Start the chain from a declared table. To choose rows by another chain, use semiJoin.";
  return (
    frame.target ??
    fail(span, `\`${name}\` must follow a table, with nothing between but filters, semiJoin and antiJoin.`, hint)
  );
}

const declared = (table: DeclaredTable, name: string): DeclaredColumn =>
  table.columns.find((column) => column.name === name)!;

const writing = (frame: Frame, write: Write): Frame => ({ ...frame, columns: [], groups: [], order: [], write });

function conflictOf(step: Step, table: DeclaredTable): DeclaredColumn[] {
  const by = step.options.get("$by");
  const keys = by
    ? selectColumns(step, [by]).map(({ name }) => declared(table, name))
    : table.columns.filter(({ primaryKey }) => primaryKey);
  return keys.length
    ? keys
    : fail(
        (by ?? step).span,
        "`upsert` needs a key to find rows by.",
        "Give it { $by: column }, or declare a primaryKey().",
      );
}

/** Fails the statement if two rows have one key. Postgres would, but other engines would keep either row. */
function withoutRepeats(rows: Relation, keys: readonly Column[]): Relation {
  if (isUnique(rows, keys, { skipNulls: true })) return rows;
  const counted = new Extender(rows);
  const count = counted.add("repeats", windowOf("countRows", [], COUNT, { partition: keys }));
  const isAlone = or([test("equal", count, integer(1)), ...keys.filter(({ nullable }) => nullable).map(isNull)]);
  const message = "The chain gives upsert two rows with the same key. Keep one with distinct, or summarize them.";
  return filter(counted.relation, test("assert", isAlone, text(message)));
}

function insert(step: Step): Frame {
  const { context, frame, span, name } = step;
  const { table, scan } = targetOf(step);
  if (spineOf(frame.relation).steps.some(({ kind }) => kind !== "extend")) {
    fail(span, `\`${name}\` must follow its table directly: a filter has no effect on it.`);
  }
  const source = step.args[0]!;
  const base = { table, scan, span, conflict: name === "upsert" ? conflictOf(step, table) : undefined };
  if (source.kind === "value") {
    context.parameters.checked(source, {
      kind: "rows",
      columns: table.columns,
      use: base.conflict ? "upsert" : "insert",
    });
    warnOfSkippedFunctions(step, table, spelledProperties(source));
    return writing(frame, { ...base, kind: "insertRows" });
  }
  if (source.kind === "object" || source.kind === "array") {
    fail(source.span, "Rows to write come from JavaScript.", `Put !! before them: ${name}(!![{ ... }]).`);
  }
  if (
    source.kind === "name" &&
    context.declarations.isVariable(source) &&
    context.declarations.lookup(source).kind === "other"
  ) {
    fail(
      source.span,
      `\`${source.name}\` is not a table or a chain.`,
      `To write rows from JavaScript, write \`!!${source.name}\`.`,
    );
  }
  const rows = otherFrame(step, source);
  const extra = namesOf(rows.columns).filter((each) => !findColumn(frame.columns, each));
  if (extra.length) {
    fail(source.span, `\`${table.name}\` has no column for ${listOf(extra)}.`, "Drop or rename it with select.");
  }
  const isNeeded = (column: DeclaredColumn): boolean =>
    (!column.nullable && !column.generated) || Boolean(base.conflict?.includes(column));
  const missing = table.columns
    .filter((column) => isNeeded(column) && !findColumn(rows.columns, column.name))
    .map((column) => column.name);
  if (missing.length) {
    fail(
      source.span,
      `\`${labelOf(source)}\` lacks ${listOf(missing)}, which \`${table.name}\` requires.`,
      "Add it with mutate.",
    );
  }
  requireWholeRows(step, table, rows, source.span);
  warnOfSkippedFunctions(step, table, namesOf(rows.columns));
  const columns = rows.columns.map((column) => declared(table, column.name));
  const fitted = new Extender(rows.relation);
  const values = context.all(rows.columns, (column, i) =>
    fitted.add(column.name, assignable(closed(column, { ...source.span, label: column.name }), columns[i]!)),
  );
  const keys = base.conflict?.map((key) => values[columns.indexOf(key)]!);
  const relation = keys ? withoutRepeats(fitted.relation, keys) : fitted.relation;
  return writing(frame, {
    ...base,
    kind: "insertQuery",
    columns,
    query: { relation, columns: values, order: rows.order },
  });
}

/** The rows that `update` or `remove` touches. A filter that looks at other rows picks them through the primary key. */
function touchedRows(step: Step): Frame & { readonly target: Target } {
  const { frame, name, span } = step;
  const target = targetOf(step);
  if (!step.flag("$all") && !target.filtered) {
    const { steps } = spineOf(frame.relation);
    const cause = steps.some(({ kind }) => kind !== "extend")
      ? "if no `when` before it holds"
      : "as no filter comes before it";
    fail(
      span,
      `This \`${name}\` would touch every row, ${cause}.`,
      "Add a filter, or if that is meant, the option { $all: true }.",
    );
  }
  const isPlain = spineOf(frame.relation).steps.every(
    (each) => each.kind !== "extend" || (each.expr.kind === "call" && each.expr.fn === "fromStored"),
  );
  if (isPlain) return { ...frame, target };
  const whole = tableFrame(target.table);
  const keys = target.table.columns.flatMap(({ primaryKey }, i) =>
    primaryKey ? [test("equal", whole.columns[i]!, frame.columns[i]!)] : [],
  );
  if (!keys.length) {
    fail(span, `A filter with a window can precede \`${name}\` only if the table declares a primaryKey().`);
  }
  const relation = {
    kind: "match",
    negated: false,
    input: whole.relation,
    right: frame.relation,
    condition: and(keys),
    guard: [],
  } as const;
  return {
    ...whole,
    columns: whole.columns.map((column, i) => ({ ...column, nullable: frame.columns[i]!.nullable })),
    relation,
    target: whole.target!,
  };
}

function update(step: Step): Frame {
  const { context, span } = step;
  const rows = touchedRows(step);
  const { table, scan } = rows.target;
  const scope = new PlainScope(context, rows, "`update`", "Compute it in a chain, and write that with upsert.");
  const unlisted = step.args.find(({ kind }) => kind === "value");
  if (unlisted) {
    const hint = "To keep a column that has no new value, write update({ a: nullable(!!(changes.a ?? null)) ?? a }).";
    fail(unlisted.span, "The columns that `update` sets must be written out.", hint);
  }
  const seen = new Set<string>();
  const assignments = context.all(
    [...entriesOf(scope, step.args, step.name)].flat(),
    ({ name, nameSpan, value }): Assignment => {
      lookUp(context, rows, { ...columnName(name, value), span: nameSpan });
      if (seen.has(name)) fail(nameSpan, `\`${name}\` is set twice.`);
      seen.add(name);
      refuseSelfAssignment(scope, name, value);
      const column = declared(table, name);
      return { column, value: assignable(resolveTerm(scope, value), column) };
    },
  );
  if (!assignments.length) fail(span, "This sets no column.");
  warnOfSkippedFunctions(step, table, [...seen]);
  return writing(rows, { kind: "update", table, scan, span, rows: rows.relation, assignments });
}

function returning(step: Step): Frame {
  const { context, frame, span } = step;
  const { write } = frame;
  if (!write || write.returning) return fail(span, "`returning` must follow insert, upsert, update or remove, once.");
  const all = write.scan.fields.map(({ column }) => column);
  context.noteScope(span, all);
  const selection = step.args.length
    ? select({ context, frame: { ...frame, previous: undefined }, columns: all }, step.args)
    : all.map((column) => ({ column, newName: undefined }));
  const columns = selection.map(({ column, newName }): Column => ({ ...column, name: newName ?? column.name }));
  if (!columns.length) fail(span, "This selects no column.");
  requireDistinctNames(columns, span);
  const items = selection.map(({ column }, i) => {
    const { storedAs } = declared(write.table, column.name);
    return {
      name: columns[i]!.name,
      expr: storedAs ? call("fromStored", [column, text(storedAs)], column.type) : column,
    };
  });
  return { ...frame, columns, write: { ...write, returning: { span, items } } };
}

export const writeVerbs: readonly Verb[] = [
  { usage: "insert(rows)", summary: "Adds !!rows, or the rows of another chain.", apply: insert },
  {
    usage: "upsert(rows)",
    summary: "As insert, but updates the row that has the same key, if there is one.",
    options: ["$by"],
    apply: insert,
  },
  {
    usage: "update(entries, ...others)",
    summary: "Sets columns of the rows that the filters keep. Every entry sees the old row.",
    options: ["$all"],
    apply: update,
  },
  {
    usage: "remove()",
    summary: "Deletes the rows that the filters keep.",
    options: ["$all"],
    apply(step) {
      const rows = touchedRows(step);
      return writing(rows, {
        kind: "remove",
        table: rows.target.table,
        scan: rows.target.scan,
        span: step.span,
        rows: rows.relation,
      });
    },
  },
  {
    usage: "returning(...columns)",
    summary: "Makes a write return these columns, or all, of the rows that it touched.",
    apply: returning,
  },
];
