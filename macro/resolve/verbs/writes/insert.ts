// `insert` and `upsert`.
import { fail } from "../../../diagnostics/diagnostic.js";
import { listOf } from "../../../diagnostics/suggest.js";
import { Extender, spineOf } from "../../../plan/relation.js";
import type { DeclaredColumn } from "../../../plan/table.js";
import { withoutRepeats } from "../../../plan/write-joins.js";
import { spelledRows } from "../../../read/row-literals.js";
import type { Syntax } from "../../../read/syntax.js";
import { findColumn, type Frame, namesOf } from "../../frame.js";
import { spellColumn } from "../../lookup.js";
import type { Step } from "../../step.js";
import { closed } from "../../term.js";
import { labelOf, otherFrame } from "../join-keys.js";
import { assignable } from "./assignment.js";
import { keysOf, onConflictOf } from "./conflict.js";
import { requireWholeRows, warnOfSkippedFunctions } from "./drizzle.js";
import { declared, requireWritable, type Target, targetOf, writing } from "./target.js";

type Keys = readonly DeclaredColumn[] | undefined;

const REPEATED_KEY = "The chain gives upsert two rows with the same key. Keep one with distinct, or summarize them.";

function insertRows(step: Step, target: Target, source: Syntax, keys: Keys): Frame {
  const { table, scan } = target;
  const rows = spelledRows(source);
  for (const column of table.columns) {
    if (rows.some((names) => names.includes(column.name))) requireWritable(column, source.span);
  }
  // The runtime finds the rows in the first slot, so they come before any value of `$set`.
  step.context.parameters.checked(source, {
    kind: "rows",
    columns: table.columns,
    use: keys ? "upsert" : "insert",
    distinct: step.options.has("$set") ? keys?.map(({ name }) => name) : undefined,
  });
  const onConflict = onConflictOf(step, target, keys);
  const given = namesOf(target.columns).filter((name) => rows.every((names) => names.includes(name)));
  warnOfSkippedFunctions(step, table, given);
  return writing(step.frame, { kind: "insertRows", table, scan, span: step.span, ...onConflict });
}

/** The chain that gives the rows, which has every column that the table needs, and none that it cannot take. */
function givenChain(step: Step, { table, columns }: Target, source: Syntax, keys: Keys): Frame {
  const { declarations } = step.context;
  if (source.kind === "object" || source.kind === "array") {
    fail(source.span, "Rows to write come from JavaScript.", `Put !! before them: ${step.name}(!![{ ... }]).`);
  }
  if (source.kind === "name" && declarations.isVariable(source) && declarations.lookup(source).kind === "other") {
    fail(
      source.span,
      `\`${source.name}\` is not a table or a chain.`,
      `To write rows from JavaScript, write \`!!${source.name}\`.`,
    );
  }
  const rows = otherFrame(step, source);
  const extra = namesOf(rows.columns).filter((each) => !findColumn(columns, each));
  if (extra.length) {
    fail(source.span, `\`${table.name}\` has no column for ${listOf(extra)}.`, "Drop or rename it with select.");
  }
  for (const { name } of rows.columns) {
    requireWritable(declared(table, name), source.span, `Drop it with select(!${spellColumn(name)}).`);
  }
  const isNeeded = (column: DeclaredColumn): boolean =>
    (!column.nullable && !column.generated) || (Boolean(keys?.includes(column)) && !column.computed);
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
  return rows;
}

function insertQuery(step: Step, target: Target, source: Syntax, keys: Keys): Frame {
  const { table, scan } = target;
  const rows = givenChain(step, target, source, keys);
  const columns = rows.columns.map((column) => declared(table, column.name));
  const fitted = new Extender(rows.relation);
  const values = step.context.all(rows.columns, (column, i) =>
    fitted.add(column.name, assignable(closed(column, { ...source.span, label: column.name }), columns[i]!)),
  );
  // Postgres refuses a repeated key, but other engines would keep either row.
  const keyValues = keys?.some(({ computed }) => computed)
    ? undefined
    : keys?.map((key) => values[columns.indexOf(key)]!);
  const relation = keyValues ? withoutRepeats(fitted.relation, keyValues, REPEATED_KEY) : fitted.relation;
  return writing(step.frame, {
    kind: "insertQuery",
    table,
    scan,
    span: step.span,
    ...onConflictOf(step, target, keys),
    columns,
    query: { relation, columns: values, order: rows.order },
  });
}

export function insert(step: Step): Frame {
  const { frame, span, name } = step;
  const target = targetOf(step);
  if (frame.order.length || spineOf(frame.relation).steps.some(({ kind }) => kind !== "extend")) {
    fail(span, `\`${name}\` must follow its table directly: a filter has no effect on it.`);
  }
  const source = step.args[0]!;
  // Noted first, so that the editor knows `left` and `right` also while the key is missing.
  const set = step.options.get("$set");
  if (set) step.context.noteScope(set.span, frame.columns, frame.columns);
  const keys = name === "upsert" ? keysOf(step, target.table) : undefined;
  return (source.kind === "value" ? insertRows : insertQuery)(step, target, source, keys);
}
