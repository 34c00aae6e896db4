import { contains, fail } from "../../diagnostics/diagnostic.js";
import type { Verb } from "../step.js";

export const whenVerbs: readonly Verb[] = [
  {
    usage: "when(condition, step, ...others)",
    summary: "Steps that happen only if a value from JavaScript is truthy.",
    keepsColumns: true,
    optional: true,
    picksRows: true,
    apply({ context, frame, args: [condition, ...steps], call, span }) {
      if (condition!.kind !== "value") {
        const hint = "Write when(!!value, ...) or when(!!(a > b), ...). For a condition on the rows, use filter.";
        fail(condition!.span, "`when` takes one value from JavaScript as its condition.", hint);
      }
      const outer = context.guard;
      try {
        return context.parameters.optionally(condition!, call.through ? undefined : span, (slot) => {
          context.guard = [...outer, { slot, is: 1, of: 2 }];
          return context.grammar.steps(context, frame, steps);
        });
      } finally {
        context.guard = outer;
      }
    },
  },
  {
    usage: "showQuery()",
    summary: "Prints the SQL so far during the build, and changes nothing.",
    keepsColumns: true,
    optional: true,
    picksRows: true,
    apply({ context, frame, span, call }) {
      // A chain that is a source prints in its own build.
      const isOwn = !context.trail.length && (call.through !== undefined || contains(context.root, span));
      if (isOwn) context.shown.push({ span, plan: frame });
      return frame;
    },
  },
];
