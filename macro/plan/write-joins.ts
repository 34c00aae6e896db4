// Reshapes the inner joins before an update or a remove, as a write touches each row of its table once.
import { and, columnFor, COUNT, guarded, integer, isNull, or, test, text, totalTest, TRUE, windowOf } from "./build.js";
import { type Aggregate, type Column, columnsIn, conjunctsOf, type Expr, type Guard } from "./expr.js";
import { lockedForWrite } from "./lock.js";
import { columnsOf, Extender, exprsOf, filter, type Relation, spineOf, stack, type Step } from "./relation.js";
import { isUnique, matchesAtMostOne } from "./unique.js";

export const SEVERAL_MATCHES = "A row to update has several matches. Keep one with distinct, or summarize them.";

export const hasJoin = (rows: Relation): boolean => spineOf(rows).steps.some(({ kind }) => kind === "join");

/** Tells whether expressions read what the joins of `rows` brought, or anything that was computed from that. */
export function readerOfJoined(rows: Relation): (exprs: readonly Expr[]) => boolean {
  const joined = new Set<number>();
  const reads = (exprs: readonly Expr[]): boolean => columnsIn(exprs).some(({ id }) => joined.has(id));
  for (const step of spineOf(rows).steps) {
    if (step.kind === "join") for (const { id } of columnsOf(step.right)) joined.add(id);
    if (step.kind === "extend" && reads([step.expr])) joined.add(step.column.id);
  }
  return reads;
}

/** The condition where the guard holds, and true elsewhere. */
const whereGuarded = (guard: Guard, condition: Expr): Expr =>
  guard.length ? totalTest("isNotTrue", guarded(guard, totalTest("isNotTrue", condition))) : condition;

/** The same rows of the table, each once, by a semi join. Gives nothing if more than filters read the other sides. */
export function asSemiJoin(rows: Relation): Relation | undefined {
  const { base, steps } = spineOf(rows);
  const readsJoined = readerOfJoined(rows);
  const own: Step[] = [];
  const conditions: Expr[] = [];
  let others: Relation | undefined;
  for (const step of steps) {
    if (step.kind === "join") {
      others = others ? { kind: "join", how: "cross", input: others, right: step.right, condition: TRUE } : step.right;
      conditions.push(step.condition);
    } else if (step.kind === "filter") {
      for (const part of conjunctsOf(step.condition)) {
        if (readsJoined([part])) conditions.push(whereGuarded(step.guard, part));
        else own.push({ ...step, condition: part });
      }
    } else if (readsJoined(exprsOf(step))) return undefined;
    else own.push(step);
  }
  const input = stack(base, own);
  return others
    ? { kind: "match", negated: false, input, right: others, condition: and(conditions), guard: [] }
    : input;
}

/** The same rows, with the filters after the joins, so that one UPDATE … FROM can hold them all. */
export function withJoinsFirst(rows: Relation): Relation {
  const { base, steps } = spineOf(rows);
  const isTest = ({ kind }: Step): boolean => kind === "filter" || kind === "match";
  return stack(base, [...steps.filter((step) => !isTest(step)), ...steps.filter(isTest)]);
}

/** `rows`, or a failure of the statement if two of them have one key. Null equals nothing. */
export function withoutRepeats(rows: Relation, keys: readonly Column[], message: string): Relation {
  if (isUnique(rows, keys, { skipNulls: true })) return rows;
  const counted = new Extender(rows);
  const count = counted.add("repeats", windowOf("countRows", [], COUNT, { partition: keys }));
  const isAlone = or([test("equal", count, integer(1)), ...keys.filter(({ nullable }) => nullable).map(isNull)]);
  return filter(counted.relation, test("assert", isAlone, text(message)));
}

/** The joined rows, with columns that tell which row of the table each stands for. */
function identified(joined: Relation, key: readonly Column[]): { input: Relation; keys: readonly Column[] } {
  if (key.length) return { input: lockedForWrite(joined), keys: key };
  const { base, steps } = spineOf(joined);
  const firstJoin = steps.findIndex(({ kind }) => kind === "join");
  const numbered = new Extender(stack(base, steps.slice(0, firstJoin)));
  const number = numbered.add("row_number", windowOf("rowNumber", [], COUNT, { partition: [] }));
  return { input: stack(numbered.relation, steps.slice(firstJoin)), keys: [number] };
}

/**
 * `rows`, or a failure of the statement if a row of the table stands twice in `joined`. Engines would take any one of
 * its matches. `key` is the table's primary key, if it has one.
 */
export function withSingleMatches(rows: Relation, joined: Relation, key: readonly Column[]): Relation {
  const { steps } = spineOf(joined);
  if (steps.every((step) => step.kind !== "join" || matchesAtMostOne(step.right, step.condition))) return rows;
  if (key.length && isUnique(joined, key)) return rows;
  const expr: Aggregate = { kind: "aggregate", fn: "countRows", args: [], order: [], ...COUNT };
  const column = columnFor("matches", expr);
  const counted: Relation = { kind: "group", ...identified(joined, key), aggregates: [{ column, expr }] };
  const isSingle = test("assert", test("equal", column, integer(1)), text(SEVERAL_MATCHES));
  const faults = filter(counted, test("not", isSingle));
  return { kind: "match", negated: true, input: rows, right: faults, condition: TRUE, guard: [] };
}
