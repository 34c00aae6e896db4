import type { Feature } from "../../runtime/contract/statement.js";
import { fail } from "../diagnostics/diagnostic.js";
import { orderable } from "../plan/build.js";
import {
  type Aggregate,
  type AggregateName,
  type Bound,
  type Call,
  type Column,
  type Expr,
  mayBeConstant,
  type Raw,
  type RowFrame,
  type SortKey,
  type Subquery,
  type Window,
  type WindowName,
} from "../plan/expr.js";
import { type Dialect, type Operand, type Spelling, Unsupported } from "./dialect.js";
import { namesIn } from "./table-notes.js";
import {
  at,
  atLeast,
  atom,
  bareOf,
  bind,
  choice,
  LEVEL,
  list,
  noted,
  NOTHING,
  optional,
  pieces,
  type Sql,
} from "./text.js";

/** Prints expressions, with `column` for their columns. */
export class ExpressionPrinter {
  private readonly printed = new WeakMap<Expr, Operand>();

  constructor(
    private readonly dialect: Dialect,
    private readonly column: (column: Column) => Sql,
    private readonly subquery?: (subquery: Subquery, args: readonly Operand[]) => Sql,
  ) {}

  print(expr: Expr): Operand {
    let operand = this.printed.get(expr);
    if (!operand) {
      const args = "args" in expr ? expr.args.map((arg) => this.print(arg)) : [];
      const { parts, level, length, bare, unchecked } = this.spell(expr, args);
      this.printed.set(expr, (operand = { parts, level, length, bare, unchecked, expr, type: expr.type, args }));
    }
    return operand;
  }

  private spell(expr: Expr, args: Operand[]): Sql {
    switch (expr.kind) {
      case "column":
        return this.column(expr);
      case "literal":
        return this.dialect.literal(expr);
      case "parameter":
        return this.dialect.parameter(bind(expr.slot, expr.list ? `${expr.type.kind}[]` : expr.type.kind), expr);
      case "choice":
        return choice(expr.slot, args);
      case "raw":
        return pieces(["(", this.raw(expr), ")"], LEVEL.atom);
      case "subquery":
        return this.supported(expr, () => this.inner(expr, args));
      default:
        return this.supported(expr, () => this.call(expr, args));
    }
  }

  private inner(expr: Subquery, args: readonly Operand[]): Sql {
    if (!this.subquery) throw new Unsupported("a chain in this place");
    if (args.length && this.dialect.correlates === "never") {
      throw new Unsupported("a chain within an expression here, unless it matches on equal keys");
    }
    return this.subquery(expr, args);
  }

  /** The user's SQL as it is. */
  raw(raw: Raw): Sql {
    const { texts, args } = raw;
    const hole = (arg: Expr, index: number): Sql => {
      if (arg.kind === "choice") {
        const options = arg.args.map((option) => hole(option, index));
        return choice(arg.slot, options);
      }
      // An enum goes as the database has it, so that the user's SQL can treat it as one.
      const value = arg.type.kind === "enum" ? bareOf(this.print(arg)) : this.print(arg);
      return atLeast(LEVEL.atom, this.dialect.hole?.(value, arg.type, raw, index) ?? value);
    };
    const holes = args.map(hole);
    const parts = texts.flatMap((text, i) => (holes[i] ? [text, holes[i]] : [text]));
    // A comment on its last line would swallow what follows.
    const end = /--[^\n]*$/.test(texts.join("")) ? "\n" : "";
    const whole = texts.join(" ");
    const features: Feature[] = /\b(RIGHT|FULL)(\s+\w+)?\s+JOIN\b/i.test(whole) ? ["raw", "rawRightJoin"] : ["raw"];
    return noted({ features, tables: namesIn(whole) }, pieces([...parts, end]));
  }

  private supported(expr: Call | Aggregate | Window | Subquery, spell: () => Sql | undefined): Sql {
    let what = "this";
    try {
      const text = spell();
      if (text) return text;
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      what = error.message;
    }
    const { title, name } = this.dialect;
    if (!expr.span) throw new Unsupported(what === "this" && "fn" in expr ? `the function ${expr.fn}` : what);
    const hint =
      this.dialect.advice ??
      `If the application does not use ${title}, leave "${name}" out of "tidychain": { "dialects" } in package.json.`;
    return fail(expr.span, `${title} cannot run ${what}.`, hint);
  }

  private call(expr: Call | Aggregate | Window, args: Operand[]): Sql | undefined {
    const { functions, aggregates, windows } = this.dialect;
    if (expr.kind === "call") {
      return expr.spelling || expr.fn === "own" ? (expr.spelling as Spelling)(...args) : functions[expr.fn]?.(...args);
    }
    if (expr.kind === "aggregate") {
      return aggregates[expr.fn]?.(
        {
          over: (call) => call,
          isWindow: false,
          orderBy: this.orderBy(" ", expr.order, this.dialect.aggregateSortItem),
        },
        ...args,
      );
    }
    const over = (call: Sql): Sql =>
      noted({ features: ["window"] }, pieces([call, " OVER (", this.windowClauses(expr), ")"], LEVEL.atom));
    if (!(expr.fn in windows)) {
      return aggregates[expr.fn as AggregateName]?.({ over, isWindow: true, orderBy: NOTHING }, ...args);
    }
    const call = windows[expr.fn as WindowName]?.(...args);
    return call && over(call);
  }

  private windowClauses({ fn, partition, order, frame }: Window): Sql {
    const { noOrder, windows } = this.dialect;
    const hasOrder = order.some(({ expr, guard }) => !guard.length && !mayBeConstant(expr));
    const lastKey = noOrder && fn in windows && !hasOrder ? [noOrder] : [];
    const keys = partition.map((key) => this.unlessConstant(key, (each) => this.dialect.groupKey(this.print(each))));
    return list("", " ", [
      list("PARTITION BY ", ", ", keys),
      list("ORDER BY ", ", ", [...this.sortItems(order), ...lastKey]),
      frame ? this.frame(frame) : NOTHING,
    ]);
  }

  private frame([start, end, by]: RowFrame): Sql {
    if (by) this.dialect.checkRange?.([start, end]);
    return pieces([by ? "RANGE" : "ROWS", " BETWEEN ", this.bound(start), " AND ", this.bound(end)]);
  }

  private bound(bound: Bound): Sql {
    if (bound === 0) return atom("CURRENT ROW");
    const { frameSize = (size: Sql): Sql => size } = this.dialect;
    const side = (typeof bound === "number" ? bound : bound.sign) < 0 ? " PRECEDING" : " FOLLOWING";
    if (typeof bound === "number") {
      return pieces([Number.isFinite(bound) ? String(Math.abs(bound)) : "UNBOUNDED", side]);
    }
    // An end may have to be plain arithmetic, with no call that checks it.
    const size = this.print(bound.size);
    return pieces([frameSize(atLeast(LEVEL.atom, size.unchecked ?? bareOf(size))), side]);
  }

  /** A constant orders and partitions nothing, and SQL would read a constant number as a column's position. */
  private unlessConstant(expr: Expr, spell: (expr: Expr) => Sql): Sql {
    if (expr.kind === "choice" && mayBeConstant(expr)) {
      return choice(
        expr.slot,
        expr.args.map((arg) => this.unlessConstant(arg, spell)),
      );
    }
    return expr.kind === "literal" || expr.kind === "parameter" || isFixed(expr) ? NOTHING : spell(expr);
  }

  sortKey(expr: Expr): Sql {
    return this.dialect.sortKey(this.print(orderable(expr)));
  }

  /** `shorten` may put a selected column's name in place of a key's expression. */
  sortItems(keys: readonly SortKey[], shorten = (key: Sql): Sql => key, spell = this.dialect.sortItem): Sql[] {
    return keys.map(({ expr, descending, nullsFirst, guard }) => {
      const item = this.unlessConstant(expr, (key) => {
        const nulls = expr.nullable && key.nullable ? (nullsFirst ? "first" : "last") : undefined;
        const spelledOut = this.sortKey(key);
        return spell(at(LEVEL.loose, shorten(spelledOut)), descending, nulls, spelledOut);
      });
      return item === NOTHING ? item : optional(guard, item);
    });
  }

  private orderBy(space: string, keys: readonly SortKey[], spell?: Dialect["sortItem"]): Sql {
    return list(`${space}ORDER BY `, ", ", this.sortItems(keys, undefined, spell));
  }
}

/** A call on nothing but constants, whatever is chosen at run time. */
function isFixed(expr: Expr): boolean {
  if (expr.kind === "literal" || expr.kind === "parameter") return true;
  return (
    (expr.kind === "call" || expr.kind === "choice") && mayBeConstant(expr) && [...new Set(expr.args)].every(isFixed)
  );
}
