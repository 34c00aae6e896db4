// ClickHouse's own rewrites of a plan, after those that engines share.
import type { Hooks } from "../../plan/hooks.js";
import { rewrite as rewriteSteps } from "../../plan/relation.js";
import { withPositions } from "../rewrites.js";
import { withJoinKey, withoutNullCondition } from "./join-conditions.js";

export const rewrite: Hooks["rewrite"] = (root, emulate) =>
  rewriteSteps(emulate(root), (step) => {
    if (step.kind === "group") return withPositions(step);
    if (step.kind !== "join" || step.how === "cross") return step;
    const join = withoutNullCondition(step);
    return join.how === "inner" ? join : withJoinKey(join);
  });
