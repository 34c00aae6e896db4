// The server sends a whole result without being asked, so a cursor is a socket that is paused between batches.
import type { FieldPacket } from "mysql2";
import type { Cursor, RawRow, Request } from "../../contract/request.js";
import { rowMender } from "./cells.js";
import { translate } from "../../engines/mysql/errors.js";
import type { Line } from "./line.js";
import { boundFor, requireNoLoss } from "../../engines/mysql/run.js";

const BATCH_ROWS = 1000;
/** How long to drop unwanted rows before it is worth a connection to stop them. */
const DISCARD_MS = 50;

export class StreamCursor implements Cursor {
  /** Settles, and never fails, once the connection can take another statement. */
  readonly finished: Promise<void>;
  private readonly received: Promise<void>;
  private rows: RawRow[] = [];
  private mode: "batches" | "all" | "none" = "batches";
  private isReceived = false;
  private isFinished = false;
  private failure?: unknown;
  private killing?: Promise<void>;
  private wake = (): void => {};

  constructor(
    private readonly line: Line,
    private readonly request: Request,
    keepPrepared: boolean,
  ) {
    const { text, params } = boundFor(request)[0]!;
    let stopListening = (): void => {};
    this.received = new Promise((resolve, reject) => {
      stopListening = line.onLoss(reject);
      let mend: ReturnType<typeof rowMender>;
      line.client
        .execute(line.optionsFor(text), params as never)
        .on("fields", (fields: FieldPacket[]) => (mend = rowMender(fields, request.chain)))
        .on("result", (row: unknown) => (mend?.(row as unknown[]), this.take(row as RawRow)))
        .on("error", reject)
        .on("end", resolve);
    });
    request.signal?.addEventListener("abort", this.close);
    this.finished = this.finish().finally(() => {
      stopListening();
      request.signal?.removeEventListener("abort", this.close);
      line.remember(text, keepPrepared);
      this.isFinished = true;
      this.wake();
    });
  }

  private take(row: RawRow): void {
    if (this.mode === "none" || this.rows.push(row) < BATCH_ROWS || this.mode === "all") return;
    this.line.client.pause();
    this.wake();
  }

  private async finish(): Promise<void> {
    try {
      await this.received.finally(() => ((this.isReceived = true), this.killing));
      if (this.mode !== "none") await requireNoLoss(this.line, this.request);
    } catch (error) {
      this.failure = translate(error, this.request);
    }
  }

  private resume(): void {
    if (!this.isReceived) this.line.client.resume();
  }

  /** Reads the rest into memory, to free the connection for another statement. */
  drain(): Promise<void> {
    if (this.mode === "batches") this.mode = "all";
    this.resume();
    return this.finished;
  }

  next = async (): Promise<readonly RawRow[]> => {
    while (!this.isFinished && this.rows.length < BATCH_ROWS) {
      await new Promise<void>((resolve) => ((this.wake = resolve), this.resume()));
    }
    this.request.signal?.throwIfAborted();
    if (this.failure) throw this.failure;
    return this.rows.splice(0);
  };

  close = async (): Promise<void> => {
    const isFirst = this.mode !== "none";
    [this.mode, this.rows] = ["none", []];
    this.resume();
    const timer = setTimeout(() => {
      if (isFirst && !this.isReceived) this.killing = this.line.interrupt(this.received);
    }, DISCARD_MS);
    await this.finished;
    clearTimeout(timer);
  };
}
