// What the rewrites ask about a relation's columns.
import { type Column, columnsIn, type Expr } from "../expr.js";
import { type Field, type Relation, type Scan, spineOf } from "../relation.js";

export const idsOf = (columns: readonly Column[]): Set<number> => new Set(columns.map(({ id }) => id));

export const readsOnly = (exprs: readonly Expr[], ids: ReadonlySet<number>): boolean =>
  columnsIn(exprs).every(({ id }) => ids.has(id));

export interface Origin {
  readonly scan: Scan;
  readonly field: Field;
}

/** The field that a column of `relation` is, perhaps under another name or converted from its stored form. */
export function originOf(relation: Relation, column: Column): Origin | undefined {
  const { base, steps } = spineOf(relation);
  let sought = column;
  for (const step of steps.reverse()) {
    const inRight = step.kind === "join" ? originOf(step.right, sought) : undefined;
    if (inRight) return inRight;
    if (step.kind !== "extend" || step.column.id !== sought.id) continue;
    const source = step.expr.kind === "call" && step.expr.fn === "fromStored" ? step.expr.args[0]! : step.expr;
    if (source.kind !== "column") return undefined;
    sought = source;
  }
  if (base.kind === "scan") {
    const field = base.fields.find((each) => each.column.id === sought.id);
    return field && { scan: base, field };
  }
  const position = base.kind === "reuse" ? base.columns.findIndex(({ id }) => id === sought.id) : -1;
  return base.kind === "reuse" && position >= 0
    ? originOf(base.shared.relation, base.shared.columns[position]!)
    : undefined;
}

/** The fields of each index of a table, starting with its primary key. A part that is no plain field is empty. */
export function indexesOf({ source, fields }: Scan): string[][] {
  if (source.kind !== "table") return [];
  const primary = fields.filter(({ primaryKey }) => primaryKey).map(({ name }) => name);
  return [primary, ...(source.indexes ?? []).map(({ parts }) => parts.map(({ field, form }) => (form ? "" : field)))];
}
