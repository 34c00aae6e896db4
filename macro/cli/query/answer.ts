// Runs the steps of `tidychain query`, and sends the result where it was asked for.
import type { Figure } from "../../../runtime/contract/figure.js";
import type { Query } from "../../../runtime/contract/query.js";
import { formatGlimpse, terminalWidth } from "../../../runtime/database/preview.js";
import { writeFile } from "../../../runtime/files/write/index.js";
import type { Row } from "../../../runtime/files/write/text.js";
import type { Progress } from "../session/progress.js";
import { isChain, isFigure, runWrite, savePlot } from "../session/results.js";
import type { Session } from "../session/session.js";
import type { Source } from "../session/sources.js";
import { plural, UsageError } from "../usage.js";
import { printed } from "./formats.js";
import { extensionOf, PLOT_FORMATS, type Request } from "./request.js";

/** More values than a line of a glimpse can show. */
const GLIMPSED_ROWS = 200;

export interface Job {
  readonly request: Request;
  readonly session: Session;
  readonly source: Source;
  readonly progress: Progress;
  readonly signal: AbortSignal;
}

async function chainOf({ session, source }: Job, steps: string): Promise<Query<Row>> {
  const { value } = await session.evaluate({
    label: "steps",
    before: `chain(${source.name}, `,
    text: steps,
    after: "\n)",
    isPlain: true,
  });
  if (!isChain(value)) throw new UsageError("The steps close a bracket that they did not open.");
  return value as Query<Row>;
}

/** Waits for a slow reader. Gives false once the reader has left, as `head` does. */
function print({ progress }: Job, text: string): Promise<boolean> {
  if (process.stdout.isTTY) progress.clear();
  return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
}

function say({ progress }: Job, message: string): void {
  progress.clear();
  console.error(message);
}

async function glimpseOf(job: Job): Promise<string> {
  const { source, signal } = job;
  // Counting a table may take long, while a file has been read to its end already.
  if (source.kind === "table") return source.db.glimpse(await chainOf(job, ""), { signal });
  const first = await chainOf(job, `head(${GLIMPSED_ROWS})`);
  const rows = await source.db.collect(first, { signal });
  let total = rows.length;
  if (total === GLIMPSED_ROWS) {
    const counted = await source.db.first(await chainOf(job, "summarize({ total: n() })"), { signal });
    total = counted!.total as number;
  }
  return formatGlimpse(first.chain.columns, rows, total.toLocaleString("en"));
}

async function answerWithPlot(job: Job, figure: Query): Promise<void> {
  const { out, showsSql } = job.request;
  if (showsSql) {
    const { chain, values } = figure as unknown as Figure;
    const queries = chain.queries.flatMap((layer) => Object.values(layer) as Query["chain"][]);
    const statements = queries.map((each) => `${job.source.db.showQuery({ chain: each, values }).sql};\n`);
    return void (await print(job, statements.join("\n")));
  }
  if (!out || !PLOT_FORMATS.includes(extensionOf(out))) {
    throw new UsageError("A plot needs --out, with a file that ends in .png, .svg or .html.");
  }
  for (const warning of await savePlot(job.source.db, figure, out, job.signal)) say(job, warning);
  say(job, `Saved the plot in ${out}.`);
}

async function* rowsOf({ source: { db }, signal }: Job, query: Query<Row>): AsyncGenerator<Row> {
  // A write cannot be streamed.
  yield* query.chain.writes ? await db.collect(query, { signal }) : db.stream(query, { signal });
}

async function answerWithRows(job: Job, query: Query<Row>): Promise<void> {
  const { out, format = "table", escapeFormulas } = job.request;
  const rows = job.progress.counting(rowsOf(job, query));
  if (out) {
    const db = { stream: <Each>() => rows as AsyncGenerator<Each, void> };
    const count = await writeFile(db, query, out, { escapeFormulas, signal: job.signal });
    return say(job, `Saved ${plural(count, "row")} in ${out}.`);
  }
  // Only a terminal has an edge.
  const width = process.stdout.isTTY ? terminalWidth() : Infinity;
  for await (const piece of printed(query.chain.columns, rows, { format, escapeFormulas, width })) {
    if (!(await print(job, piece))) break;
  }
}

export async function answer(job: Job): Promise<void> {
  const { steps, out, format, showsSql } = job.request;
  const { db } = job.source;
  if (!steps && !out && !format && !showsSql) return void (await print(job, `${await glimpseOf(job)}\n`));
  const query = await chainOf(job, steps);
  if (isFigure(query)) return answerWithPlot(job, query);
  if (out && PLOT_FORMATS.includes(extensionOf(out))) {
    throw new UsageError(`${out} is for a plot. End the steps with ggplot(...) and a layer.`);
  }
  if (showsSql) return void (await print(job, `${db.showQuery(query).sql};\n`));
  if (query.chain.columns.length) return answerWithRows(job, query);
  if (out) throw new UsageError("This write gives no rows for --out. End it with returning(...).");
  say(job, await runWrite(db, query, job.signal));
}
