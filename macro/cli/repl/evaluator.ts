// Runs one input of the REPL, and shows its value.
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import type { Query } from "../../../runtime/contract/query.js";
import type { Database } from "../../../runtime/database/database.js";
import { formatTable } from "../../../runtime/database/preview.js";
import type { Row } from "../../../runtime/files/write/text.js";
import { parse } from "../../read/project.js";
import { syntaxErrorsOf } from "../session/modules.js";
import { Progress } from "../session/progress.js";
import { isChain, isFigure, runWrite, savePlot } from "../session/results.js";
import { describeError, type Input, Session } from "../session/session.js";
import type { Source } from "../session/sources.js";
import { replDatabase } from "./database.js";

const SHOWN_ROWS = 10;

/** Whether more lines could make the text whole, as its first fault is that it ends. */
export function isIncomplete(text: string): boolean {
  const [first] = syntaxErrorsOf(parse("input.ts", text));
  if (!first || first.message.startsWith("Unterminated string")) return false;
  return first.span.start >= text.trimEnd().length;
}

export class Evaluator {
  readonly session: Session;
  private cancel = new AbortController();
  private progress?: Progress;
  private plotFolder?: string;
  private plots = 0;

  constructor(db: Database, sources: readonly Source[], mayWrite: boolean) {
    const warn = (message: string): void => {
      this.progress?.clear();
      console.error(message);
    };
    this.session = new Session(db, sources, { mayWrite, warn });
    Object.assign(globalThis, { db: replDatabase(this.session, mayWrite, () => this.cancel.signal) });
  }

  /** Cancels the input that is running. */
  interrupt(): void {
    this.cancel.abort();
  }

  /** Prints the input's value or its error, and gives whether it went well. */
  async run(text: string): Promise<boolean> {
    this.cancel = new AbortController();
    const { signal } = this.cancel;
    const cancelled = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
    try {
      const shown = await Promise.race([this.evaluate(text, signal), cancelled]).finally(() => this.progress?.stop());
      if (shown !== undefined) console.log(shown);
      return true;
    } catch (error) {
      const isCancelled =
        signal.aborted || (error as NodeJS.ErrnoException)?.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED";
      console.error(isCancelled ? "Cancelled." : describeError(error));
      return false;
    }
  }

  private inputOf(text: string): Input {
    const label = "repl";
    const bare = text.trim().replace(/;$/, "");
    // A table's name alone shows its rows, as a file's does.
    if (this.session.sourceNamed(bare)) return { label, before: "chain(", text: bare, after: ")" };
    // As in Node's own REPL, braces are an object where they can be.
    const isObject = /^\{[^]*\}$/.test(bare) && !syntaxErrorsOf(parse("input.ts", `(${bare})`)).length;
    return isObject ? { label, before: "(", text: bare, after: ")" } : { label, text: text.trimEnd() };
  }

  private async evaluate(text: string, signal: AbortSignal): Promise<string | undefined> {
    // A promise is waited for, so that a forgotten `await` does no harm.
    const value: unknown = await (await this.session.evaluate(this.inputOf(text))).value;
    if (value === undefined) return undefined;
    if (isChain(value)) return this.show(value as Query<Row>, signal);
    // What `preview`, `glimpse` and `explain` give is meant to be read as it is.
    if (typeof value === "string" && /\bdb\.(preview|glimpse|explain)\(/.test(text)) return value;
    return inspect(value, { colors: process.stdout.isTTY && process.stdout.hasColors() });
  }

  private async show(query: Query<Row>, signal: AbortSignal): Promise<string> {
    const db = this.session.databaseOf(query);
    this.progress = new Progress("Running");
    if (isFigure(query)) return this.savePlot(db, query, signal);
    const { columns, writes } = query.chain;
    if (!writes) return db.preview(query, { rows: SHOWN_ROWS, signal });
    if (!columns.length) return runWrite(db, query, signal);
    return formatTable(columns, await db.collect(query, { signal }), SHOWN_ROWS);
  }

  /** As SVG, which needs the fewest packages. */
  private async savePlot(db: Database, figure: Query, signal: AbortSignal): Promise<string> {
    this.plotFolder ??= mkdtempSync(join(tmpdir(), "tidychain-plots-"));
    const path = join(this.plotFolder, `plot-${++this.plots}.svg`);
    const warnings = await savePlot(db, figure, path, signal);
    return [...warnings, `Saved the plot in ${path}`].join("\n");
  }
}
