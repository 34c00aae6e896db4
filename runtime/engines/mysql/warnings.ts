// In a SELECT, some functions give null or a part of their result on failing, with only a warning.
import type { Connection } from "../../contract/driver.js";
import type { Request } from "../../contract/request.js";
import { translate } from "./errors.js";

/** A regular expression gave up, text was cut or too long, or a number or a date was out of range. */
const WRONG_RESULT = [1139, 1260, 1301, 1264, 1441, 1916];

/** Call this straight after a read has given its last row. */
export async function requireNoLoss(connection: Pick<Connection, "run">, request: Request): Promise<void> {
  if (!request.statement.features?.includes("warning")) return;
  const { rows } = await connection.run("SHOW WARNINGS", [], { ...request, chain: undefined });
  const [, errno, message] = rows.find(([, code]) => WRONG_RESULT.includes(code as number)) ?? [];
  if (errno) throw translate({ errno, message }, request);
}
