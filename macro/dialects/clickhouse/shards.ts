// A select whose first table is Distributed is sent whole to each shard, and any table may be one. A select that reads
// a CTE runs once, on the server that got the query.
import { partsOf } from "../../plan/expr.js";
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

export const mustLeaveShards = ({ from }: Select, addition: Addition): boolean =>
  !("body" in from.source) && (isWrongOnShards(addition) || failsOnShards(addition));
