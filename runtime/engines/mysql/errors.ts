import { type ErrorCode, TidychainError } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import { redact } from "../redact.js";
import { failedAssertion } from "../../contract/mysql.js";

interface ClientError {
  readonly code?: string;
  readonly errno?: number;
  readonly message: string;
  readonly fatal?: boolean;
  readonly errors?: readonly ClientError[];
}

const NUMBERS: Readonly<Partial<Record<ErrorCode, readonly number[]>>> = {
  CONSTRAINT: [1022, 1048, 1062, 1169, 1216, 1217, 1263, 1364, 1451, 1452, 1586, 3819, 4025],
  OVERFLOW: [1264, 1441, 1690, 1916],
  CONFLICT: [1020, 1213],
  TABLE_EXISTS: [1050],
  CONNECTION_LOST: [1053, 1927, 2006, 2013, 4031],
};

const TOO_LARGE = 1153;
const SYNTAX = 1064;
const INTERRUPTED = 1317;
const SORT_ABORTED = 1028;

const withoutData = (message: string): string =>
  message
    .replace(/( is out of range) in '.*/s, "$1")
    .replace(/(entry|value:|converting) '(.*'(?= for (key|column|function) | to \w+\. )|.*)/s, "$1 '…'");

function adviceFor(code: string, { errno, message }: ClientError, { chain }: Request): string {
  if (code === "TABLE_EXISTS") return ". Pass { overwrite: true } to replace it, or add rows with insert().";
  return errno === SYNTAX && message.includes("your MySQL server") && chain?.writes && chain.columns.length
    ? ". Only MariaDB returns rows that cannot be found by a given or self-numbering primaryKey()."
    : "";
}

/** MySQL puts the table's name and a dot before that of a key. Either name may hold dots of its own. */
function withoutTable(key: string, { statement }: Request): string {
  const table = statement.tables?.find((name) => key.toLowerCase().startsWith(`${name}.`));
  return table === undefined ? key : key.slice(table.length + 1);
}

/** mysql2 names its options, but not where they go in a URL. */
const connectionAdvice = (told: string): string =>
  told.includes("allowPublicKeyRetrieval")
    ? 'End the URL in ?ssl={"verifyIdentity":true} or, on a network that you trust, in ?allowPublicKeyRetrieval=true.'
    : "Check the URL, and that the server is up.";

/** The client's error is not kept as the cause, as it holds the SQL with its values. */
export function translate(thrown: unknown, request: Request, connecting = false): unknown {
  if (thrown instanceof TidychainError) return thrown;
  const error = thrown as ClientError;
  const { errno = 0 } = error;
  if ((errno === INTERRUPTED || errno === SORT_ABORTED) && request.signal?.aborted) return request.signal.reason;
  // The client knows MySQL's names for the numbers, and MariaDB has other errors under some of them.
  const engineCode = errno > 0 ? String(errno) : error.code;
  const make = (code: ErrorCode, message: string): TidychainError =>
    Object.assign(new TidychainError(code, message), engineCode && { engineCode });
  // Node reports a host with several addresses as an AggregateError that has no message.
  const told = error.message || (error.errors?.[0]?.message ?? String(engineCode));

  if (told === "Pool is closed.") return make("CLOSED", "The database was closed.");
  if (error.code?.startsWith("POOL_")) return make("BUSY", `Every connection of the pool is in use. ${told}`);
  if (connecting) {
    return make("CONNECTION_FAILED", `Cannot connect to MySQL: ${told.replace(/\.$/, "")}. ${connectionAdvice(told)}`);
  }
  const code = (Object.keys(NUMBERS) as ErrorCode[]).find((name) => NUMBERS[name]!.includes(errno)) ?? "DATABASE";
  if (code === "CONNECTION_LOST" || (error.fatal && errno !== TOO_LARGE)) {
    return make("CONNECTION_LOST", `The connection to MySQL was lost: ${told.replace(/\.$/, "")}.`);
  }
  const assertion = code === "OVERFLOW" && failedAssertion(told);
  if (assertion) return new TidychainError(assertion.code as ErrorCode, assertion.message);
  const message = redact(withoutData(told), request) + adviceFor(code, error, request);
  if (code !== "CONSTRAINT") return make(code, code === "OVERFLOW" ? `Overflow: ${message}` : message);
  const [, key, ...names] =
    /for key '(.*)'$|CONSTRAINT [`"](.*?)[`"]|constraint '(.*)' is/.exec(withoutData(told)) ?? [];
  const constraint = key ? withoutTable(key, request) : names.find(Boolean);
  return Object.assign(make(code, message), constraint && { constraint });
}
