// Prints a write of any kind. The dialect spells those that change a declared table.
import { integer } from "../plan/build.js";
import { Extender, type QueryPlan } from "../plan/relation.js";
import type { RawStatement, Write, WriteOf } from "../plan/write.js";
import type { Dialect, PrintedWrite } from "./dialect.js";
import { ExpressionPrinter } from "./expressions.js";
import { printQuery } from "./statement.js";
import { tableNote } from "./table-notes.js";
import { choice, NOTHING, pieces } from "./text.js";

/** The rows that an update would touch, as it would return them. */
function untouched({ rows, returning }: WriteOf<"update">): QueryPlan {
  const extender = new Extender(rows);
  const items = returning?.items ?? [{ name: "one", expr: integer(1) }];
  const columns = items.map(({ name, expr }) => extender.add(name, expr));
  return { relation: extender.relation, columns, order: [] };
}

export function printWrite(write: Write | RawStatement, dialect: Dialect): PrintedWrite {
  if (write.kind === "statement") return { text: new ExpressionPrinter(dialect, () => NOTHING).raw(write.sql) };
  const printed = dialect.write(write, dialect);
  const text = pieces([tableNote(write.table), printed.text]);
  if (write.kind !== "update" || write.anyGiven === undefined) return { ...printed, text };
  // With nothing to set it only reads, as even setting a column to itself would fire triggers.
  return { text: choice(write.anyGiven, [printQuery(untouched(write), dialect), text]) };
}
