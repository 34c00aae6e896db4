// What both commands do with a chain that is no plain read.
import type { Query } from "../../../runtime/contract/query.js";
import type { Database } from "../../../runtime/database/database.js";
import type * as Plots from "../../../runtime/plot.js";
import { plural } from "../usage.js";
import { ownRequire } from "./modules.js";

export const isChain = (value: unknown): value is Query =>
  typeof (value as Partial<Query> | undefined)?.chain?.at === "string" && Array.isArray((value as Query).values);

export const isFigure = (query: Query): boolean => "plot" in query.chain;

/** Gives the plot's warnings. */
export async function savePlot(db: Database, query: Query, path: string, signal: AbortSignal): Promise<string[]> {
  // By the package's name, which gives the ES module: only that can load Vega.
  const { draw } = ownRequire("tidychain/plot") as typeof Plots;
  const plot = await draw(db, query as unknown as Plots.Figure, { signal });
  await plot.save(path);
  return plot.warnings.map((warning) => `warning: ${warning}`);
}

/** Runs a write that returns no rows, and says what it did. */
export async function runWrite(db: Database, query: Query, signal: AbortSignal): Promise<string> {
  const { rowsAffected } = await db.execute(query, { signal });
  return `${plural(rowsAffected, "row")} changed.`;
}
