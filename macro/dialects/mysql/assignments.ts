import { columnsIn, type Expr } from "../../plan/expr.js";
import { type Relation, spineOf } from "../../plan/relation.js";
import type { DeclaredColumn } from "../../plan/table.js";
import type { Assignment, Write } from "../../plan/write.js";

export const columnOf = ({ scan, table }: Write, column: DeclaredColumn): Expr =>
  scan.fields[table.columns.indexOf(column)]!.column;

/** An assignment sees those to its left. This is an order in which none reads an assigned column, if there is one. */
export function readersFirst(
  write: Write,
  rows: Relation,
  assignments: readonly Assignment[],
): Assignment[] | undefined {
  const origins = new Map<number, readonly number[]>();
  const sourcesOf = (expr: Expr): number[] => [
    ...new Set(columnsIn([expr]).flatMap(({ id }) => origins.get(id) ?? id)),
  ];
  for (const each of spineOf(rows).steps) if (each.kind === "extend") origins.set(each.column.id, sourcesOf(each.expr));
  const reads = new Map(assignments.map((each) => [each, sourcesOf(each.value)]));
  const ordered: Assignment[] = [];
  while (reads.size) {
    const next = [...reads.keys()].find((each) => {
      const [id] = sourcesOf(columnOf(write, each.column));
      return [...reads].every(([other, ids]) => other === each || !ids.includes(id!));
    });
    if (!next) return undefined;
    ordered.push(next);
    reads.delete(next);
  }
  return ordered;
}
