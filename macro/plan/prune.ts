// Drops the columns that nothing reads, and decides which shared plans become a CTE of their own.
import { freshCopy } from "./build.js";
import { type Column, columnsIn, type Expr, mapColumns, partsOf, subqueriesIn } from "./expr.js";
import { changesRowCount, multipliesGroups } from "./raw-text.js";
import {
  type Base,
  exprsOf,
  extend,
  mapExprs,
  mapInnerRelations,
  type Relation,
  type Reuse,
  type Shared,
  spineOf,
  stack,
  type Step,
} from "./relation.js";

/** Up to this many parts, a plain filtered table is read again at each use, so that each can use its indexes. */
const MAX_REPEATED_PARTS = 60;

function countUses(relation: Relation, uses: Map<Shared, number>): void {
  const { base, steps } = spineOf(relation);
  for (const step of steps) if ("right" in step) countUses(step.right, uses);
  for (const step of steps) for (const { query } of subqueriesIn(exprsOf(step))) countUses(query.relation, uses);
  if (base.kind === "combine") for (const arm of base.arms) countUses(arm.relation, uses);
  if (base.kind !== "reuse") return;
  uses.set(base.shared, (uses.get(base.shared) ?? 0) + 1);
  if (uses.get(base.shared) === 1) countUses(base.shared.relation, uses);
}

function isCheap(relation: Relation): boolean {
  const { base, steps } = spineOf(relation);
  if (base.kind !== "scan" || base.source.kind !== "table") return false;
  if (!steps.every((step) => step.kind === "filter" || step.kind === "extend")) return false;
  const computed = steps.flatMap(exprsOf).filter((expr) => expr.kind !== "column");
  const parts = [...partsOf(computed)];
  return parts.length <= MAX_REPEATED_PARTS && !parts.some(({ kind }) => ["window", "raw", "subquery"].includes(kind));
}

/** A copy of a cheap plan under new ids, so that it can stand in one select beside itself. */
function renumbered({ relation, columns }: Shared): Shared {
  const ids = new Map<number, number>();
  const renew = (column: Column): Column => {
    if (!ids.has(column.id)) ids.set(column.id, freshCopy(column).id);
    return { ...column, id: ids.get(column.id)! };
  };
  const { base, steps } = spineOf(relation);
  const scan =
    base.kind === "scan"
      ? { ...base, fields: base.fields.map((each) => ({ ...each, column: renew(each.column) })) }
      : base;
  const copies = steps.map((step) => {
    const copy = mapExprs(step, (expr) => mapColumns(expr, renew));
    return copy.kind === "extend" ? { ...copy, column: renew(copy.column) } : copy;
  });
  return { relation: stack(scan, copies), columns: columns.map(renew) };
}

export function prune(root: Relation, wanted: readonly Expr[]): Relation {
  const uses = new Map<Shared, number>();
  const pruned = new Map<Shared, Shared>();
  countUses(root, uses);

  function visit(relation: Relation, reads: readonly Expr[], needed = new Set<number>()): Relation {
    const need = (exprs: readonly Expr[]): void => columnsIn(exprs).forEach(({ id }) => needed.add(id));
    need(reads);
    const { base, steps } = spineOf(relation);
    const kept: Step[] = [];
    for (let step of steps.reverse()) {
      if (step.kind === "extend" && !needed.has(step.column.id) && !changesRowCount(step.expr)) continue;
      if (step.kind === "group") {
        const aggregates = step.aggregates.filter(
          ({ column, expr }) => needed.has(column.id) || multipliesGroups(expr),
        );
        step = { ...step, aggregates };
      }
      if (step.kind === "filter" && step.input.kind === "extend") {
        step = { ...step, isOnlyReader: !needed.has(step.input.column.id) };
      }
      need(exprsOf(step));
      if (step.kind === "join" && step.sides) {
        const [left, right] = step.sides.map((side) => side.filter(({ id }) => needed.has(id)));
        step = { ...step, sides: [left!, right!] };
      }
      if ("right" in step) step = { ...step, right: visit(step.right, [], needed) };
      kept.push(mapInnerRelations(step, (query) => visit(query.relation, query.value ? [query.value] : [])));
    }
    return stack(visitBase(base, needed), kept.reverse());
  }

  function visitBase(base: Base, needed: Set<number>): Relation {
    if (base.kind === "scan") return base;
    if (base.kind === "reuse") return visitReuse(base, needed);
    // Every column takes part in removing duplicates.
    const keep = (_: Column, i: number): boolean => base.operator !== "unionAll" || needed.has(base.columns[i]!.id);
    const arms = base.arms.map(({ relation, columns }) => {
      const kept = columns.filter(keep);
      return { relation: visit(relation, kept), columns: kept };
    });
    return { ...base, arms, columns: base.columns.filter(keep) };
  }

  function visitReuse(reuse: Reuse, needed: Set<number>): Relation {
    const { shared, columns } = reuse;
    const aliased = (relation: Relation, inner: readonly Column[]): Relation =>
      columns.reduce(
        (input, column, i) => (needed.has(column.id) ? extend(input, column, inner[i]!) : input),
        relation,
      );
    const readIn = (inner: readonly Column[]): Column[] => inner.filter((_, i) => needed.has(columns[i]!.id));
    if (uses.get(shared) === 1 && !shared.isReadOnce) {
      return aliased(visit(shared.relation, readIn(shared.columns)), shared.columns);
    }
    if (!pruned.has(shared)) pruned.set(shared, { ...shared, relation: visit(shared.relation, shared.columns) });
    const once = pruned.get(shared)!;
    if (shared.isReadOnce || !isCheap(once.relation)) return { ...reuse, shared: once };
    const copy = renumbered(once);
    return aliased(visit(copy.relation, readIn(copy.columns)), copy.columns);
  }

  return visit(root, wanted);
}
