// `update(!!changes, { $only: [a, b] })`: an object from JavaScript says which of the listed columns to set.
import { fail } from "../../../diagnostics/diagnostic.js";
import type { Parameter } from "../../../plan/expr.js";
import type { Assignment } from "../../../plan/write.js";
import type { Syntax } from "../../../read/syntax.js";
import { valueTerm } from "../../literals.js";
import { selectColumns } from "../../selectors.js";
import type { Step } from "../../step.js";
import { assignable } from "./assignment.js";
import { declared, requireWritable, type Target } from "./target.js";

export interface Changes {
  readonly assignments: readonly Assignment[];
  /** The slot that is 1 if the object sets any column. */
  readonly anyGiven: number;
}

export function changesOf({ context, frame, args, options }: Step, target: Target): Changes | undefined {
  const [given, extra] = args.filter(({ kind }) => kind === "value") as [Syntax?, Syntax?];
  const only = options.get("$only");
  if (extra) fail(extra.span, "`update` takes one object of changes.", "Merge them: !!{ ...a, ...b }.");
  if (!given) {
    return (
      only && fail(only.span, "`$only` is for changes from JavaScript.", "Write update(!!changes, { $only: [a, b] }).")
    );
  }
  if (!only) {
    const hint = "List them, as in update(!!changes, { $only: [name, city] }).";
    fail(given.span, "`update` must be told which columns this may set.", hint);
  }
  context.noteScope(only.span, target.columns);
  const selected = selectColumns({ context, frame, columns: target.columns }, [only]);
  if (!selected.length) fail(only.span, "This selects no column.");
  const columns = selected.map(({ name }) => declared(target.table, name));
  for (const column of columns) requireWritable(column, only.span);

  const { parameters } = context;
  const anyGiven = parameters.checked(given, { kind: "changes", columns });
  const assignments = columns.map((column): Assignment => {
    const { type, nullable } = column;
    const isGiven = parameters.checked(given, { kind: "hasChange", column });
    const slot = parameters.checked(given, { kind: "change", column });
    const parameter: Parameter = { kind: "parameter", slot, type, nullable };
    const value = assignable({ ...valueTerm(context, given), beside: () => type, as: () => parameter }, column);
    return { column, value, guard: [{ slot: isGiven, is: 1, of: 2 }] };
  });
  return { assignments, anyGiven };
}
