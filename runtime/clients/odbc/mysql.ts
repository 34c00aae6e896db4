// MySQL or MariaDB through their ODBC drivers.
import type { Scalar } from "../../contract/statement.js";
import { fail } from "../../contract/errors.js";
import type { RawRow, Request } from "../../contract/request.js";
import { translate } from "../../engines/mysql/errors.js";
import { MYSQL, runRequest, UPSERT, type Wire } from "../../engines/mysql/run.js";
import { SET_SESSION } from "../../engines/mysql/settings.js";
import { cellsOf, type OdbcResult } from "./client.js";
import type { Flavor } from "./link.js";

/** A real tells apart all decimals of so many digits. */
const EXACT_DIGITS = 15;

/** As text, which the server converts exactly, whereas the driver would go by its own idea of the type. */
const paramOf = (value: Scalar): unknown =>
  ArrayBuffer.isView(value)
    ? Buffer.from(value)
    : value === null
      ? null
      : String(typeof value === "boolean" ? +value : value);

/** The client has read the decimal as a real. */
function decimalOf(cell: number, scale: number, name: string): string {
  if (Math.abs(cell) < 10 ** (EXACT_DIGITS - scale)) return cell.toFixed(scale);
  const advice = "Round it or use asText() in the chain, or connect with a mysql:// URL.";
  return fail("UNSUPPORTED", `ODBC keeps only ${EXACT_DIGITS} digits of the decimal column "${name}". ${advice}`);
}

function rowsOf(result: OdbcResult, { chain }: Request): RawRow[] {
  const read = (cell: unknown, i: number): unknown => {
    if (cell instanceof ArrayBuffer) return new Uint8Array(cell);
    const { name, dataTypeName, decimalDigits } = result.columns[i]!;
    const type = chain?.columns[i]?.[1] ?? "";
    if (cell === null || type.startsWith("real")) return cell;
    if (type.startsWith("boolean")) return Number(cell);
    return /DECIMAL|NUMERIC/.test(dataTypeName) ? decimalOf(cell as number, decimalDigits, name) : cell;
  };
  return cellsOf(result).map((cells) => cells.map(read));
}

export const mysqlFlavor: Flavor = {
  ...MYSQL,
  // The option makes an update count the rows that it matched.
  attributes: "OPTION=2;CHARSET=utf8mb4",
  setUp: SET_SESSION,
  hex: (text) => `HEX(${text})`,

  connection(send, inTransaction) {
    const wire: Wire = {
      inTransaction,
      async send({ text, params }, request) {
        if (text.includes(` AS tidychain_rows${UPSERT}`)) {
          fail("UNSUPPORTED", "ODBC cannot count the rows of an upsert from a chain. Connect with a mysql:// URL.");
        }
        const result = await send(text, params.map(paramOf), request);
        if (!request.writes && result.columns.length) request.signal?.throwIfAborted();
        return result.columns.length ? rowsOf(result, request) : { affectedRows: Math.max(result.count, 0) };
      },
    };
    return {
      query: (request) => runRequest(wire, request),
      // The drivers read a whole result before they give its first row.
      async open(request) {
        const batches = [(await runRequest(wire, request)) as RawRow[]];
        return { next: () => batches.pop() ?? [], close: () => {} };
      },
    };
  },

  translate: ({ state, code, message }, request) =>
    translate(
      { errno: code, code: state, message: message.replace(/^(\[.*?\])+/, ""), fatal: /^08/.test(state) },
      request,
    ),
};
