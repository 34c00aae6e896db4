// Cuts a plan into selects, as few as give the right rows.
import type { Capabilities, Measure } from "./capabilities.js";
import { correlationOf, mayVary } from "./correlation.js";
import { emulate } from "./emulate.js";
import {
  alwaysAggregates,
  columnsIn,
  conjunctsOf,
  type Expr,
  type Guard,
  mayBeConstant,
  partsOf,
  sameKey,
  type SortKey,
} from "./expr.js";
import { type Addition, hasOnlyFields, obstacle } from "./merge.js";
import { keepNullSides, mayOutliveItsRow } from "./merged-ctes.js";
import { prune } from "./prune.js";
import { changesRowCount, hasHoleInSubquery, multipliesGroups, rawsIn } from "./raw-text.js";
import type * as Plan from "./relation.js";
import { spineOf } from "./relation.js";
import { type Condition, type Cte, type From, type Projection, Select, type SelectTree } from "./select.js";
import { spill } from "./spill.js";
import { mergesSemiJoin } from "./window-faults.js";

/** SQLite joins at most 64 tables in one select, and MySQL 61. */
const MAX_JOINS = 50;
const VOLATILE_SQL = /rand|uuid|nextval|clock_timestamp/i;

const exprsOfKeys = (keys: readonly SortKey[]): Expr[] => keys.map((key) => key.expr);

export function lower(plan: Plan.QueryPlan, engine: Capabilities, measure: Measure): SelectTree {
  const wanted = [...plan.columns, ...exprsOfKeys(plan.order)];
  const pruned = prune(plan.relation, wanted);
  const shared = (root: Plan.Relation): Plan.Relation => emulate(root, engine);
  const relation = spill(engine.emulate?.(pruned, shared) ?? shared(pruned), measure);
  return new Lowering(engine, measure).query({ ...plan, relation });
}

class Lowering {
  private readonly ctes: Cte[] = [];
  private readonly sharedCtes = new Map<Plan.Shared, Cte>();
  /** Set within an optional semi join, whose CTEs are left out with it. */
  private guard: Guard = [];

  constructor(
    private readonly engine: Capabilities,
    private readonly measure: Measure,
  ) {}

  query({ relation, columns, order }: Plan.QueryPlan): SelectTree {
    let select = this.withRowKept(this.relation(relation), columns);
    const { limit, distinctOn, volatile } = select;
    // A select has one ORDER BY, so a limit's must serve the result too.
    const shared = !limit || order.every((key, i) => limit.order[i] && sameKey(key, limit.order[i]));
    const sortsVolatile = columnsIn(exprsOfKeys(order)).some(({ id }) => volatile.has(id));
    if (order.length && (!shared || distinctOn || sortsVolatile)) select = this.cut(select);
    // Only a CTE can select a column that the result lacks.
    if (select.rowChanging.some(({ id }) => !columns.some((column) => column.id === id))) select = this.cut(select);
    return { ctes: this.ctes, select, columns, order };
  }

  /** A summary of all rows is one row only while an aggregate is selected, and the printer adds one only to a CTE. */
  private withRowKept(select: Select, columns: readonly Expr[]): Select {
    if (select.groupBy?.length !== 0) return select;
    return columns.some((column) => alwaysAggregates(select.inline(column))) ? select : this.cut(select);
  }

  private addCte(cte: Omit<Cte, "guard">): Cte {
    const added = { ...cte, materialized: cte.materialized && !this.engine.repeatsSubqueries, guard: this.guard };
    this.ctes.push(added);
    return added;
  }

  /** Makes sure that each reading of `source` gives the same rows. */
  private readAgain(source: From["source"]): void {
    if (this.engine.repeatsSubqueries && "body" in source) source.materialized ||= mayVary(source);
  }

  private reading(from: From, ids: Iterable<number>): Select {
    const owners = new Map<number, From>();
    for (const id of ids) owners.set(id, from);
    return new Select(from, owners);
  }

  private close(select: Select, limitsCopies = false): Cte {
    // Engines merge a plain CTE back into its reader. One such merge is harmless; a run of them is exponential.
    const inherited = select.froms.some(({ source }) => "body" in source && source.limitsCopies);
    const materialized = (limitsCopies && inherited) || select.volatile.size > 0 || select.joins.length >= MAX_JOINS;
    return this.addCte({ body: select, materialized, limitsCopies: !materialized && (limitsCopies || inherited) });
  }

  private cut(select: Select, limitsCopies = false): Select {
    return this.reading({ source: this.close(select, limitsCopies) }, [
      ...select.owners.keys(),
      ...select.definitions.keys(),
    ]);
  }

  private admit(select: Select, addition: Addition): Select {
    const reason = obstacle(select, addition, this.engine, this.measure);
    return reason ? this.cut(select, reason === "copies") : select;
  }

  private relation(relation: Plan.Relation): Select {
    const { base, steps } = spineOf(relation);
    return steps.reduce((select, step) => this.step(select, step), this.base(base));
  }

  private base(base: Plan.Base): Select {
    if (base.kind === "scan") {
      // Given rows have no index, and materialized the engine can build one.
      const source =
        base.source.kind === "table" ? base : this.addCte({ body: base, materialized: base.source.kind === "inline" });
      return this.reading(
        { source },
        base.fields.map(({ column }) => column.id),
      );
    }
    const ids = base.columns.map(({ id }) => id);
    if (base.kind === "combine") {
      const arms = base.arms.map((arm) => this.arm(arm));
      const materialized = !!this.engine.losesFiltersInUnions && arms.some(({ select }) => select.hasRightOrFullJoin);
      return this.reading({ source: this.addCte({ body: { ...base, arms }, materialized }) }, ids);
    }
    const { shared } = base;
    if (this.sharedCtes.has(shared)) this.readAgain(this.sharedCtes.get(shared)!);
    else {
      this.sharedCtes.set(
        shared,
        this.within([], () => this.close(this.relation(shared.relation))),
      );
    }
    const renames = new Map(ids.map((id, i) => [id, shared.columns[i]!]));
    return this.reading({ source: this.sharedCtes.get(shared)!, renames }, ids);
  }

  private within<T>(guard: Guard, work: () => T): T {
    const outer = this.guard;
    this.guard = guard;
    const result = work();
    this.guard = outer;
    return result;
  }

  private arm({ relation, columns }: Plan.Shared): Projection {
    return { select: this.admit(this.withRowKept(this.relation(relation), columns), { clause: "window" }), columns };
  }

  private step(select: Select, step: Plan.Step): Select {
    switch (step.kind) {
      case "extend":
        return this.extend(select, step);
      case "filter":
        return this.filter(select, step);
      case "group":
        return this.group(select, step);
      case "limit":
        return this.limit(select, step);
      case "firstPerKey":
        return this.firstPerKey(select, step);
      case "join":
        return this.join(select, step);
      case "match":
        return this.match(select, step);
    }
  }

  private extend(current: Select, { column, expr, pinned }: Plan.Extend): Select {
    const parts = [...partsOf([expr])];
    const raw = parts.filter((part) => part.kind === "raw");
    const volatile =
      raw.some(({ texts }) => VOLATILE_SQL.test(texts.join())) ||
      parts.some((part) => part.kind === "call" && part.fn === "random");
    const windowed = volatile || raw.length > 0 || parts.some((part) => part.kind === "window");
    const admitted =
      expr.kind === "column"
        ? current
        : this.admit(current, { clause: windowed ? "window" : "output", computes: [expr] });
    const select = windowed && this.engine.miscomputesWindows ? this.safeForWindows(admitted) : admitted;
    const reads = (marked: Set<number>): boolean => parts.some((part) => part.kind === "column" && marked.has(part.id));
    if (windowed || reads(select.windowed)) select.windowed.add(column.id);
    if (volatile || reads(select.volatile)) select.volatile.add(column.id);
    if (pinned || volatile || raw.length || reads(select.pinned)) select.pinned.add(column.id);
    if (changesRowCount(expr)) select.rowChanging.push(column);
    select.definitions.set(column.id, select.inline(expr));
    return select;
  }

  private safeForWindows(select: Select): Select {
    if (!mergesSemiJoin(select)) {
      // A window takes a merged constant for its value even in the rows where an outer join has made it null.
      keepNullSides(select, () => true);
      return select;
    }
    const reader = this.cut(select);
    (reader.from.source as Cte).materialized = true;
    return reader;
  }

  private conditions(select: Select, condition: Expr, guard: Guard): Condition[] {
    return conjunctsOf(condition).map((part) => ({ expr: select.inline(part), guard }));
  }

  private filter(current: Select, { condition, guard }: Plan.Filter): Select {
    const raw = [...partsOf([condition])].some((part) => part.kind === "raw");
    const select = this.admit(current, { clause: raw ? "where" : "having", computes: [condition] });
    select.hasRawCondition ||= raw;
    // After a plain DISTINCT a condition reads only keys, so it may as well come before.
    const before = !select.groupBy || (!select.aggregates && select.groupBy.length > 0);
    (before ? select.where : select.having).push(...this.conditions(select, condition, guard));
    return select;
  }

  private group(current: Select, { keys, aggregates }: Plan.Group): Select {
    let select = this.admit(current, { clause: "group", keys, computes: aggregates.map(({ expr }) => expr) });
    const isComputed = (key: Expr): boolean => select.inline(key).kind !== "column";
    // Postgres does not recognize a computed key within a subquery.
    const isInSubquery = rawsIn(aggregates.map(({ expr }) => expr)).some(hasHoleInSubquery);
    const fits = (key: Expr): boolean =>
      this.engine.groupsByExpression && !isInSubquery && !mayBeConstant(select.inline(key));
    if (keys.some((key) => isComputed(key) && !fits(key))) select = this.cut(select);
    select.groupBy = keys.map((key) => select.inline(key));
    select.aggregates = aggregates.length > 0;
    // An engine recognizes a computed key when it is repeated whole, but not always inside a larger expression.
    for (const key of keys.filter(isComputed)) select.pinned.add(key.id);
    for (const { column, expr } of aggregates) {
      select.definitions.set(column.id, select.inline(expr));
      if (multipliesGroups(expr)) select.rowChanging.push(column);
    }
    return select;
  }

  private limit(current: Select, { order, count, offset, guard }: Plan.Limit): Select {
    let select = this.admit(current, { clause: "limit" });
    // DISTINCT ON has the ORDER BY for itself.
    if (select.distinctOn) select = this.cut(select);
    select.limit = { order, count, offset, guard };
    return select;
  }

  private firstPerKey(current: Select, { keys, order }: Plan.FirstPerKey): Select {
    let select = this.admit(current, { clause: "distinctOn", keys: [...keys, ...exprsOfKeys(order)] });
    if (keys.some((key) => select.inline(key).kind !== "column")) select = this.cut(select);
    select.distinctOn = { keys: keys.map((key) => select.inline(key)), order };
    return select;
  }

  private join(current: Select, { how, right: rightPlan, condition }: Plan.Join): Select {
    const addition: Addition = { clause: "from", computes: [condition] };
    let left = this.admit(current, addition);
    const leftIsNullSide = how === "right" || how === "full";
    if (left.joins.length >= MAX_JOINS || (leftIsNullSide && (left.where.length || !hasOnlyFields(left)))) {
      left = this.cut(left);
    }
    let right = this.admit(this.relation(rightPlan), addition);
    const rightIsNullSide = how === "left" || how === "full";
    const filtersInOn =
      how === "left" && !this.engine.takesNullInOnForTrue && right.where.every((each) => "expr" in each);
    if (right.joins.length || (rightIsNullSide && (!hasOnlyFields(right) || (right.where.length && !filtersInOn)))) {
      right = this.cut(right);
    }
    for (const [id, from] of right.owners) left.owners.set(id, from);
    for (const [id, definition] of right.definitions) left.definitions.set(id, definition);
    for (const id of right.pinned) left.pinned.add(id);
    const on = how === "cross" ? [] : this.conditions(left, condition, []);
    (filtersInOn ? on : left.where).push(...right.where);
    left.joins.push({ how, from: right.from, on });
    if (this.engine.losesNullOfMergedValues) keepNullSides(left, mayOutliveItsRow);
    return left;
  }

  private match(current: Select, { right, condition, negated, guard }: Plan.Match): Select {
    const addition: Addition = { clause: "where", computes: [condition] };
    const select = this.admit(current, addition);
    const { repeatsSubqueries } = this.engine;
    const exists = this.within([...this.guard, ...guard], () => {
      const inner = this.admit(this.relation(right), addition);
      // DuckDB cannot correlate a subquery that has a right or full join.
      return inner.hasRightOrFullJoin || (repeatsSubqueries && inner.joins.length) ? this.cut(inner) : inner;
    });
    exists.where.push(...this.conditions(exists, select.inline(condition), []));
    if (repeatsSubqueries && !correlationOf(exists).keys) for (const { source } of select.froms) this.readAgain(source);
    select.where.push({ exists, negated, guard });
    return select;
  }
}
