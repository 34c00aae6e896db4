import { fail } from "../../contract/errors.js";
import type { SqliteDatabase } from "../../engines/sqlite/database.js";
import { EarlyStatement } from "./early.js";
import { addMissingMath } from "./math.js";
import { NodeStatement } from "./statement.js";
import type { DatabaseSync } from "./types.js";

type Step = (state: unknown, ...cells: unknown[]) => unknown;

const OPTIONS = { deterministic: true, useBigIntArguments: true, varargs: true };

/** Node takes what a step returns for the new state. */
const keepingState =
  (step: Step): Step =>
  (state, ...cells) =>
    step(state, ...cells) ?? state;

/** Before Node 22.16, the only way to find out is to try. */
function refusesBegin(client: DatabaseSync): boolean {
  try {
    client.exec("BEGIN; ROLLBACK");
    return false;
  } catch {
    return true;
  }
}

export function adapt(given: unknown): SqliteDatabase {
  const client = given as DatabaseSync;
  if (!client?.prepare || typeof client.open !== "function") {
    fail("BAD_CLIENT", "wrap takes a DatabaseSync of node:sqlite.");
  }
  if (!client.function) fail("BAD_CLIENT", "tidychain needs the node:sqlite of Node 22.13 or later.");
  const sample = client.prepare("SELECT 1");
  const givesArrays = sample.setReturnArrays && sample.columns;
  addMissingMath(client);

  function aggregate(name: string, options: object): void {
    const { start, step, inverse, result } = options as Record<"start" | "step" | "result", Step> & { inverse?: Step };
    const steps = { step: keepingState(step), ...(inverse && { inverse: keepingState(inverse) }) };
    client.aggregate!(name, { ...OPTIONS, start, result, ...steps });
  }

  return {
    get inTransaction() {
      return client.isTransaction ?? refusesBegin(client);
    },
    prepare: (sql) => (givesArrays ? new NodeStatement(client.prepare(sql)) : new EarlyStatement(client, sql)),
    function: (name, _options, scalar) => client.function(name, OPTIONS, scalar),
    aggregate: client.aggregate && aggregate,
    close() {
      // Unlike the other clients, it throws when it is closed twice.
      if (client.isOpen !== false) client.close();
    },
  };
}
