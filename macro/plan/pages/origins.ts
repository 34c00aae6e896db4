// Where the columns of a plan come from, in terms that are the same in every build and in every chain.
import { type Column, childrenOf, type Expr } from "../expr.js";
import { type Relation, spineOf } from "../relation.js";

export class Origins {
  /** A name for a column that is not computed. */
  private readonly names = new Map<number, string>();
  private readonly definitions = new Map<number, Expr>();
  private readonly seen = new Set<Relation>();

  constructor(relation: Relation) {
    this.learn(relation);
  }

  private learn(relation: Relation): void {
    if (this.seen.has(relation)) return;
    this.seen.add(relation);
    const { base, steps } = spineOf(relation);
    if (base.kind === "scan") {
      const owner = base.source.kind === "table" ? base.source.name : base.source.kind;
      for (const { column, name } of base.fields) this.names.set(column.id, `${owner}.${name}`);
    } else if (base.kind === "reuse") {
      this.learn(base.shared.relation);
      base.columns.forEach(({ id }, i) => this.definitions.set(id, base.shared.columns[i]!));
    }
    for (const step of steps) {
      if (step.kind === "join") this.learn(step.right);
      if (step.kind === "extend") this.definitions.set(step.column.id, step.expr);
      if (step.kind === "group") for (const { column, expr } of step.aggregates) this.definitions.set(column.id, expr);
    }
  }

  /** What a column is, past every copy and new name. */
  definitionOf(expr: Expr): Expr {
    const definition = expr.kind === "column" ? this.definitions.get(expr.id) : undefined;
    return definition ? this.definitionOf(definition) : expr;
  }

  /** All that goes into a column's value, each part once. */
  partsOf(column: Column): Expr[] {
    const parts = new Set([this.definitionOf(column)]);
    for (const part of parts) for (const child of this.childrenOf(part)) parts.add(child);
    return [...parts];
  }

  /** Equal for two columns that are computed in the same way from the same fields. */
  describe(column: Column): unknown {
    const parts = this.partsOf(column);
    const positions = new Map(parts.map((part, i) => [part, i]));
    return parts.map((part) => [this.label(part), ...this.childrenOf(part).map((child) => positions.get(child))]);
  }

  private childrenOf(expr: Expr): Expr[] {
    const children = [...childrenOf(expr)];
    if (expr.kind === "subquery" && expr.query.value) {
      this.learn(expr.query.relation);
      children.push(expr.query.value);
    }
    return children.map((child) => this.definitionOf(child));
  }

  private label(expr: Expr): string {
    if (expr.kind === "column") return this.names.get(expr.id) ?? expr.name;
    if (expr.kind === "literal") return `=${expr.value}`;
    if (expr.kind === "raw") return expr.texts.join("?");
    const directions = "order" in expr ? expr.order.map(({ descending }) => descending) : [];
    return ["fn" in expr ? expr.fn : expr.kind, ...directions].join();
  }
}
