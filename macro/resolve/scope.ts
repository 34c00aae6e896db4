// A scope says what the names in an expression mean, and whether aggregates and windows are allowed there.
import { fail, type Span } from "../diagnostics/diagnostic.js";
import { type Branch, cases, columnFor, guarded, type Over, reversed, WHOLE_GROUP, windowOf } from "../plan/build.js";
import type { AggregateName, Bound, Column, Expr, RowFrame, SortKey, Window } from "../plan/expr.js";
import { extend, type Relation } from "../plan/relation.js";
import { filterWithSubqueries } from "../plan/subqueries/build.js";
import type { Typed } from "../plan/types.js";
import type { Name } from "../read/syntax.js";
import type { Context } from "./context.js";
import { findColumn, type Frame, groupColumns, requireOrder, withColumn } from "./frame.js";
import { lookUpValue } from "./lookup.js";

/** A call, for messages. */
export interface Caller {
  readonly name: string;
  readonly span: Span;
}

export type Picker = "firstValue" | "lastValue" | "nthValue";

/** The rows that an aggregate runs over. */
export interface Grouping {
  /** For its arguments. */
  readonly scope: Scope;
  readonly rows: RowScope;
  /** Whether there is always at least one row. */
  readonly nonEmpty: boolean;
  /** Set if only the rows where it holds count. `reduce`, `pick` and `ofGroup` see to that themselves. */
  readonly only?: Expr;
  /** The group's value of what is the same on all of its rows. */
  readonly ofGroup: (value: Expr, typed: Typed) => Expr;
  readonly reduce: (fn: AggregateName, args: readonly Expr[], typed: Typed) => Expr;
  readonly pick: (fn: Picker, args: readonly Expr[], typed: Typed, backwards?: boolean) => Expr;
}

export interface Scope {
  readonly context: Context;
  readonly frame: Frame;
  /** The columns that can be named. */
  readonly columns: readonly Column[];
  /** The columns that the rows are grouped by, which `across` leaves alone. */
  readonly partition: readonly Column[];
  column(name: Name): Expr;
  /** `left.x` and `right.x`, in a join's condition. */
  side?(side: "left" | "right", name: Name): Expr;
  /** Notes the comparison of `closest`, in a join's condition. */
  closest?(test: Expr, span: Span): Expr;
  windows(caller: Caller): RowScope;
  grouping(caller: Caller): Grouping;
  /** `build` makes raw SQL, with its holes in the scope that it is given. */
  raw(span: Span, build: (holes: Scope) => Expr): Expr;
}

/** What `$range` makes of the verb's aggregates. */
export interface Range {
  /** What it adds to the groups. */
  readonly partition: readonly Expr[];
  readonly order: readonly SortKey[];
  /** A row has the first frame whose condition it meets, or else the last. */
  readonly frames: readonly { readonly when: Expr; readonly frame: RowFrame }[];
}

export interface WindowOptions {
  readonly partition?: readonly Column[];
  readonly order?: readonly SortKey[];
  readonly rowFrame?: RowFrame;
  /** Set with `rowFrame` if that goes by values. It is then the first of these frames. */
  readonly range?: Range;
  /** Whether the verb takes `$order`, for messages. */
  readonly takesOrder?: boolean;
}

const includesCurrentRow = ([start, end]: RowFrame): boolean =>
  (typeof start === "number" ? start : start.sign) <= 0 && (typeof end === "number" ? end : end.sign) >= 0;

const mirrored = (bound: Bound): Bound =>
  typeof bound === "number" ? 0 - bound : { ...bound, sign: -bound.sign as 1 | -1 };

function fromTheEnd(over: Partial<Over>): Partial<Over> {
  const [start, end, by] = over.frame!;
  return { ...over, order: reversed(over.order!), frame: [mirrored(end), mirrored(start), by] };
}

/** The scope of a verb that keeps each row. It holds the frame, which grows by a hidden column for each window. */
export class RowScope implements Scope {
  readonly partition: readonly Column[];

  constructor(
    readonly context: Context,
    public frame: Frame,
    public options: WindowOptions = {},
  ) {
    this.partition = options.partition ?? groupColumns(frame);
  }

  get columns(): readonly Column[] {
    return this.frame.columns;
  }

  column(name: Name): Expr {
    return lookUpValue(this.context, this.frame, name);
  }

  private push(relation: Relation): void {
    this.frame = { ...this.frame, relation };
  }

  /** A column of the relation that holds `expr`, and that the chain does not see. */
  hide(name: string, expr: Expr): Column {
    if (expr.kind === "column") return expr;
    const column = columnFor(name, expr);
    this.push(extend(this.frame.relation, column, guarded(this.context.guard, expr)));
    return column;
  }

  assign(name: string, expr: Expr, span?: Span): Column {
    const before = findColumn(this.columns, name)?.declaredAt;
    const column = columnFor(name, expr, span && { ...span, replaces: before?.replaces ?? before });
    this.frame = {
      ...this.frame,
      relation: extend(this.frame.relation, column, expr),
      columns: withColumn(this.columns, column),
    };
    return column;
  }

  keep(condition: Expr): void {
    this.push(filterWithSubqueries(this.frame.relation, condition, this.context.guard));
  }

  /** The order of the verb's windows, which must have one. */
  orderFor({ name, span }: Caller): readonly SortKey[] {
    const order = this.order;
    requireOrder(this.frame, order, `\`${name}\``, span, this.options.takesOrder);
    return order;
  }

  get order(): readonly SortKey[] {
    return this.options.order ?? this.frame.order;
  }

  /** `over.partition` adds to the groups. */
  window(fn: Window["fn"], args: readonly Expr[], typed: Typed, over: Partial<Over> = {}): Column {
    const partition = [...this.partition, ...(over.partition ?? [])];
    const name = fn.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    return this.hide(name, windowOf(fn, args, typed, { ...over, partition }));
  }

  windows(): RowScope {
    return this;
  }

  raw(_span: Span, build: (holes: Scope) => Expr): Expr {
    return build(this);
  }

  /** The window that `build` makes, over the verb's frame. */
  private inFrame(caller: Caller, build: (over: Partial<Over>) => Expr): Expr {
    const { rowFrame = WHOLE_GROUP, range } = this.options;
    const { span } = caller;
    if (!range) return build({ order: this.orderFor(caller), frame: rowFrame, span });
    const { partition, order, frames } = range;
    const branches = frames.map(({ when, frame }): Branch => [when, build({ partition, order, frame, span })]);
    const [, last] = branches.pop()!;
    return branches.length ? this.hide(caller.name, cases(branches, last)) : last;
  }

  grouping(caller: Caller): Grouping {
    const { rowFrame } = this.options;
    const { span } = caller;
    return {
      scope: this,
      rows: this,
      nonEmpty: !rowFrame || includesCurrentRow(rowFrame),
      ofGroup: (value) => value,
      reduce: (fn, args, typed) => {
        if (rowFrame || fn === "join") return this.inFrame(caller, (over) => this.window(fn, args, typed, over));
        // A list follows the order if there is one, and needs none.
        return this.window(fn, args, typed, fn === "list" ? { order: this.order, frame: WHOLE_GROUP, span } : { span });
      },
      pick: (fn, args, typed, backwards) =>
        this.inFrame(caller, (over) => this.window(fn, args, typed, backwards ? fromTheEnd(over) : over)),
    };
  }
}

/** A scope that sees one row at a time, and no other. */
export class PlainScope implements Scope {
  readonly partition = [];

  /** `place` completes "cannot be used in". */
  constructor(
    readonly context: Context,
    readonly frame: Frame,
    private readonly place: string,
    private readonly hint: string,
  ) {}

  get columns(): readonly Column[] {
    return this.frame.columns;
  }

  column(name: Name): Expr {
    return lookUpValue(this.context, this.frame, name);
  }

  windows({ name, span }: Caller): never {
    return fail(span, `\`${name}\` looks at other rows, so it cannot be used in ${this.place}.`, this.hint);
  }

  grouping(caller: Caller): never {
    return this.windows(caller);
  }

  raw(_span: Span, build: (holes: Scope) => Expr): Expr {
    return build(this);
  }
}
