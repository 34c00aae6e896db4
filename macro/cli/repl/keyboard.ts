import { PassThrough } from "node:stream";

const CTRL_C = "\x03";

/**
 * The terminal's keys, held back while an input runs. Node's REPL would start on the next line of a paste at once, and
 * join it to the one that has not ended.
 */
export class Keyboard extends PassThrough {
  readonly isTTY = true;
  private held = "";
  private isBusy = false;

  constructor(private readonly interrupt: () => void) {
    super();
    process.stdin.setEncoding("utf8");
    process.stdin.on("data", (keys: string) => this.receive(keys));
    process.stdin.on("end", () => this.end());
    process.on("SIGINT", () => this.receive(CTRL_C));
  }

  setRawMode(isRaw: boolean): this {
    process.stdin.setRawMode(isRaw);
    return this;
  }

  private receive(keys: string): void {
    if (this.isBusy && keys.includes(CTRL_C)) {
      this.held = "";
      this.interrupt();
    } else {
      this.held += keys;
      this.pass();
    }
  }

  /** A line at a time, as each may start an input. */
  private pass(): void {
    if (this.isBusy || !this.held) return;
    const [line] = /^[^\r\n]*(\r\n?|\n)?/.exec(this.held)!;
    this.held = this.held.slice(line.length);
    this.write(line, () => setImmediate(() => this.pass()));
  }

  async holding(work: () => Promise<unknown>): Promise<void> {
    this.isBusy = true;
    try {
      await work();
    } finally {
      this.isBusy = false;
      setImmediate(() => this.pass());
    }
  }

  /** As `holding`, outside raw mode. Ctrl-C is then a signal, which can stop a loop that never yields. */
  interruptibly(work: () => Promise<unknown>): Promise<void> {
    this.setRawMode(false);
    return this.holding(work).finally(() => this.setRawMode(true));
  }
}
