// A select whose first table is Distributed is sent whole to each shard, and any table may be one. A select that reads
// a CTE runs once, on the server that got the query.
import { type Expr, mayBeConstant, partsOf } from "../../plan/expr.js";
import type { Addition, Select } from "../../plan/select.js";
import { atom, marked, type Sql } from "../../sql/text.js";

/** The runtime puts GLOBAL before these where a table is Distributed. */
export const joinWords = (words: string): Sql => marked({ kind: "join" }, atom(words));

/**
 * In `FROM events RIGHT JOIN users`, each shard would add the users that its own events lack. For a CROSS JOIN, each
 * would look for the other table on its own server, GLOBAL or not.
 */
const isWrongOnShards = ({ side }: Addition): boolean =>
  side?.is === "left" && ["right", "full", "cross"].includes(side.of);

/** ClickHouse 26.7 forgets that the 3 of `ntile(3)` is a constant once a shard has sent it. */
const failsOnShards = ({ clause, computes = [] }: Addition): boolean =>
  clause === "window" && [...partsOf(computes)].some((part) => part.kind === "window" && part.fn === "ntile");

/** Whether the engine can tell, before it reads a row, which way a test goes. */
function isForegone(part: Expr): boolean {
  if (part.kind === "parameter") return part.nullable;
  if (part.kind !== "call") return false;
  const { fn, args } = part;
  if (fn === "isNull" || fn === "isNotNull") return !args[0]!.nullable;
  if (fn === "and" || fn === "or") return args.some(mayBeConstant);
  if (fn === "switch" || fn === "coalesce") return mayBeConstant(args[0]!);
  return fn === "case" && args.slice(0, -1).some((arg, i) => i % 2 === 0 && mayBeConstant(arg));
}

/**
 * In `GROUP BY if(id IS NULL, id, -7)` or `sum(if(FALSE, id, 7))`, a shard finds that the value is a constant, and sends
 * back no column of the name that is expected.
 */
function losesColumn(select: Select, { clause, keys = [], computes = [] }: Addition): boolean {
  if (clause !== "group" && clause !== "window") return false;
  return [...partsOf([...keys, ...computes].map((expr) => select.inline(expr)))].some(isForegone);
}

export const mustLeaveShards = (select: Select, addition: Addition): boolean =>
  !("body" in select.from.source) &&
  (isWrongOnShards(addition) || failsOnShards(addition) || losesColumn(select, addition));
