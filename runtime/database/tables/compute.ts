import type { CompiledChain } from "../../contract/query.js";
import { run, type Scope } from "../scope.js";
import { plain, type Request } from "../../contract/request.js";
import { fail } from "../../contract/errors.js";
import type { Table } from "../../schema/table.js";
import { building } from "./building.js";
import { create, renumber } from "./create.js";
import { mentions } from "../../engines/mentions.js";
import { type CreateOptions, type Target, type TargetColumn, targetOf } from "./target.js";

/** The other column types that can store a chain's type. */
const WIDER: Readonly<Record<string, readonly string[]>> = {
  integer: ["bigint", "decimal", "real"],
  bigint: ["decimal"],
  text: ["enum"],
  enum: ["text"],
  uuid: ["text"],
};

/** The table's column for each of the chain's, in the chain's order. */
function match(chain: CompiledChain, { table, columns }: Target): TargetColumn[] {
  const refuse = (problem: string): never =>
    fail("BAD_SCHEMA", `Cannot compute the chain at ${chain.at} into ${JSON.stringify(table.name)}: ${problem}.`);
  if (chain.writes) refuse("it is a write");
  const matched = chain.columns.map(([name, spelling]) => {
    const label = JSON.stringify(name);
    const column = columns.find(({ key }) => key === name) ?? refuse(`the table has no column ${label}`);
    const [type = ""] = /^[a-z]+/.exec(spelling) ?? [];
    const fits = type === column.type || type === "null" || WIDER[type]?.includes(column.type);
    return fits ? column : refuse(`${label} is ${type} in the chain and ${column.type} in the table`);
  });
  const missing = columns.find((column) => !matched.includes(column) && !column.nullable && !column.hasDefault);
  return missing ? refuse(`the chain has no column ${JSON.stringify(missing.key)}`) : matched;
}

/** Fills a new table from a chain without the rows leaving the database. */
export async function compute(scope: Scope, table: Table, request: Request, options: CreateOptions): Promise<number> {
  const target = targetOf(scope, table, options);
  const { storage } = target;
  const columns = match(request.chain!, target);
  const cells = columns.map((_, index) => `c${index}`);
  const functions = [...(request.functions ?? []), ...(storage.functions ?? [])];
  const source = `WITH tidychain_source (${cells.join(", ")}) AS (${request.text}\n)`;
  const checks = columns.flatMap((column, index) => {
    const condition = storage.misfit?.(cells[index]!, column);
    return condition ? [{ column, condition }] : [];
  });
  const names = columns.map(({ name }) => storage.quote(name)).join(", ");
  const stored = columns.map((column, index) => storage.store(cells[index]!, column)).join(", ");
  const stage = `${storage.quote(storage.temporarySchema)}.tidychain_stage`;
  // The chain may read the very table that is about to be dropped or hidden, also through a view.
  const staged = checks.length > 0 || (!storage.swap && (target.overwrite || mentions(request.text, table.name)));

  return building(scope, target, async (inside, built) => {
    const withChain = (text: string): Request => ({ ...request, text, functions, writes: true });
    if (staged) {
      await run(inside, withChain(`CREATE TEMPORARY TABLE ${stage} AS ${source} SELECT * FROM tidychain_source`));
    }
    for (const { column, condition } of checks) {
      const found = await run(inside, plain(`SELECT 1 FROM ${stage} WHERE ${condition} LIMIT 1`));
      if (!(found as unknown[]).length) continue;
      const type = column.type === "decimal" ? `decimal(${column.precision}, ${column.scale})` : column.type;
      const kind = column.primaryKey ? "key" : "column";
      fail(
        "BAD_VALUE",
        `The chain gives a value for ${JSON.stringify(column.key)} that the ${type} ${kind} cannot hold.`,
      );
    }
    await create(inside, built);
    const insert = `INSERT INTO ${built.sqlName} (${names})`;
    const count = await run(
      inside,
      staged
        ? { ...plain(`${insert} SELECT ${stored} FROM ${stage}`), functions }
        : withChain(`${insert} ${source} SELECT ${stored} FROM tidychain_source`),
    );
    if (staged) await run(inside, plain(`DROP TABLE ${stage}`));
    const key = columns.find(({ autoNumbers }) => autoNumbers);
    if (key) await renumber(inside, built, key.name);
    return count as number;
  });
}
