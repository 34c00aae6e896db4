import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";

/** The cells of the memory that the two threads share. Connections are numbered as they are accepted. */
export const STATE = { accepted: 0, silentBelow: 1, cutBelow: 2, isDeaf: 3 };

export interface RelayData {
  readonly target: number;
  readonly state: Int32Array;
}

/** Stands between a client and its server on this machine, and breaks the connections that are open. */
export class Relay {
  private constructor(
    readonly port: number,
    private readonly state: Int32Array,
    private readonly thread: Worker,
  ) {}

  static async to(target: number): Promise<Relay> {
    const state = new Int32Array(new SharedArrayBuffer(Object.keys(STATE).length * Int32Array.BYTES_PER_ELEMENT));
    const workerData: RelayData = { target, state };
    const thread = new Worker(join(__dirname, "relay-thread.js"), { workerData, execArgv: [] });
    const [port] = (await once(thread, "message")) as [number];
    return new Relay(port, state, thread);
  }

  /** New connections are silent from the start. */
  deafen(): void {
    Atomics.store(this.state, STATE.isDeaf, 1);
  }

  /** Nothing passes the open connections any more, and nothing says so. New ones work. */
  silence(): void {
    Atomics.store(this.state, STATE.silentBelow, Atomics.load(this.state, STATE.accepted));
  }

  /** The server still gets the next statement on each open connection, and the client a reset for its answer. */
  cutAtNextAnswer(): void {
    Atomics.store(this.state, STATE.cutBelow, Atomics.load(this.state, STATE.accepted));
  }

  async close(): Promise<void> {
    await this.thread.terminate();
  }
}
