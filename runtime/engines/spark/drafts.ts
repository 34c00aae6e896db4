// There are no transactions, so a new table is filled under another name and then renamed.
import { fail, hasCode } from "../../contract/errors.js";
import { plain, type Request } from "../../contract/request.js";
import { quoteName, quoteText } from "../../contract/spark.js";
import { DRAFT_PREFIX, type Drafts, type RunOwn, type Target } from "../storage.js";
import { inTurn } from "./turns.js";

/** Spark's temporary views hold no rows, so a lasting table whose name starts so holds them. */
export const BACKING_PREFIX = "tidychain_temporary_";
/** An overwritten table has this name between two renames. If the process dies just then, it is the only copy. */
const REPLACED_PREFIX = "tidychain_replaced_";

const DAY_SECONDS = 24 * 60 * 60;
/** No lock tells whether a table's maker is alive, so its age decides. */
const LIFETIMES = [
  [DRAFT_PREFIX, DAY_SECONDS],
  [BACKING_PREFIX, 7 * DAY_SECONDS],
] as const;

/** A step of the swap, which must not stop halfway. */
const change = (sql: string): Request => ({ ...plain(sql), writes: true, cleansUp: true });

const inSchema = ({ schema }: Target): string => (schema ? ` IN ${quoteName(schema)}` : "");

function isAbandoned(name: string): boolean {
  return LIFETIMES.some(([prefix, lifetime]) => {
    const [, begun] = new RegExp(`^${prefix}(\\d+)_[0-9a-z]+$`).exec(name) ?? [];
    return Number(begun) < Date.now() / 1000 - lifetime;
  });
}

/** Whether the name is taken by a table of the target's own kind, temporary or lasting. */
async function exists(run: RunOwn, target: Target): Promise<boolean> {
  const name = target.table.name.toLowerCase();
  const pattern = /^\w+$/.test(name) ? name : "*";
  const { rows } = await run(plain(`SHOW TABLES${inSchema(target)} LIKE ${quoteText(pattern)}`));
  return rows.some(
    ([, found, isTemporary]) => String(found).toLowerCase() === name && !isTemporary === !target.temporary,
  );
}

async function requireCreatable(run: RunOwn, target: Target): Promise<void> {
  const { table, columns, temporary, overwrite } = target;
  const label = `Table ${JSON.stringify(table.name)}`;
  if (!temporary && !/^\w+$/.test(table.name)) {
    fail("BAD_SCHEMA", `${label} cannot be created: on Spark, a table's name has only ASCII letters, digits and _.`);
  }
  const names = columns.map(({ name }) => name.toLowerCase());
  const twin = columns.find((_, i) => names.indexOf(names[i]!) !== i);
  if (twin) {
    const problem = `on Spark, ${JSON.stringify(twin.name)} is the same name as another column's, as case does not count.`;
    fail("BAD_SCHEMA", `${label} cannot be created: ${problem} Give it another with .named().`);
  }
  if (!overwrite && (await exists(run, target))) {
    fail("TABLE_EXISTS", `${label} already exists. Pass { overwrite: true } to replace it, or add rows with insert().`);
  }
}

/** The quoted names in one swap. Each has its schema, as a temporary table would hide a bare one. */
interface Names {
  readonly draft: string;
  readonly table: string;
  /** The draft's name with another prefix. */
  aside(prefix: string): string;
}

const rename = (from: string, to: string): Request => change(`ALTER TABLE ${from} RENAME TO ${to}`);

const tryToDrop = (run: RunOwn, table: string): Promise<unknown> =>
  Promise.allSettled([run(change(`DROP TABLE IF EXISTS ${table}`))]);

async function replace(run: RunOwn, { draft, table, aside }: Names): Promise<void> {
  const old = aside(REPLACED_PREFIX);
  await run(rename(table, old));
  try {
    await run(rename(draft, table));
  } catch (error) {
    await run(rename(old, table)).catch((cause: unknown) => {
      // Another caller has put its own table there, which replaces the old one just as well.
      if (hasCode(cause, "TABLE_EXISTS")) return tryToDrop(run, old);
      fail("OUTCOME_UNKNOWN", `Replacing ${table} failed halfway. If it is missing, rename ${old} to it.`);
    });
    throw error;
  }
  await tryToDrop(run, old);
}

async function makeTemporary(run: RunOwn, { draft, aside }: Names, target: Target): Promise<void> {
  const backing = { name: target.table.name, table: aside(BACKING_PREFIX) };
  const view = `${target.overwrite ? "OR REPLACE " : ""}TEMPORARY VIEW ${target.sqlName}`;
  await run(rename(draft, backing.table));
  try {
    await run({ ...change(`CREATE ${view} AS SELECT * FROM ${backing.table}`), backing });
  } catch (error) {
    await tryToDrop(run, backing.table);
    throw error;
  }
}

export const sparkDrafts: Drafts = {
  alwaysLast: true,
  requireCreatable,

  async abandoned(run, target) {
    const { rows } = await run(plain(`SHOW TABLES${inSchema(target)} LIKE 'tidychain_*'`));
    return { rows: rows.map(([, name]) => [name]).filter(([name]) => isAbandoned(String(name))) };
  },

  async swap(run, draft, target) {
    const schema = target.schema || String((await run(plain("SELECT CURRENT_SCHEMA()"))).rows[0]![0]);
    const qualified = (name: string): string => `${quoteName(schema)}.${quoteName(name)}`;
    const names: Names = {
      draft: qualified(draft.table.name),
      table: qualified(target.table.name),
      aside: (prefix) => qualified(draft.table.name.replace(DRAFT_PREFIX, prefix)),
    };
    if (target.temporary) return makeTemporary(run, names, target);
    await inTurn(target.table.name, undefined, async () => {
      if (target.overwrite && (await exists(run, target))) await replace(run, names);
      else await run(rename(names.draft, names.table));
    });
  },
};
