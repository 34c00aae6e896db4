// The few relational steps that statistics are made of, over columns that go by name.
import type { Span } from "../../diagnostics/diagnostic.js";
import { and, columnFor, COUNT, isSame } from "../../plan/build.js";
import type { AggregateName, Column, Expr } from "../../plan/expr.js";
import { type Definition, extend, filter } from "../../plan/relation.js";
import { type ColumnType, REAL } from "../../plan/types.js";
import { findColumn, type Frame, sharing, withColumn } from "../../resolve/frame.js";

export type Entries = Readonly<Record<string, Expr>>;

export class Table {
  /** `span` is where to report that an engine cannot run a step. */
  constructor(
    readonly frame: Frame,
    private readonly span: Span,
  ) {}

  private with(changes: Partial<Frame>): Table {
    return new Table({ ...this.frame, ...changes }, this.span);
  }

  has(name: string): boolean {
    return findColumn(this.frame.columns, name) !== undefined;
  }

  get(name: string): Column {
    return findColumn(this.frame.columns, name)!;
  }

  mutate(entries: Entries): Table {
    let { relation, columns } = this.frame;
    for (const [name, expr] of Object.entries(entries)) {
      const column = columnFor(name, expr);
      [relation, columns] = [extend(relation, column, expr), withColumn(columns, column)];
    }
    return this.with({ relation, columns });
  }

  select(names: readonly string[]): Table {
    return this.with({ columns: names.map((name) => this.get(name)) });
  }

  filter(conditions: readonly Expr[]): Table {
    return conditions.length ? this.with({ relation: filter(this.frame.relation, and(conditions)) }) : this;
  }

  head(count: Expr): Table {
    const { relation: input, order } = this.frame;
    return this.with({ relation: { kind: "limit", input, order, count, guard: [] } });
  }

  /** An aggregate, to be an entry of `summarize` by itself. */
  reduce(fn: AggregateName, args: readonly Expr[] = [], type: ColumnType = REAL): Expr {
    const typed = fn.startsWith("count") ? COUNT : { type, nullable: true };
    return { kind: "aggregate", fn, args, order: [], ...typed, span: this.span };
  }

  /** With no aggregates, it gives the distinct keys. */
  summarize(names: readonly string[], entries: Entries): Table {
    const keys = names.map((name) => this.get(name));
    const aggregates = Object.entries(entries).map(([name, expr]): Definition => ({
      column: columnFor(name, expr),
      expr,
    }));
    const columns = [...keys, ...aggregates.map(({ column }) => column)];
    return this.with({ relation: { kind: "group", input: this.frame.relation, keys, aggregates }, columns, order: [] });
  }

  /** Each row with the summary of its group, which `summary` makes. A join, as few engines have quantiles as windows. */
  besideSummary(keys: readonly string[], summary: (rows: Table) => Table): Table {
    const read = sharing({ ...this.frame, order: [] });
    const rows = new Table(read(), this.span);
    const groups = summary(new Table(read(), this.span));
    const condition = and(keys.map((name) => isSame(rows.get(name), groups.get(name), "matches")));
    const added = groups.frame.columns.filter(({ name }) => !keys.includes(name));
    return rows.with({
      relation: {
        kind: "join",
        how: keys.length ? "inner" : "cross",
        input: rows.frame.relation,
        right: groups.frame.relation,
        condition,
      },
      columns: [...rows.frame.columns, ...added],
    });
  }
}
