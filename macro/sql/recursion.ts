// The body of a recursive CTE: the first rows, and the select that reads the round before.
import { isRecursion } from "../plan/relation.js";
import type { Cte, Projection } from "../plan/select.js";
import type { CteCatalog } from "./ctes.js";
import { type Dialect, Unsupported } from "./dialect.js";
import { type Finish, printSelect } from "./select.js";
import { joined, pieces, type Sql } from "./text.js";

export const isRecursive = ({ body }: Cte): boolean => body.kind === "combine" && isRecursion(body);

export function printRecursion(dialect: Dialect, catalog: CteCatalog, cte: Cte, line: string): Sql {
  const { recursion } = dialect;
  if (!recursion) throw new Unsupported("recurse");
  const { operator, columns, arms } = cte.body as Extract<Cte["body"], { kind: "combine" }>;
  const isDistinct = operator === "distinctRecursion";
  const names = columns.map((column) => catalog.demand(cte, column));
  const finish: Finish = (value, i) => {
    const cell = isDistinct ? { ...value, ...dialect.canonical(value) } : value;
    return recursion.cell(cell, columns[i]!.type);
  };
  const printArm = (arm: Projection): Sql => {
    const outputs = arm.columns.map((column, i) => ({ column, name: names[i]! }));
    return printSelect(dialect, catalog, arm.select, { outputs, line, finish });
  };
  const [first, next] = arms.map(printArm) as [Sql, Sql];
  if (isDistinct && recursion.withoutRepeats) {
    const name = dialect.quote(catalog.nameOf(cte));
    return recursion.withoutRepeats({ name, columns: names.map(dialect.quote), first, next }, line);
  }
  const union = joined([first, next], `${line}${isDistinct ? "UNION" : "UNION ALL"}${line}`);
  // The last column is the number of the round.
  return recursion.depthFirst && !isDistinct ? pieces([union, `${line}ORDER BY ${columns.length} DESC`]) : union;
}
