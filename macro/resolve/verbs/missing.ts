// tidyr's verbs for missing values and missing rows.
import { fail } from "../../diagnostics/diagnostic.js";
import { and, COUNT, isNotNull, literal, TRUE } from "../../plan/build.js";
import type { Column, RowFrame } from "../../plan/expr.js";
import { columnName, isCallOf, type Syntax } from "../../read/syntax.js";
import { expand, keyText } from "../expand.js";
import { resolveTerm } from "../expression.js";
import { except, findColumn, type Frame, groupColumns, namesOf, sharing } from "../frame.js";
import { firstNonNull } from "../functions/logic.js";
import { RowScope } from "../scope.js";
import { selectColumns } from "../selectors.js";
import { refuseSelfAssignment } from "../self-reference.js";
import type { Step, Verb } from "../step.js";
import { closed, settle } from "../term.js";
import { unreadableIn, warnOfUnreadable } from "../unreadable.js";
import { keeping } from "./filter.js";
import { columnsNamed, distinctRows } from "./groups.js";
import { allEqual, pairOf } from "./join-keys.js";
import { joined } from "./joins.js";
import { constantsFrame, crossed } from "./pivots.js";
import { combined } from "./sets.js";
import { requireKeys, rowScopeOf } from "./window-options.js";

const REACH = { down: [-Infinity, 0], up: [0, Infinity] } satisfies Record<string, RowFrame>;
const PASSES = { down: ["down"], up: ["up"], downup: ["down", "up"], updown: ["up", "down"] } as const;

function replaced({ context, name: verb }: Step, frame: Frame, given: Syntax): Frame {
  const replacements = expand(context, given);
  if (replacements.kind !== "object") {
    return fail(given.span, "An object of replacements is needed here.", "Write { column: value }.");
  }
  const rows = new RowScope(context, frame);
  context.all(replacements.entries, ({ key, value }) => {
    const name = keyText(context, key ?? fail(value.span, "Nothing can be spread here."));
    const column = rows.column(columnName(name, key!));
    refuseSelfAssignment(rows, name, value);
    const filled = settle(
      firstNonNull([closed(column, key!.span), resolveTerm(rows, value)], { span: value.span, name: verb }),
    );
    rows.assign(name, filled, key!.span);
  });
  return rows.frame;
}

/** A run of nulls has the same count of values up to it as the value before it, so that count groups them. */
function fill(step: Step): Frame {
  const rows = rowScopeOf(step);
  const order = rows.orderFor(step);
  const names = namesOf(selectColumns(step, step.args).filter(({ nullable }) => nullable));
  for (const pass of PASSES[step.oneOf("$direction", ["down", "up", "downup", "updown"]) ?? "down"]) {
    const columns = columnsNamed(rows.frame, names);
    const runs = columns.map((column) => rows.window("count", [column], COUNT, { order, frame: REACH[pass] }));
    columns.forEach((column, i) =>
      rows.assign(column.name, rows.window("anyValue", [column], column, { partition: [runs[i]!] }), column.declaredAt),
    );
  }
  return rows.frame;
}

/** Joins on the named columns, with null matching null. */
function joinedOn(step: Step, left: Frame, right: Frame, names: readonly string[], how: "inner" | "left"): Frame {
  const keys = names.map((name) =>
    pairOf(findColumn(left.columns, name)!, findColumn(right.columns, name)!, step.span, step.name),
  );
  return joined(
    step,
    left,
    { right, keys, condition: keys.length ? allEqual(keys, true) : TRUE },
    keys.length ? how : "cross",
  );
}

/** Every combination, within each group, of the values that the step's columns have. */
function combinations(step: Step, read: () => Frame): Frame {
  const { frame, span } = step;
  const groups = groupColumns(frame);
  const together = step.args.filter((arg) => isCallOf(arg, "nesting"));
  const sets = together.length
    ? step.args.flatMap((arg) =>
        isCallOf(arg, "nesting")
          ? [selectColumns(step, arg.args)]
          : selectColumns(step, [arg]).map((column) => [column]),
      )
    : selectColumns(step, step.args).map((column) => [column]);
  const all = sets.flat();
  if (!all.length) fail(span, "This selects no column.");
  if (new Set(all).size < all.length || except(all, groups).length < all.length) {
    fail(span, "A column can be expanded only once, and not while it is a group.");
  }
  requireKeys(all, step.name, span);
  const distinctOf = (columns: readonly Column[]): Frame => {
    const copy = read();
    return distinctRows({ ...copy, order: [] }, columnsNamed(copy, namesOf([...groups, ...columns])));
  };
  const valuesOf = (columns: readonly Column[]): Frame => {
    const [{ name, type }] = columns as [Column];
    if (columns.length > 1 || type.kind !== "enum") return distinctOf(columns);
    // As in tidyr, every level of a factor counts, whether or not a row has it.
    const levels = constantsFrame(
      name,
      type,
      type.labels.map((label) => literal(label, type)),
    );
    const keys = groups.length ? distinctOf([]) : undefined;
    const perGroup = keys
      ? { ...keys, relation: crossed(keys.relation, levels.relation), columns: [...keys.columns, ...levels.columns] }
      : levels;
    return combined("union", [distinctOf(columns), perGroup], span);
  };
  return sets.map(valuesOf).reduce((left, right) => joinedOn(step, left, right, frame.groups, "inner"));
}

export const missingVerbs: readonly Verb[] = [
  {
    usage: "dropNull(...columns)",
    summary: "Drops the rows with null in any of these columns, or in any at all.",
    keepsColumns: true,
    optional: true,
    picksRows: true,
    apply(step) {
      const columns = (step.args.length ? selectColumns(step, step.args) : step.columns).filter(
        ({ nullable }) => nullable,
      );
      if (!step.args.length) warnOfUnreadable(step, unreadableIn(step.frame));
      return columns.length ? keeping(new RowScope(step.context, step.frame), and(columns.map(isNotNull))) : step.frame;
    },
  },
  {
    usage: "replaceNull(replacements)",
    summary: "Replaces null: { column: value }.",
    keepsColumns: true,
    apply: (step) => replaced(step, step.frame, step.args[0]!),
  },
  {
    usage: "fill(columns, ...others)",
    summary: "Replaces null by the nearest value before it in its group, or after it.",
    options: ["$direction", "$by", "$order"],
    keepsColumns: true,
    apply: fill,
  },
  {
    usage: "expand(columns, ...others)",
    summary: "Every combination of the columns' values. Those in nesting(a, b) combine only as they occur.",
    apply: (step) => combinations(step, sharing(step.frame)),
  },
  {
    usage: "complete(columns, ...others)",
    summary: "Adds a row for each combination that is missing.",
    options: ["$fill"],
    apply(step) {
      const read = sharing(step.frame);
      const all = combinations(step, read);
      const frame = joinedOn(step, all, read(), namesOf(all.columns), "left");
      const replacements = step.options.get("$fill");
      return replacements ? replaced(step, frame, replacements) : frame;
    },
  },
];
