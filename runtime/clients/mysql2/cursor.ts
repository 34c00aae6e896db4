// The server sends a whole result without being asked, so a cursor is a socket that is paused between batches.
import type { FieldPacket } from "mysql2";
import type { Cursor, RawRow, Request } from "../../contract/request.js";
import { requireNoLoss } from "../../engines/mysql/warnings.js";
import { onAbort } from "../../sessions/deadlines.js";
import { rowMender } from "./cells.js";
import type { PhysicalConnection } from "./physical.js";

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
  private cancelling?: Promise<void>;
  private wake = (): void => {};

  constructor(
    private readonly physical: PhysicalConnection,
    sql: string,
    params: unknown[],
    private readonly request: Request,
    keepPrepared: boolean,
  ) {
    let stopWatching = (): void => {};
    this.received = new Promise((resolve, reject) => {
      stopWatching = physical.onLoss(reject);
      let mend: ReturnType<typeof rowMender>;
      physical.client
        .execute(physical.optionsFor(sql), params as never)
        .on("fields", (fields: FieldPacket[]) => {
          mend = rowMender(fields, request.chain);
        })
        .on("result", (row: unknown) => {
          mend?.(row as unknown[]);
          this.take(row as RawRow);
        })
        .on("error", reject)
        .on("end", resolve);
    });
    const stopListening = onAbort(request.signal, this.close);
    this.finished = this.finish().finally(() => {
      stopWatching();
      stopListening();
      physical.remember(sql, request, keepPrepared);
      this.isFinished = true;
      this.wake();
    });
  }

  private take(row: RawRow): void {
    if (this.mode === "none" || this.rows.push(row) < BATCH_ROWS || this.mode === "all") return;
    this.physical.client.pause();
    this.wake();
  }

  private async finish(): Promise<void> {
    try {
      await this.received.finally(() => {
        this.isReceived = true;
        return this.cancelling;
      });
      if (this.mode !== "none") await requireNoLoss(this.physical, this.request);
    } catch (error) {
      this.failure = error;
    }
  }

  private resume(): void {
    if (!this.isReceived) this.physical.client.resume();
  }

  /** Reads the rest into memory, to free the connection for another statement. */
  drain(): Promise<void> {
    if (this.mode === "batches") this.mode = "all";
    this.resume();
    return this.finished;
  }

  next = async (): Promise<readonly RawRow[]> => {
    while (!this.isFinished && this.rows.length < BATCH_ROWS) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        this.resume();
      });
    }
    this.request.signal?.throwIfAborted();
    if (this.failure) throw this.failure;
    return this.rows.splice(0);
  };

  close = async (): Promise<void> => {
    const isFirst = this.mode !== "none";
    this.mode = "none";
    this.rows = [];
    this.resume();
    const timer = setTimeout(() => {
      if (isFirst && !this.isReceived) this.cancelling = this.physical.cancel(this.received);
    }, DISCARD_MS);
    await this.finished;
    clearTimeout(timer);
  };
}
