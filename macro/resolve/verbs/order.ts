import { ascending, integer } from "../../plan/build.js";
import type { Expr, Guard } from "../../plan/expr.js";
import { takingLock } from "../../plan/lock.js";
import { expectAmount } from "../expect.js";
import { type Frame, groupColumns } from "../frame.js";
import { RowScope } from "../scope.js";
import { followedBy, sortKeys } from "../sort-keys.js";
import type { Verb } from "../step.js";
import { picked } from "./filter.js";
import { sorterIn } from "./window-options.js";

/** As in R. */
const DEFAULT_HEAD = 6;

export const limited = (frame: Frame, count?: Expr, offset?: Expr, guard: Guard = []): Frame => ({
  ...frame,
  relation: takingLock({ kind: "limit", input: frame.relation, order: frame.order, count, offset, guard }),
});

export const orderVerbs: readonly Verb[] = [
  {
    usage: "arrange(...keys)",
    summary: "Sets the order, with nulls last. The earlier order breaks ties.",
    options: ["$byGroup"],
    keepsColumns: true,
    optional: true,
    picksRows: true,
    apply(step) {
      const { context, frame } = step;
      const { guard } = context;
      const groups = step.flag("$byGroup") ? groupColumns(frame) : [];
      const rows = new RowScope(context, frame, { partition: groups });
      const keys = [...groups.map(ascending), ...sortKeys(sorterIn(rows, step.name), step.args)];
      const own = guard.length
        ? keys.map((key) => ({ ...key, guard: [...guard, ...key.guard], optional: true }))
        : keys;
      return { ...rows.frame, order: followedBy(own, frame.order) };
    },
  },
  {
    usage: "head(n?)",
    summary: "The first n rows, whatever the groups. n may be Infinity, to only skip rows.",
    options: ["$offset"],
    keepsColumns: true,
    optional: true,
    picksRows: true,
    apply({ context, frame, args: [given], options, name }) {
      const isAll = given?.kind === "name" && given.name === "Infinity";
      const count = isAll ? undefined : given ? expectAmount(context, given, "count", name) : integer(DEFAULT_HEAD);
      const skipped = options.get("$offset");
      const offset = skipped && expectAmount(context, skipped, "count", "$offset");
      if (!count && !offset) return frame;
      return picked(limited(frame, count, offset, context.guard), context.guard.length > 0);
    },
  },
];
