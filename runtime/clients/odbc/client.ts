// The part of the `odbc` package that is used. It compiles against system headers, so its own types may be absent.
import { fail } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";

export interface OdbcResult extends Array<Record<string, unknown>> {
  readonly count: number;
  readonly columns: readonly { readonly name: string; readonly dataTypeName: string; readonly decimalDigits: number }[];
}

/** What `odbc.connect` gives. */
export interface OdbcConnection {
  query(sql: string, parameters: never): Promise<unknown>;
  cancel(): Promise<unknown>;
  close(): Promise<unknown>;
}

export interface Diagnostic {
  /** The SQLSTATE. */
  readonly state: string;
  /** The engine's own number. */
  readonly code: number;
  readonly message: string;
}

/** Sends one statement. It throws what the flavor's `translate` makes of an error. */
export type Send = (text: string, params: readonly unknown[], request: Request) => Promise<OdbcResult>;

/** The package does not tell its version, so this asks for a method that came with 2.6. */
export function requireVersion(client: Partial<OdbcConnection>): void {
  if (!client.cancel) fail("BAD_CLIENT", 'tidychain needs version 2.6 or later of "odbc". Run: npm install odbc@2');
}

export function diagnosticOf(error: unknown): Diagnostic {
  const { odbcErrors = [], message } = error as { odbcErrors?: Diagnostic[]; message: string };
  // Class 01 is warnings, which the driver manager also uses for a driver that it cannot load.
  return odbcErrors.find(({ state }) => !state.startsWith("01")) ?? odbcErrors[0] ?? { state: "", code: 0, message };
}

export const cellsOf = (result: OdbcResult): unknown[][] =>
  Array.from(result, (row) => result.columns.map(({ name }) => row[name]));
