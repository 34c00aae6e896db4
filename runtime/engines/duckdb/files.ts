// Which of DuckDB's readers fits a `file(...)` source, and where the columns are, depends on the files. So the build
// leaves a mark there, and the statement brings the code that looks at them.
import type { Connection } from "../../contract/driver.js";
import { type Edit, edited } from "../../contract/edits.js";
import { plain, type RawRow, type Request } from "../../contract/request.js";
import { translate } from "./errors.js";
import { paramsOf } from "./values.js";

/** Runs a SELECT on the DuckDB that will read the file. */
export type Ask = (sql: string, ...values: string[]) => Promise<readonly RawRow[]>;

/** Binds a value, and gives its placeholder. */
export type Bind = (value: string | readonly string[]) => string;

/** Stands among the `functions` of a statement that reads files. */
export interface FileReader {
  readonly name: string;
  /** A SELECT of the declared columns from all the files that `pattern` names. */
  select(pattern: string, spec: never, ask: Ask, bind: Bind, signal?: AbortSignal): Promise<string>;
}

/** The request with a SELECT that DuckDB can run by itself in the place of each file. */
export async function withFiles(request: Request, connection: Connection): Promise<Request> {
  const { statement, signal } = request;
  const reader = statement.functions?.find((each): each is FileReader => "select" in each);
  if (!reader) return request;
  const slots = [...statement.slots];
  const values = [...request.values];

  const bind: Bind = (value) => {
    const position = slots.push(values.push(value) - 1);
    return typeof value === "string" ? `$${position}` : `$${position}::JSON::VARCHAR[]`;
  };
  // With no signal, as what is learnt of a file is shared with other callers.
  const ask: Ask = async (sql, ...given) => {
    const question = plain(sql, ...given);
    try {
      return (await connection.run(sql, paramsOf(question), question)).rows;
    } catch (error) {
      throw translate(error, question);
    }
  };

  const edits: Edit[] = [];
  for (const mark of statement.marks ?? []) {
    if (mark.kind !== "file") continue;
    const { start, end, slot, path, spec } = mark;
    const select = await reader.select(path ?? (values[slot!] as string), spec as never, ask, bind, signal);
    // DuckDB refuses a statement whose placeholders skip a number.
    const kept = path === undefined ? ` WHERE $${slots.indexOf(slot!) + 1}::VARCHAR IS NOT NULL` : "";
    edits.push({ start, end, text: `(FROM (${select})${kept})` });
  }
  return { ...request, statement: { ...edited(statement, edits), slots }, values };
}
