// The part of node:sqlite that is used. What is optional came after Node 22.13.

export interface StatementSync {
  run(...params: unknown[]): { changes: number | bigint };
  all(...params: unknown[]): unknown[];
  get(...params: unknown[]): unknown;
  iterate(...params: unknown[]): IterableIterator<unknown>;
  setReadBigInts(wanted: boolean): void;
  setReturnArrays?(wanted: boolean): void;
  columns?(): unknown[];
}

export interface DatabaseSync {
  readonly isTransaction?: boolean;
  readonly isOpen?: boolean;
  open(): void;
  exec(sql: string): void;
  prepare(sql: string): StatementSync;
  function(name: string, options: object, scalar: (...args: never[]) => unknown): void;
  aggregate?(name: string, options: object): void;
  close(): void;
}
