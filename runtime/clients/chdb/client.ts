// The part of chdb that is used. The package is too heavy to install for its types.

export interface ChdbResult {
  text(): string;
}

export interface ChdbSession {
  readonly path: string;
  query(text: string, format?: string): string;
  queryBindAsync(text: string, parameters: object, options: { format: string }): Promise<ChdbResult>;
  queryStreamBind(text: string, parameters: object, options: { format: string }): AsyncIterable<ChdbResult>;
  close(): void;
}

export interface Chdb {
  readonly Session: new (path?: string) => ChdbSession;
  drainPending(): Promise<void>;
}
