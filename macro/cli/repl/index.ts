// `tidychain repl`
import { parseArgs } from "node:util";
import type { Database } from "../../../runtime/database/database.js";
import type { FileOptions } from "../../../runtime/contract/files.js";
import { introspect } from "../pull/introspect.js";
import { FILE_FLAGS, FILE_FLAGS_HELP, fileOptionsOf } from "../file-flags.js";
import { Progress } from "../session/progress.js";
import { describeError } from "../session/session.js";
import { fileSources, IN_MEMORY, isUrl, openDatabase, type Source, tableSources } from "../session/sources.js";
import { Evaluator } from "./evaluator.js";
import { readPiped } from "./piped.js";
import { readTerminal } from "./terminal.js";

const HELP = `Runs chains and TypeScript as you type them, or as they are piped in.

Usage: tidychain repl [URL | FILE]... [OPTIONS]

Each table and file is a variable: cars for cars.csv. So are chain, define, db, draw, writeFile and the column types.
A chain prints its first rows, and a plot is saved. Tab completes, and Ctrl-C cancels a query.

Options:
      --write            Allow writes
      --camel-case       Name tables and columns in camelCase
${FILE_FLAGS_HELP}
  -h, --help             Show this help

History is kept in ~/.tidychain_history, or in $TIDYCHAIN_HISTORY; if that is empty, nowhere.

Exit code: 0 on success, 1 if piped input had an error, 2 if the command could not start its work.`;

const OPTIONS = {
  write: { type: "boolean" },
  "camel-case": { type: "boolean" },
  ...FILE_FLAGS,
  help: { type: "boolean", short: "h" },
} as const;

interface Opening {
  readonly mayWrite: boolean;
  readonly camelCase: boolean;
  readonly fileOptions: FileOptions;
}

/** Adds each database to `opened` at once, so that the caller can close them after a failure. */
async function openSources(given: readonly string[], opening: Opening, opened: Database[]): Promise<Source[]> {
  const { mayWrite, camelCase, fileOptions } = opening;
  const sources: Source[] = [];
  const taken = (): string[] => ["db", "draw", "writeFile", "console", ...sources.map(({ name }) => name)];
  for (const url of given.filter(isUrl)) {
    // First, as DuckDB does not open a file both to read and to write.
    const { tables } = await introspect(url, () => true);
    const db = await openDatabase(url, mayWrite);
    opened.push(db);
    sources.push(...tableSources(tables, db, { camelCase, taken: taken() }));
  }
  const patterns = given.filter((each) => !isUrl(each));
  if (opened.length && !patterns.length) return sources;
  // Files are read by a DuckDB that is given, so that they can be joined to its tables.
  let duckdb = opened.find(({ dialect }) => dialect === "duckdb");
  if (!duckdb) {
    duckdb = await openDatabase(IN_MEMORY, mayWrite);
    opened.push(duckdb);
  }
  return [...sources, ...(await fileSources(patterns, fileOptions, duckdb, { camelCase, taken: taken() }))];
}

export async function replCommand(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (flags.help) {
    console.log(HELP);
    return 0;
  }
  const mayWrite = Boolean(flags.write);
  const opening = { mayWrite, camelCase: Boolean(flags["camel-case"]), fileOptions: fileOptionsOf(flags) };
  const opened: Database[] = [];
  const progress = new Progress("Reading");
  try {
    const sources = await openSources(positionals, opening, opened).finally(() => progress.stop());
    const evaluator = new Evaluator(opened[0]!, sources, mayWrite);
    return await (process.stdin.isTTY ? readTerminal(evaluator, sources) : readPiped(evaluator));
  } catch (error) {
    console.error(describeError(error));
    return 2;
  } finally {
    await Promise.all(opened.map((db) => db.close()));
  }
}
