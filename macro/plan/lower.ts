// Puts the steps of a plan into selects, as few as give the right rows. merge.ts says where a new one has to start.
import type { Measure } from "./capabilities.js";
import { conjunctsOf, type Expr, type Guard, type InnerQuery, partsOf, type SortKey, subqueriesIn } from "./expr.js";
import type { Engine } from "./hooks.js";
import { type Cut, cutBefore, MAX_JOINS } from "./merge.js";
import { prepare, type Use } from "./prepare.js";
import { changesRowCount, multipliesGroups } from "./raw-text.js";
import type * as Plan from "./relation.js";
import { columnsOf, exprsOf, spineOf } from "./relation.js";
import {
  type Addition,
  type Condition,
  type Cte,
  type From,
  type Projection,
  Select,
  type SelectTree,
} from "./select.js";
import { readsOuter } from "./subqueries/push-keys.js";

const VOLATILE_SQL = /rand|uuid|nextval|clock_timestamp/i;

const exprsOfKeys = (keys: readonly SortKey[]): Expr[] => keys.map((key) => key.expr);

export function lower(plan: Plan.QueryPlan, engine: Engine, measure: Measure, use: Use = "read"): SelectTree {
  const tree = new Lowering(engine, measure).query(prepare(plan, engine, measure, use));
  engine.hooks.finish?.(tree);
  return tree;
}

class Lowering {
  private readonly ctes: Cte[] = [];
  private readonly sharedCtes = new Map<Plan.Shared, Cte>();
  private readonly subselects = new Map<InnerQuery, Select>();
  /** Set within an optional semi join or filter, whose CTEs are left out with it. */
  private guard: Guard = [];
  /** How many subqueries the current step stands in. */
  private depth = 0;

  constructor(
    private readonly engine: Engine,
    private readonly measure: Measure,
  ) {}

  query({ relation, columns, order }: Plan.QueryPlan): SelectTree {
    const addition: Addition = { clause: "output", keys: exprsOfKeys(order), result: { columns, order } };
    const select = this.admit(this.relation(relation), addition);
    return { ctes: this.ctes, select, columns, order, subselects: this.subselects };
  }

  private addCte(cte: Omit<Cte, "guard">): Cte {
    const added = { ...cte, guard: this.guard };
    this.ctes.push(added);
    return added;
  }

  private reading(from: From, ids: Iterable<number>): Select {
    const owners = new Map<number, From>();
    for (const id of ids) owners.set(id, from);
    return new Select(from, owners);
  }

  private close(select: Select, cut: Cut): Cte {
    // Engines merge a plain CTE back into its reader. One such merge is harmless; a run of them is exponential.
    const inherited = select.froms.some(({ source }) => "body" in source && source.limitsCopies);
    const limitsCopies = cut === "copies";
    const mustStay = (limitsCopies && inherited) || select.volatile.size > 0 || select.joins.length >= MAX_JOINS;
    return this.addCte({
      body: select,
      materialized: mustStay || cut === "materialized",
      isLocal: this.depth > 0 && select.isCorrelated,
      limitsCopies: !mustStay && (limitsCopies || inherited),
    });
  }

  /** A select that can take the addition: this one, or a new one that reads it as a CTE. No other place cuts. */
  private admit(select: Select, addition: Addition): Select {
    const cut = cutBefore(select, addition, this.engine, this.measure);
    if (!cut) return select;
    const ids = [...select.owners.keys(), ...select.definitions.keys()];
    if (select.unnest) ids.push(select.unnest.item.id, select.unnest.position.id);
    return this.admit(this.reading({ source: this.close(select, cut) }, ids), addition);
  }

  private relation(relation: Plan.Relation): Select {
    const { base, steps } = spineOf(relation);
    return steps.reduce((select, step) => this.step(select, step), this.base(base));
  }

  private base(base: Plan.Base): Select {
    if (base.kind === "scan") {
      // Given rows have no index, and materialized the engine can build one.
      const isNamed = base.source.kind === "table" || base.source.kind === "round";
      const source = isNamed ? base : this.addCte({ body: base, materialized: base.source.kind === "inline" });
      return this.reading(
        { source },
        base.fields.map(({ column }) => column.id),
      );
    }
    const ids = base.columns.map(({ id }) => id);
    if (base.kind === "combine") {
      const arms = base.arms.map((arm) => this.arm(arm));
      return this.reading({ source: this.addCte({ body: { ...base, arms }, materialized: false }) }, ids);
    }
    const { shared } = base;
    if (!this.sharedCtes.has(shared)) {
      const cte = this.within([], () =>
        this.close(this.relation(shared.relation), shared.isReadOnce ? "materialized" : "plain"),
      );
      this.sharedCtes.set(shared, cte);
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
    // An arm can have no ORDER BY, and so no clause that comes after the windows.
    const select = this.admit(this.relation(relation), { clause: "window", result: { columns, order: [] } });
    return { select, columns };
  }

  private subquery(query: InnerQuery): void {
    if (this.subselects.has(query)) return;
    const result = { columns: query.value ? [query.value] : [], order: [] };
    this.depth++;
    this.subselects.set(query, this.admit(this.relation(query.relation), { clause: "output", result }));
    this.depth--;
  }

  private step(select: Select, step: Plan.Step): Select {
    const guard = step.kind === "filter" ? [...this.guard, ...step.guard] : this.guard;
    for (const { query } of subqueriesIn(exprsOf(step))) this.within(guard, () => this.subquery(query));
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
      case "unnest":
        return this.unnest(select, step);
    }
  }

  private unnest(current: Select, { list, item, position }: Plan.Unnest): Select {
    const select = this.admit(current, { clause: "from", computes: [list] });
    select.unnest = { list: select.inline(list), item, position };
    return select;
  }

  private extend(current: Select, { column, expr, pinned }: Plan.Extend): Select {
    const parts = [...partsOf([expr])];
    const raw = parts.filter((part) => part.kind === "raw");
    const volatile =
      raw.some(({ texts }) => VOLATILE_SQL.test(texts.join())) ||
      parts.some((part) => part.kind === "call" && part.fn === "random");
    const windowed = volatile || raw.length > 0 || parts.some((part) => part.kind === "window");
    const addition: Addition = { clause: windowed ? "window" : "output", computes: [expr] };
    const select = expr.kind === "column" ? current : this.admit(current, addition);
    const reads = (marked: Set<number>): boolean => parts.some((part) => part.kind === "column" && marked.has(part.id));
    if (windowed || reads(select.windowed)) select.windowed.add(column.id);
    if (volatile || reads(select.volatile)) select.volatile.add(column.id);
    if (pinned || volatile || raw.length || reads(select.pinned)) select.pinned.add(column.id);
    if (changesRowCount(expr)) select.rowChanging.push(column);
    select.definitions.set(column.id, select.inline(expr));
    this.engine.hooks.afterAdding?.(select, addition);
    return select;
  }

  private conditions(select: Select, condition: Expr, guard: Guard): Condition[] {
    return conjunctsOf(condition).map((part) => ({ expr: select.inline(part), guard }));
  }

  private filter(current: Select, { condition, guard }: Plan.Filter): Select {
    const raw = [...partsOf([condition])].some((part) => part.kind === "raw");
    // A match with the row around a subquery starts a select that can also take the subquery's aggregate.
    const isEarly = raw || (this.depth > 0 && readsOuter(condition));
    const select = this.admit(current, { clause: isEarly ? "where" : "having", computes: [condition] });
    select.hasRawCondition ||= raw;
    // After a plain DISTINCT a condition reads only keys, so it may as well come before.
    const before = !select.groupBy || (!select.aggregates && select.groupBy.length > 0);
    (before ? select.where : select.having).push(...this.conditions(select, condition, guard));
    return select;
  }

  private group(current: Select, { keys, aggregates, totals }: Plan.Group): Select {
    const computes = aggregates.map(({ expr }) => expr);
    const select = this.admit(current, { clause: "group", keys, computes, totals });
    const isComputed = (key: Expr): boolean => select.inline(key).kind !== "column";
    select.groupBy = keys.map((key) => select.inline(key));
    select.totals = totals;
    select.aggregates = aggregates.length > 0 || totals !== undefined;
    // An engine recognizes a computed key when it is repeated whole, but not always inside a larger expression.
    for (const key of keys.filter(isComputed)) select.pinned.add(key.id);
    for (const { column, expr } of aggregates) {
      select.definitions.set(column.id, select.inline(expr));
      if (multipliesGroups(expr)) select.rowChanging.push(column);
    }
    return select;
  }

  private limit(current: Select, { order, count, offset, lock, guard }: Plan.Limit): Select {
    const select = this.admit(current, { clause: "limit", order });
    select.limit = { order, count, offset, lock, guard };
    return select;
  }

  private firstPerKey(current: Select, { keys, order }: Plan.FirstPerKey): Select {
    const select = this.admit(current, {
      clause: "distinctOn",
      keys: [...keys, ...exprsOfKeys(order)],
      distinctBy: keys,
    });
    select.distinctOn = { keys: keys.map((key) => select.inline(key)), order };
    return select;
  }

  private join(current: Select, { how, asOf, right: rightPlan, condition, lateral }: Plan.Join): Select {
    const addition: Addition = { clause: "from", computes: [condition, ...(lateral?.args ?? [])] };
    // As with a full join, no filter can move into the ON of an ASOF JOIN, and no constant can stand for a column there.
    const of = asOf ? "full" : how;
    const left = this.admit(current, { ...addition, side: { of, is: "left" } });
    const right = lateral
      ? this.lateral(rightPlan, { ...lateral, args: lateral.args.map((arg) => left.inline(arg)) })
      : this.admit(this.relation(rightPlan), { ...addition, side: { of, is: "right" } });
    for (const [id, from] of right.owners) left.owners.set(id, from);
    for (const [id, definition] of right.definitions) left.definitions.set(id, definition);
    for (const id of right.pinned) left.pinned.add(id);
    const on = how === "cross" ? [] : this.conditions(left, condition, []);
    (how === "left" ? on : left.where).push(...right.where);
    left.joins.push({ how, asOf, from: right.from, on });
    this.engine.hooks.afterAdding?.(left, addition);
    return left;
  }

  private lateral(relation: Plan.Relation, lateral: Plan.Lateral): Select {
    this.depth++;
    const source = this.close(this.relation(relation), "plain");
    this.depth--;
    return this.reading(
      { source, lateral },
      columnsOf(relation).map(({ id }) => id),
    );
  }

  private match(current: Select, { right, condition, negated, guard, hasFewRows }: Plan.Match): Select {
    const addition: Addition = { clause: "where", computes: [condition] };
    const select = this.admit(current, addition);
    const exists = this.within([...this.guard, ...guard], () =>
      this.admit(this.relation(right), { ...addition, side: { of: "subquery", is: "right" } }),
    );
    exists.where.push(...this.conditions(exists, select.inline(condition), []));
    select.where.push({ exists, negated, guard, hasFewRows });
    return select;
  }
}
