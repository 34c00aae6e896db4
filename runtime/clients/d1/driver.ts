// D1 is reached through JSON, so integers past 2^53 travel as text, and bytes come back as lists of numbers.
import type { Command, Connection, StatelessDriver } from "../../contract/driver.js";
import { edited } from "../../contract/edits.js";
import { fail, TidychainError } from "../../contract/errors.js";
import { addedUp, type Result } from "../../contract/request.js";
import type { Statement } from "../../contract/statement.js";
import { buffered } from "../../engines/buffered.js";
import { withTuples } from "../../engines/repeat-tuple.js";
import { sqlite } from "../../engines/sqlite/engine.js";
import { withPlainCells } from "../../engines/sqlite/plain-cells.js";

interface D1Statement {
  bind(...params: unknown[]): D1Statement;
}

/** A D1 binding, or a session of one. */
export interface D1Client {
  prepare(sql: string): D1Statement;
  batch(statements: never[]): Promise<{ results?: unknown[] }[]>;
}

const MAX_PARAMS = 100;

function paramOf(param: unknown): unknown {
  if (param === Infinity || param === -Infinity) fail("BAD_VALUE", "D1 would store an infinite number as null.");
  return typeof param === "bigint" ? String(param) : param;
}

/** With a cast around each bigint, as those are bound as text. */
function withCasts(statement: Statement): Statement {
  const { places = [], slots, types = {} } = statement;
  const bigints = places.filter(([, , index]) => types[slots[index]!] === "bigint");
  return edited(
    statement,
    bigints.map(([start, end]) => ({ start, end, text: "CAST(? AS INTEGER)" })),
  );
}

/** Joins inserts of one row each into as few statements as D1 takes, since it counts statements against a limit. */
function gathered(commands: readonly Command[]): Command[] {
  const groups: Command[][] = [];
  for (const command of commands) {
    const group = groups.at(-1) ?? [];
    const { statement } = command.request;
    const isAlike = group[0]?.request.statement === statement && statement.marks?.some(({ kind }) => kind === "row");
    if (isAlike && (group.length + 1) * command.params.length <= MAX_PARAMS) group.push(command);
    else groups.push([command]);
  }
  return groups.map((group) => {
    const { sql, params, request } = group[0]!;
    // Explaining has changed the text, and binding a bigint as text changes no plan.
    if (request.explain) return { sql, params, request };
    const single = withCasts(request.statement);
    return { sql: withTuples(single, group.length).text, params: group.flatMap((each) => each.params), request };
  });
}

function resultOf(rows: readonly unknown[] = [], counted?: readonly unknown[]): Result {
  const cellOf = (cell: unknown): unknown => (Array.isArray(cell) ? Uint8Array.from(cell as number[]) : cell);
  const [{ changes = 0 } = {}] = (counted ?? []) as { changes?: number }[];
  return { rows: rows.map((row) => Object.values(row as object).map(cellOf)), rowsAffected: changes };
}

function asSqliteError(error: Error): unknown {
  if (error instanceof TidychainError) return error;
  if (/Network connection lost|connection reset/i.test(error.message)) {
    return new TidychainError("CONNECTION_LOST", "The connection to D1 was lost.");
  }
  const [, message = error.message, code] = /^(?:D1_\w+: )*(.*?)(?:: (SQLITE_\w+).*)?$/s.exec(error.message) ?? [];
  return { code, message };
}

export function d1Driver(client: D1Client): StatelessDriver {
  async function batch(commands: readonly Command[]): Promise<Result> {
    const sent = gathered(commands);
    // D1's own count takes in what triggers and cascades changed.
    const isCounted = ({ request }: Command): boolean => !!request.writes && !request.chain?.columns.length;
    try {
      const statements = sent.flatMap((command) => {
        const { sql, params, request } = command;
        const own = client.prepare(withPlainCells(sql, request)).bind(...params.map(paramOf));
        return isCounted(command) ? [own, client.prepare("SELECT changes() AS changes")] : [own];
      });
      const answers = (await client.batch(statements as never[])).values();
      const nextRows = (): unknown[] | undefined => answers.next().value?.results;
      return addedUp(sent.map((command) => resultOf(nextRows(), isCounted(command) ? nextRows() : undefined)));
    } catch (error) {
      throw asSqliteError(error as Error);
    }
  }

  const run: Connection["run"] = (sql, params, request) => batch([{ sql, params, request }]);
  return { engine: sqlite, run, batch, stream: buffered(run) };
}
