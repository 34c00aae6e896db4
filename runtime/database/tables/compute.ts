import {
  describeType,
  holdsAll,
  TRAITS,
  type TypeKind,
  typeOfSpec,
  type TypeSpec,
} from "../../contract/column-types.js";
import type { CompiledChain } from "../../contract/query.js";
import { run, type Scope } from "../scope.js";
import { plain, type Request } from "../../contract/request.js";
import { fail } from "../../contract/errors.js";
import type { Table } from "../../schema/table.js";
import { building } from "./building.js";
import { create, renumber } from "./create.js";
import { surrounded } from "../../contract/edits.js";
import { suppliedBeside, type Target, type TargetColumn } from "../../engines/storage.js";
import { type CreateOptions, targetOf } from "./target.js";

/** The table's column for each of the chain's, in the chain's order. */
function match(chain: CompiledChain, { table, columns }: Target): TargetColumn[] {
  const refuse = (problem: string): never =>
    fail("BAD_SCHEMA", `Cannot compute the chain at ${chain.at} into ${JSON.stringify(table.name)}: ${problem}.`);
  if (chain.writes) refuse("it is a write");
  const matched = chain.columns.map(([name, spelling, spec]) => {
    const label = JSON.stringify(name);
    const column = columns.find(({ key }) => key === name) ?? refuse(`the table has no column ${label}`);
    const [type = ""] = /^[a-z]+/.exec(spelling) ?? [];
    if (spec && type !== "decimal") {
      const [own, wanted] = [typeOfSpec(JSON.parse(spec) as TypeSpec), typeOfSpec(column)];
      if (holdsAll(wanted, own)) return column;
      refuse(`${label} is ${describeType(own)} in the chain and ${describeType(wanted)} in the table`);
    }
    const fits = type === column.type || type === "null" || TRAITS[type as TypeKind]?.storesIn?.includes(column.type);
    return fits ? column : refuse(`${label} is ${type} in the chain and ${column.type} in the table`);
  });
  const missing = columns.find((column) => !matched.includes(column) && !column.nullable && !column.hasDefault);
  return missing ? refuse(`the chain has no column ${JSON.stringify(missing.key)}`) : matched;
}

/** Fills a new table from a chain without the rows leaving the database. */
export async function compute(scope: Scope, table: Table, request: Request, options: CreateOptions): Promise<number> {
  if (scope.session.takesBatches) fail("UNSUPPORTED", "compute needs a transaction, which this client lacks.");
  const target = targetOf(scope, table, options);
  const { storage } = target;
  const columns = match(request.chain!, target);
  const cells = columns.map((_, index) => `c${index}`);
  const functions = [...(request.statement.functions ?? []), ...(storage.functions ?? [])];
  const checks = columns.flatMap((column, index) => {
    const condition = storage.misfit?.(cells[index]!, column);
    return condition ? [{ column, condition }] : [];
  });
  const filled = [
    ...columns.map((column, index) => [storage.quote(column.name), storage.store(cells[index]!, column)]),
    ...suppliedBeside(storage, target.columns, columns),
  ];
  const names = filled.map(([name]) => name).join(", ");
  const stored = filled.map(([, value]) => value).join(", ");
  const stage = `${storage.quote(storage.temporarySchema)}.tidychain_stage`;
  // The chain may read the very table that is about to be dropped or hidden, also through a view.
  const mayReadItself = target.overwrite || request.statement.tables?.includes(table.name.toLowerCase());
  const staged = checks.length > 0 || (!storage.drafts && mayReadItself);

  /** A statement that starts with `head`, and selects `items` from the chain. */
  function withChain(head: string, items: string): Request {
    const before = `${head} WITH tidychain_source (${cells.join(", ")}) AS (`;
    const statement = surrounded(request.statement, before, `\n) SELECT ${items} FROM tidychain_source`);
    return { ...request, statement: { ...statement, functions }, writes: true };
  }

  return building(scope, target, async (inside, built) => {
    if (staged) await run(inside, withChain(`CREATE TEMPORARY TABLE ${stage} AS`, "*"));
    for (const { column, condition } of checks) {
      const { rows } = await run(inside, plain(`SELECT 1 FROM ${stage} WHERE ${condition} LIMIT 1`));
      if (!rows.length) continue;
      const type = column.type === "decimal" ? `decimal(${column.precision}, ${column.scale})` : column.type;
      const kind = column.primaryKey ? "key" : "column";
      fail(
        "BAD_VALUE",
        `The chain gives a value for ${JSON.stringify(column.key)} that the ${type} ${kind} cannot hold.`,
      );
    }
    await create(inside, built);
    const insert = `INSERT INTO ${built.sqlName} (${names})`;
    const fromStage = {
      statement: { text: `${insert} SELECT ${stored} FROM ${stage}`, slots: [], functions },
      values: [],
    };
    const { rowsAffected = 0 } = await run(inside, staged ? fromStage : withChain(insert, stored));
    if (staged) await run(inside, plain(`DROP TABLE ${stage}`));
    const key = columns.find(({ autoNumbers }) => autoNumbers);
    if (key) await renumber(inside, built, key.name);
    if (!storage.reportsNoCount) return rowsAffected;
    const { rows } = await run(inside, plain(`SELECT COUNT(*) FROM ${built.sqlName}`));
    return Number(rows[0]![0]);
  });
}
