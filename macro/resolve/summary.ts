// The scope of `summarize`: a name is a group key or an earlier result, and other columns appear only in aggregates.
import { fail, failSilently, type Span } from "../diagnostics/diagnostic.js";
import {
  aggregateOf,
  and,
  columnFor,
  COUNT,
  FALSE,
  integer,
  newColumn,
  onlyIf,
  reversed,
  test,
  TRUE,
  WHOLE_GROUP,
} from "../plan/build.js";
import type { AggregateName, Column, Expr, Window } from "../plan/expr.js";
import { type Definition, extend, type Group, type Relation, type Totals } from "../plan/relation.js";
import { withWindowsPerTotal } from "../plan/totals.js";
import type { Name } from "../read/syntax.js";
import type { Context } from "./context.js";
import { findColumn, type Frame, withColumn } from "./frame.js";
import { lookUpValue, spellColumn } from "./lookup.js";
import { type Caller, type Grouping, RowScope, type Scope } from "./scope.js";

export interface Result {
  readonly column: Column;
  readonly expr: Expr;
  /** Resolves its expression again, in another scope. */
  readonly resolve: (scope: Scope) => Expr;
}

/** An aggregate's arguments, such that it sees only the rows where `condition` holds. Only `list` keeps nulls. */
function onlyWhere(condition: Expr, fn: AggregateName, [x = TRUE, ...others]: readonly Expr[]): Expr[] {
  return fn === "list" ? [x, and([condition, ...others])] : [onlyIf(condition, x), ...others];
}

/** The scope within an aggregate. An earlier result is a window there: its group's value, on each row. */
class ArgumentScope implements Scope {
  readsRows = false;
  readsResults = false;

  constructor(
    readonly summary: Summary,
    private readonly visibleResults: number,
    private readonly isResult = false,
  ) {}

  get context(): Context {
    return this.summary.context;
  }

  get frame(): Frame {
    return this.summary.frame;
  }

  get columns(): readonly Column[] {
    return this.summary.columns;
  }

  get partition(): readonly Column[] {
    return this.summary.partition;
  }

  column(name: Name): Expr {
    const { results, rows, perRow } = this.summary;
    const index = results.findLastIndex(({ column }, i) => i < this.visibleResults && column.name === name.name);
    if (index < 0) {
      this.readsRows = true;
      if (this.isResult && this.summary.totals && findColumn(this.partition, name.name)) {
        const hint = "Compute it in a mutate after this step.";
        fail(name.span, "A later aggregate reads this result, whose key `$totals` makes null.", hint);
      }
      return lookUpValue(this.context, this.frame, name, rows.columns);
    }
    const result = results[index]!;
    if (this.context.poisoned.has(result.column.id)) failSilently();
    this.context.noteReference(name.span, result.column);
    this.readsResults = true;
    if (!perRow.has(result)) {
      perRow.set(result, rows.hide(name.name, result.resolve(new ArgumentScope(this.summary, index, true))));
    }
    return perRow.get(result)!;
  }

  windows(): RowScope {
    this.readsRows = true;
    return this.summary.rows;
  }

  grouping(caller: Caller): Grouping {
    const inner = new ArgumentScope(this.summary, this.visibleResults);
    const grouping = this.summary.rows.grouping(caller);
    return {
      ...grouping,
      scope: inner,
      reduce: (fn, args, typed) => grouping.reduce(fn, inner.onceIfSingle(fn, args), typed),
    };
  }

  raw(span: Span, build: (holes: Scope) => Expr): Expr {
    if (this.isResult) fail(span, "A later aggregate reads this result, which raw SQL cannot give for each row.");
    this.readsRows = true;
    return build(this);
  }

  /** In dplyr a result is one value, so `sum` of it is itself and `sd` is null. All rows but one then give null. */
  onceIfSingle(fn: AggregateName, args: readonly Expr[]): readonly Expr[] {
    if (this.readsRows || !this.readsResults || !args.length) return args;
    const isFirst = test("equal", this.summary.rows.window("rowNumber", [], COUNT), integer(1));
    return onlyWhere(isFirst, fn, args);
  }
}

export class Summary implements Scope {
  readonly rows: RowScope;
  readonly results: Result[] = [];
  readonly perRow = new Map<Result, Column>();
  columns: readonly Column[];
  /** While set, aggregates see only these rows of each group, and may assume that there is one. */
  only?: Expr;
  /** The keys as the result has them. */
  readonly keys: readonly Column[];
  private outputs: readonly Column[];
  private readonly start: Relation;
  private readonly groupWindows: Definition[] = [];
  private readonly aggregates: Definition[] = [];

  constructor(
    readonly context: Context,
    frame: Frame,
    readonly partition: readonly Column[],
    private readonly verb: string,
    readonly totals?: Totals,
  ) {
    this.rows = new RowScope(context, frame, { partition });
    this.columns = frame.columns;
    this.start = frame.relation;
    this.keys = totals ? partition.map((key) => this.keyOrNull(key)) : partition;
    this.outputs = this.keys;
    if (totals) this.columns = this.keys.reduce(withColumn, this.columns);
  }

  private keyOrNull(key: Column): Column {
    const column = newColumn(key.name, { type: key.type, nullable: true }, key);
    this.aggregates.push({ column, expr: aggregateOf("keyOrNull", [key], column) });
    if (this.context.poisoned.has(key.id)) this.context.poisoned.add(column.id);
    return column;
  }

  /** Whether the key at this place is summed over. */
  isTotal(index: number): Expr {
    return this.register("is_total", aggregateOf("isTotal", [this.partition[index]!], FALSE));
  }

  /** A column that holds a window over the summary's own rows. */
  overGroups(name: string, expr: Window): Column {
    const column = columnFor(name, expr);
    this.groupWindows.push({ column, expr });
    return column;
  }

  get frame(): Frame {
    return this.rows.frame;
  }

  column(name: Name): Expr {
    const column = lookUpValue(this.context, this.frame, name, this.columns);
    if (findColumn(this.outputs, name.name)) return column;
    const spelled = spellColumn(name.name);
    const hint = `Put it in an aggregate, such as max(${spelled}) or first(${spelled}), or group by it.`;
    return fail(
      name.span,
      `\`${name.name}\` has a value for each row, and \`${this.verb}\` needs one for each group.`,
      hint,
    );
  }

  windows({ name, span }: Caller): never {
    const hint = "Put it in an aggregate, or use mutate.";
    return fail(span, `\`${name}\` gives a value for each row, and \`${this.verb}\` needs one for each group.`, hint);
  }

  private register(name: string, expr: Expr): Column {
    const column = columnFor(name, expr);
    this.aggregates.push({ column, expr });
    return column;
  }

  raw(_span: Span, build: (holes: Scope) => Expr): Expr {
    return this.register("value", build(new ArgumentScope(this, this.results.length)));
  }

  grouping(caller: Caller): Grouping {
    const { rows, only } = this;
    const { span } = caller;
    const scope = new ArgumentScope(this, this.results.length);
    const reduce: Grouping["reduce"] = (fn, given, { type, nullable }) => {
      const args = only ? onlyWhere(only, fn, given) : given;
      if (fn === "join") rows.orderFor(caller);
      const order = fn === "join" || fn === "list" ? rows.order : [];
      const expr: Expr = {
        kind: "aggregate",
        fn: only && fn === "countRows" ? "count" : fn,
        args,
        order,
        type,
        nullable,
        span,
      };
      return this.register(caller.name, expr);
    };
    return {
      scope,
      rows,
      only,
      nonEmpty: (this.partition.length > 0 && !this.totals) || Boolean(only),
      ofGroup: (value, typed) => reduce("anyValue", [value], typed),
      reduce: (fn, args, typed) => reduce(fn, scope.onceIfSingle(fn, args), typed),
      pick(fn, args, typed, backwards) {
        const order = rows.orderFor(caller);
        const over = {
          partition: only ? [only] : [],
          order: backwards ? reversed(order) : order,
          frame: WHOLE_GROUP,
          span,
        };
        return reduce("anyValue", [rows.window(fn, args, typed, over)], typed);
      },
    };
  }

  /** Whether `column` is an aggregate's own result, and one that SQL makes null over no rows. */
  isNullOverNothing(column: Column): boolean {
    const { expr } = this.aggregates.findLast((each) => each.column.id === column.id) ?? {};
    return expr?.kind === "aggregate" && !expr.fn.startsWith("count") && expr.fn !== "list";
  }

  add(name: string, expr: Expr, span?: Span, resolve: Result["resolve"] = failSilently): Column {
    const column = columnFor(name, expr, span);
    this.results.push({ column, expr, resolve });
    this.columns = withColumn(this.columns, column);
    this.outputs = withColumn(this.outputs, column);
    return column;
  }

  finish(groups: readonly string[]): Frame {
    const group: Group = {
      kind: "group",
      input: this.frame.relation,
      keys: this.partition,
      aggregates: this.aggregates,
      totals: this.totals,
    };
    const grouped = this.totals ? withWindowsPerTotal(group, this.start) : group;
    const definitions = [...this.groupWindows, ...this.results];
    const relation = definitions.reduce<Relation>((input, { column, expr }) => extend(input, column, expr), grouped);
    return { relation, columns: this.outputs, groups, order: [] };
  }
}

/** The summary that a scope is, or is within an aggregate of. */
export function summaryOf(scope: Scope): Summary | undefined {
  if (scope instanceof ArgumentScope) return scope.summary;
  return scope instanceof Summary ? scope : undefined;
}
