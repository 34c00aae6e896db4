// The part of `pg` that is used, which Neon's package has too.

export interface PgResult {
  readonly rows: unknown[][];
  readonly rowCount: number | null;
  readonly command: string;
}

/** What `pg` calls a connection: the socket, with the protocol's messages as methods. */
export interface PgSocket {
  readonly stream: { destroy(): void };
  connect(portOrPath: number | string, host?: string): void;
  cancel(processId: unknown, secretKey: unknown): void;
  on(event: string, listener: () => void): unknown;
}

export interface PgClient {
  readonly host: string;
  readonly port: number;
  readonly processID?: number;
  readonly secretKey?: number;
  readonly connection: PgSocket;
  query(config: object): Promise<PgResult>;
  /** "I" outside a transaction. Only later versions have it. */
  getTransactionStatus?(): string | null;
  on(event: "error", listener: () => void): unknown;
  end(): Promise<void>;
  /** Only on a client that was taken from a pool. */
  release?(destroy?: boolean): void;
}

export interface PgPool {
  readonly options: { readonly max: number };
  readonly totalCount: number;
  readonly idleCount: number;
  readonly waitingCount: number;
  connect(): Promise<PgClient>;
  on(event: "error", listener: () => void): unknown;
  end(): Promise<void>;
}
