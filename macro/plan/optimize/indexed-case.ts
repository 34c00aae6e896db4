// In a filter or a join, a column with a `lower` or `trigrams` index gets the engine's own LOWER, which that index serves.
//
//     WHERE tc_lower(email) = $1
//     WHERE LOWER(email) = $1
//
// This is the one rewrite that can change a row, for letters that the engine maps otherwise than JavaScript does.
// Declaring the index asks for that.
import { type Call, type Expr, mapChildren, partsOf } from "../expr.js";
import { type Relation, rewrite } from "../relation.js";
import type { IndexPart } from "../table.js";
import { originOf } from "./columns.js";

export interface IndexedSpellings {
  readonly lower: Call["spelling"];
  /** For a column with trigrams, on an engine where they do not serve the usual spelling. */
  readonly startsWith?: Call["spelling"];
}

const isCandidate = (expr: Expr): expr is Call =>
  expr.kind === "call" && (expr.fn === "lower" || expr.fn === "startsWith");

/** The forms in which a column of one of these relations is indexed. */
function formsOf(sides: readonly Relation[], column: Expr): IndexPart["form"][] {
  return sides.flatMap((side) => {
    const origin = column.kind === "column" ? originOf(side, column) : undefined;
    const indexes = origin?.scan.source.kind === "table" ? (origin.scan.source.indexes ?? []) : [];
    const own = indexes.flatMap(({ parts }) => parts).filter(({ field }) => field === origin!.field.name);
    return own.flatMap(({ form }) => form ?? []);
  });
}

export function spellAsIndexed(root: Relation, { lower, startsWith }: IndexedSpellings): Relation {
  return rewrite(root, (step) => {
    if (!("condition" in step) || ![...partsOf([step.condition])].some(isCandidate)) return step;
    const sides = "right" in step ? [step.input, step.right] : [step.input];
    const done = new Map<Expr, Expr>();
    const visit = (expr: Expr): Expr => {
      if (isCandidate(expr)) {
        const forms = formsOf(sides, expr.args[0]!);
        if (expr.fn === "lower" && forms.length) return { ...expr, spelling: lower };
        if (startsWith && forms.includes("trigrams")) return { ...expr, spelling: startsWith };
      }
      if (!done.has(expr)) done.set(expr, mapChildren(expr, visit));
      return done.get(expr)!;
    };
    return { ...step, condition: visit(step.condition) };
  });
}
