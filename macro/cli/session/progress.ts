import { setImmediate } from "node:timers/promises";

const QUIET_MS = 1000;
const REDRAW_MS = 200;
const ROWS_BETWEEN_PAUSES = 1000;

/** One line on a terminal's standard error, for work that takes more than a second. */
export class Progress {
  rows = 0;
  private readonly started = Date.now();
  private readonly timer = process.stderr.isTTY ? setInterval(() => this.draw(), REDRAW_MS).unref() : undefined;
  private isShown = false;

  constructor(public activity: string) {}

  private draw(): void {
    const elapsed = Date.now() - this.started;
    if (elapsed < QUIET_MS) return;
    const rows = this.rows ? `${this.rows.toLocaleString("en")} rows, ` : "";
    process.stderr.write(`\r\x1b[K${this.activity}… ${rows}${Math.floor(elapsed / 1000)} s`);
    this.isShown = true;
  }

  /** To be called before anything else is printed. */
  clear(): void {
    if (this.isShown) process.stderr.write("\r\x1b[K");
    this.isShown = false;
  }

  stop(): void {
    clearInterval(this.timer);
    this.clear();
  }

  /** Counts the rows as they pass. SQLite's come with no pause, in which a timer or Ctrl-C would never get a turn. */
  async *counting<Row>(rows: AsyncIterable<Row>): AsyncGenerator<Row, void> {
    for await (const row of rows) {
      if (++this.rows % ROWS_BETWEEN_PAUSES === 0) await setImmediate();
      yield row;
    }
  }
}
