import { fail, failSilently } from "../../diagnostics/diagnostic.js";
import { isLockable, isLocked, locked } from "../../plan/lock.js";
import type { Verb } from "../step.js";

export const lockVerbs: readonly Verb[] = [
  {
    usage: "lock()",
    summary: "Locks the rows of the chain's own table until the transaction ends.",
    options: ["$mode", "$skipLocked"],
    keepsColumns: true,
    picksRows: true,
    apply(step) {
      const { frame, span } = step;
      const mode = step.oneOf("$mode", ["update", "share"]) ?? "update";
      const skipLocked = step.flag("$skipLocked");
      if (frame.uncertain || frame.incomplete) failSilently();
      if (!isLockable(frame.relation)) {
        fail(
          span,
          "`lock` needs the rows of a declared table, and these are not.",
          "Put it before any summary, window, distinct, set operation, and right or full join.",
        );
      }
      if (isLocked(frame.relation)) fail(span, "These rows are locked already.");
      return { ...frame, relation: locked(frame.relation, frame.order, { mode, skipLocked }) };
    },
  },
];
