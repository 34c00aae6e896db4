import type { Parameters } from "../../engines/clickhouse/parameters.js";
import type { Settings } from "../../engines/clickhouse/settings.js";

export interface Statement {
  readonly text: string;
  readonly parameters: Parameters;
  readonly settings: Settings;
  readonly writes?: boolean;
  /** It must run where the temporary tables are. */
  readonly inSession?: boolean;
  /** Kills the statement, which then fails unless it was done already. */
  readonly signal?: AbortSignal;
}

export interface Reply {
  /** In the format `FORMAT`. */
  readonly lines: readonly string[];
  /** The rows that an INSERT wrote, with those that it caused in materialized views. */
  readonly written: number;
}

/** The way to an engine: HTTP to a server, or calls into this process. It throws its client's own errors. */
export interface Transport {
  run(statement: Statement): Promise<Reply>;
  /** Batches of lines. Ending the iteration early stops the statement. */
  stream(statement: Statement): AsyncGenerator<readonly string[], void>;
  close(): Promise<unknown>;
}

export type Queue = <T>(work: () => Promise<T>) => Promise<T>;

/** Runs one piece of work at a time. */
export function queue(): Queue {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
}
