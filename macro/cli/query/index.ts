// `tidychain query`
import type { Database } from "../../../runtime/database/database.js";
import { introspect } from "../pull/introspect.js";
import { selectionOf } from "../pull/selection.js";
import { Progress } from "../session/progress.js";
import { describeError, Session } from "../session/session.js";
import { fileSources, IN_MEMORY, openDatabase, type Source, tableSources } from "../session/sources.js";
import { isUsageError, UsageError } from "../usage.js";
import { answer } from "./answer.js";
import { HELP, type Request, requestOf } from "./request.js";

/** What a shell gives for a process that Ctrl-C ended. */
const INTERRUPTED = 130;

/** The source that the steps start from, and then all others that they may name. */
async function sourcesOf(request: Request, open: (url: string) => Promise<Database>): Promise<Source[]> {
  const { source, steps, url, fileOptions, camelCase } = request;
  const naming = { camelCase, taken: [] };
  if (!url) return fileSources([source], fileOptions, await open(IN_MEMORY), naming);
  const selection = selectionOf([], [source]);
  const { tables } = await introspect(url, (each) => selection.includes(each) || steps.includes(each.name));
  const [unmatched] = selection.unmatched(tables);
  if (unmatched) throw new UsageError(unmatched);
  const named = tables.filter(selection.includes);
  const table = named.find(({ inDefaultSchema }) => inDefaultSchema) ?? named[0]!;
  if (!table.inDefaultSchema && named.length > 1) {
    throw new UsageError(`Several schemas have that table. Write ${table.schema}.${table.name}, or another.`);
  }
  // Only now, as DuckDB does not open a file both to read and to write.
  const sources = tableSources(tables, await open(url), naming);
  const first = sources[tables.indexOf(table)]!;
  return [first, ...sources.filter((each) => each !== first)];
}

export async function queryCommand(args: string[]): Promise<number> {
  const request = requestOf(args);
  if (!request) {
    console.log(HELP);
    return 0;
  }
  const progress = new Progress("Reading");
  const warn = (message: string): void => {
    progress.clear();
    console.error(message);
  };
  const cancel = new AbortController();
  let opened: Database | undefined;
  let failureCode = 2;
  try {
    const sources = await sourcesOf(request, async (url) => {
      opened = await openDatabase(url, request.mayWrite);
      return opened;
    });
    const { db } = sources[0]!;
    const session = new Session(db, sources, { mayWrite: request.mayWrite || request.showsSql, warn });
    failureCode = 1;
    progress.activity = "Running";
    // A server is told to stop, and a draft of --out is removed. SQLite holds the thread, so a handler would never run.
    if (db.dialect !== "sqlite" || request.out) process.once("SIGINT", () => cancel.abort());
    await answer({ request, session, source: sources[0]!, progress, signal: cancel.signal });
    return 0;
  } catch (error) {
    if (cancel.signal.aborted) return INTERRUPTED;
    if (isUsageError(error)) throw error;
    warn(describeError(error));
    return failureCode;
  } finally {
    progress.stop();
    await opened?.close();
  }
}
