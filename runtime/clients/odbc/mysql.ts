// MySQL or MariaDB through their ODBC drivers.
import type { Scalar } from "../../contract/statement.js";
import { fail } from "../../contract/errors.js";
import { plain, type RawRow, type Request, type Result } from "../../contract/request.js";
import { mysql } from "../../engines/mysql/engine.js";
import { translate } from "../../engines/mysql/errors.js";
import { requireKnownVersion } from "../../engines/mysql/server.js";
import { SET_SESSION } from "../../engines/mysql/settings.js";
import { requireNoLoss } from "../../engines/mysql/warnings.js";
import { wholeCursor } from "../../engines/whole-cursor.js";
import { cellsOf, type OdbcResult } from "./client.js";
import type { Flavor } from "./connection.js";

/** A real tells apart all decimals of so many digits. */
const EXACT_DIGITS = 15;

/** As text, which the server converts exactly, whereas the driver would go by its own idea of the type. */
function paramOf(value: Scalar): unknown {
  if (value === null) return null;
  if (ArrayBuffer.isView(value)) return Buffer.from(value);
  return String(typeof value === "boolean" ? Number(value) : value);
}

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
  engine: mysql,
  // The option makes an update count the rows that it matched.
  attributes: "OPTION=2;CHARSET=utf8mb4",
  hex: (text) => `HEX(${text})`,

  async setUp(connection) {
    await requireKnownVersion(connection);
    await connection.run(SET_SESSION, [], plain(SET_SESSION));
  },

  connection(send) {
    async function run(sql: string, params: unknown[], request: Request): Promise<Result> {
      if (request.statement.features?.includes("upsertFromChain") && !request.explain) {
        fail(
          "UNSUPPORTED",
          "ODBC cannot count the rows of an upsert or an $onConflict from a chain. Connect with a mysql:// URL.",
        );
      }
      const result = await send(sql, (params as Scalar[]).map(paramOf), request);
      if (!result.columns.length) return { rows: [], rowsAffected: Math.max(result.count, 0) };
      // Some functions end early and quietly when they are interrupted.
      if (!request.writes) request.signal?.throwIfAborted();
      return { rows: rowsOf(result, request) };
    }
    return {
      run,
      // The drivers read a whole result before they give its first row.
      async stream(sql, params, request) {
        const { rows } = await run(sql, params, request);
        await requireNoLoss({ run }, request);
        return wholeCursor(rows);
      },
    };
  },

  translate: ({ state, code, message }, request) =>
    translate(
      { errno: code, code: state, message: message.replace(/^(\[.*?\])+/, ""), fatal: /^08/.test(state) },
      request,
    ),
};
