// Proves that no two rows of a relation agree on some columns. What it cannot prove counts as not unique.
import { type Column, columnsIn, conjunctsOf, type Expr, partsOf } from "./expr.js";
import { type Base, type Extend, type Join, type Relation, type Scan, spineOf, type Step } from "./relation.js";

export interface Assumptions {
  /** Rows with a null in one of the columns do not count, as for the keys of a join. By default, null equals null. */
  readonly skipNulls?: boolean;
  /** Whose declared keys to believe. By default, only a table's. Not every engine enforces them. */
  readonly trusts?: (scan: Scan) => boolean;
}

/** Column ids on which no two rows agree, unless one of `nullable` is null in them. */
interface Key {
  readonly ids: readonly number[];
  readonly nullable: readonly number[];
}

/** Each join multiplies the keys. */
const MAX_KEYS = 32;

const idsOf = (columns: readonly Column[]): number[] => columns.map(({ id }) => id);
const strictKey = (columns: readonly Column[]): Key => ({ ids: idsOf(columns), nullable: [] });

const isRepeatable = (expr: Expr): boolean =>
  [...partsOf([expr])].every((part) => part.kind !== "raw" && !(part.kind === "call" && part.fn === "random"));

/** The two sides of each `==` that the condition requires. Timestamps can be equal and yet be stored as two. */
function equalities(condition: Expr): [Expr, Expr][] {
  return conjunctsOf(condition).flatMap((part): [Expr, Expr][] => {
    if (part.kind !== "call" || part.fn !== "equal" || !isRepeatable(part)) return [];
    const [a, b] = part.args as [Expr, Expr];
    if (a.type.kind === "timestamp") return [];
    return [
      [a, b],
      [b, a],
    ];
  });
}

/** What is known of a relation's rows. */
class Facts {
  keys: Key[] = [];
  readonly columns = new Set<number>();
  /** Columns that have one value in all rows. */
  readonly fixed = new Set<number>();
  readonly nonNull = new Set<number>();
  /** The columns that each is equal to in every row. */
  private readonly twins = new Map<number, number[]>();

  equate(a: number, b: number): void {
    this.twins.set(a, [...(this.twins.get(a) ?? []), b]);
    this.twins.set(b, [...(this.twins.get(b) ?? []), a]);
  }

  withTwins(ids: Iterable<number>): Set<number> {
    const all = new Set(ids);
    for (const id of all) for (const twin of this.twins.get(id) ?? []) all.add(twin);
    return all;
  }

  /** The keys, without the columns that are fixed. */
  shortKeys(): Key[] {
    const [fixed, nonNull] = [this.withTwins(this.fixed), this.withTwins(this.nonNull)];
    return this.keys.map(({ ids, nullable }) => ({
      ids: ids.filter((id) => !fixed.has(id)),
      nullable: nullable.filter((id) => !nonNull.has(id)),
    }));
  }

  areUnique(given: readonly number[], nonNull: readonly number[]): boolean {
    const [known, present] = [this.withTwins(given), this.withTwins(nonNull)];
    return this.shortKeys().some(
      ({ ids, nullable }) => ids.every((id) => known.has(id)) && nullable.every((id) => present.has(id)),
    );
  }

  /** Whether a row from elsewhere can meet the condition with at most one of these rows. */
  matchesOnce(condition: Expr): boolean {
    const isOutside = (expr: Expr): boolean => !columnsIn([expr]).some(({ id }) => this.columns.has(id));
    const ids = equalities(condition).flatMap(([a, b]) => (a.kind === "column" && isOutside(b) ? [a.id] : []));
    return this.areUnique(ids, ids);
  }

  learn(condition: Expr): void {
    for (const part of conjunctsOf(condition)) {
      if (part.kind === "call" && part.fn === "isNotNull" && part.args[0]!.kind === "column") {
        this.nonNull.add(part.args[0]!.id);
      }
    }
    for (const [a, b] of equalities(condition)) {
      if (a.kind !== "column") continue;
      this.nonNull.add(a.id);
      if (b.kind === "column") this.equate(a.id, b.id);
      else if (!columnsIn([b]).length) this.fixed.add(a.id);
    }
  }

  /** Takes in one side of a join. Nulls for a missing row spoil all that is known of its values but their twins. */
  include(side: Facts, mayBeMissing: boolean): void {
    for (const id of side.columns) this.columns.add(id);
    for (const [id, twins] of side.twins) this.twins.set(id, twins);
    if (mayBeMissing) return;
    for (const id of side.fixed) this.fixed.add(id);
    for (const id of side.nonNull) this.nonNull.add(id);
  }
}

/** Text that is unique in lower case is unique as it stands too. */
function keysOfScan({ source, fields }: Scan): Key[] {
  const indexes = source.kind === "table" ? (source.indexes ?? []).filter(({ unique }) => unique) : [];
  const keys = [
    fields.filter(({ primaryKey }) => primaryKey),
    ...indexes.map(({ parts }) => fields.filter(({ name }) => parts.some(({ field }) => field === name))),
  ];
  return keys
    .filter((key) => key.length)
    .map((key) => key.map(({ column }) => column))
    .map((key) => ({ ids: idsOf(key), nullable: idsOf(key.filter(({ nullable }) => nullable)) }));
}

function addColumn(facts: Facts, { column, expr }: Extend): void {
  facts.columns.add(column.id);
  if (expr.kind === "column") facts.equate(column.id, expr.id);
  if (expr.kind === "literal" || expr.kind === "parameter") facts.fixed.add(column.id);
  if (expr.kind === "window" && expr.fn === "rowNumber") {
    const partition = expr.partition.filter((part) => part.kind === "column");
    if (partition.length === expr.partition.length) facts.keys.push(strictKey([...partition, column]));
  }
}

function joinedFacts(left: Facts, right: Facts, { how, condition }: Join): Facts {
  const facts = new Facts();
  const mayLackLeft = how === "right" || how === "full";
  const mayLackRight = how === "left" || how === "full";
  facts.include(left, mayLackLeft);
  facts.include(right, mayLackRight);
  if (how === "full") return facts;
  const [leftKeys, rightKeys] = [left.shortKeys(), right.shortKeys()];
  if (!mayLackLeft && right.matchesOnce(condition)) facts.keys.push(...leftKeys);
  if (!mayLackRight && left.matchesOnce(condition)) facts.keys.push(...rightKeys);
  for (const a of leftKeys) {
    for (const b of rightKeys) facts.keys.push({ ids: [...a.ids, ...b.ids], nullable: [...a.nullable, ...b.nullable] });
  }
  facts.keys = facts.keys.slice(0, MAX_KEYS);
  if (how === "inner") facts.learn(condition);
  return facts;
}

function factsOfColumns(columns: readonly Column[]): Facts {
  const facts = new Facts();
  for (const { id } of columns) facts.columns.add(id);
  return facts;
}

class Prover {
  private readonly sharedFacts = new Map<Relation, Facts>();

  constructor(private readonly trusts = (scan: Scan): boolean => scan.source.kind === "table") {}

  factsOf(relation: Relation): Facts {
    const { base, steps } = spineOf(relation);
    return steps.reduce((facts, step) => this.after(facts, step), this.ofBase(base));
  }

  private ofBase(base: Base): Facts {
    const columns = base.kind === "scan" ? base.fields.map(({ column }) => column) : base.columns;
    const facts = factsOfColumns(columns);
    if (base.kind === "scan" && this.trusts(base)) facts.keys = keysOfScan(base);
    if (base.kind === "combine" && base.operator !== "unionAll" && base.operator !== "recursion") {
      facts.keys = [strictKey(columns)];
    }
    if (base.kind !== "reuse") return facts;

    const { relation, columns: offered } = base.shared;
    if (!this.sharedFacts.has(relation)) this.sharedFacts.set(relation, this.factsOf(relation));
    const inner = this.sharedFacts.get(relation)!;
    const copyOf = (id: number): number | undefined => {
      const twins = inner.withTwins([id]);
      return columns[offered.findIndex((column) => twins.has(column.id))]?.id;
    };
    for (const key of inner.shortKeys()) {
      const [ids, nullable] = [key.ids.map(copyOf), key.nullable.map(copyOf)];
      if (![...ids, ...nullable].includes(undefined)) facts.keys.push({ ids, nullable } as Key);
    }
    offered.forEach(({ id }, i) => facts.equate(columns[i]!.id, copyOf(id)!));
    return facts;
  }

  private after(facts: Facts, step: Step): Facts {
    switch (step.kind) {
      case "extend":
        addColumn(facts, step);
        return facts;
      case "filter":
        if (!step.guard.length) facts.learn(step.condition);
        return facts;
      case "match":
        return facts;
      case "limit":
        if (!step.guard.length && step.count?.kind === "literal" && Number(step.count.value) <= 1) {
          facts.keys.push(strictKey([]));
        }
        return facts;
      case "group":
        // Its keys repeat, and what a filter has fixed is null in a total.
        if (step.totals) return factsOfColumns(step.aggregates.map(({ column }) => column));
        for (const { column } of step.aggregates) facts.columns.add(column.id);
        facts.keys.push(strictKey(step.keys));
        return facts;
      case "firstPerKey":
        facts.keys.push(strictKey(step.keys));
        return facts;
      case "unnest":
        facts.columns.add(step.item.id).add(step.position.id);
        facts.keys = facts.keys.map((key) => ({ ...key, ids: [...key.ids, step.position.id] }));
        return facts;
      case "join":
        return joinedFacts(facts, this.factsOf(step.right), step);
    }
  }
}

/**
 * Whether no two rows agree on all of `columns`. With no columns, that is whether there is at most one row.
 *
 * @example
 * isUnique(frame.relation, [id]); // after filters, and after joins to the key of another table
 */
export function isUnique(relation: Relation, columns: readonly Column[], assumptions: Assumptions = {}): boolean {
  const present = columns.filter(({ nullable }) => !nullable || assumptions.skipNulls);
  return new Prover(assumptions.trusts).factsOf(relation).areUnique(idsOf(columns), idsOf(present));
}

/** Whether each row of a join's other side meets `condition` with at most one row of `relation`. */
export const matchesAtMostOne = (relation: Relation, condition: Expr, { trusts }: Assumptions = {}): boolean =>
  new Prover(trusts).factsOf(relation).matchesOnce(condition);
