// tidyr's verbs for missing values and missing rows.
import { fail } from "../../diagnostics/diagnostic.js";
import { and, COUNT, isNotNull } from "../../plan/build.js";
import type { RowFrame } from "../../plan/expr.js";
import { columnName, type Syntax } from "../../read/syntax.js";
import { expand, keyText } from "../expand.js";
import { resolveTerm } from "../expression.js";
import { type Frame, namesOf } from "../frame.js";
import { firstNonNull } from "../functions/logic.js";
import { RowScope } from "../scope.js";
import { selectColumns } from "../selectors.js";
import { refuseSelfAssignment } from "../self-reference.js";
import type { Step, Verb } from "../step.js";
import { closed, settle } from "../term.js";
import { unreadableIn, warnOfUnreadable } from "../unreadable.js";
import { completed, expanded } from "./combinations.js";
import { keeping } from "./filter.js";
import { columnsNamed } from "./groups.js";
import { rowScopeOf } from "./window-options.js";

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
    summary:
      "Every combination of the columns' values, or of { column: list }. Those in nesting(a, b) combine only as they occur.",
    apply: expanded,
  },
  {
    usage: "complete(columns, ...others)",
    summary: "Adds a row for each combination that is missing. It takes what expand does.",
    options: ["$fill"],
    apply(step) {
      const frame = completed(step);
      const replacements = step.options.get("$fill");
      return replacements ? replaced(step, frame, replacements) : frame;
    },
  },
];
