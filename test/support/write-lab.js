// Runs writes on each engine by itself, as a write that one engine cannot run is a build error for all.
import { ENGINES } from "./engines.js";
import { createLab, sorted } from "./lab.js";

const TITLES = { mysql: /MySQL/, clickhouse: /ClickHouse/, duckdb: /DuckDB/, spark: /Spark/ };

/** Spark's tables only take new rows. */
export const isBeyondSpark = (chain) => /\b(update|remove|upsert|returning|lock)\(|\$onConflict/.test(chain);

export async function createWriteLab(test, tables) {
  const labs = {};
  // ava takes no hook after the first has been followed by a pause.
  const closers = [];
  const deferred = { after: { always: (close) => closers.push(close) } };
  for (const engine of ENGINES) labs[engine] = await createLab(deferred, tables, [engine]);
  test.after.always(() => Promise.all(closers.map((close) => close())));

  /** Calls `work` for each engine, with the tables as they began. `run` executes a chain, and `read` gives its cells. */
  async function onEach(work, except = []) {
    for (const [engine, lab] of Object.entries(labs)) {
      if (except.includes(engine)) continue;
      const db = lab.databases[engine];
      for (const [name, { rows }] of Object.entries(tables)) {
        if (lab.isChanged) await db.copyTo(lab.schema[name], rows, { overwrite: true });
      }
      lab.isChanged = true;
      const run = async (chain, params) => (await db.execute(await lab.query(chain, { params }))).rowsAffected;
      const read = async (chain, params) =>
        sorted((await db.collect(await lab.query(chain, { params }))).map(Object.values));
      await work({ engine, lab, db, run, read });
    }
  }

  /**
   * Asserts what a write gives (a `count`, the rows that are `returned`, or an error that it `throws`), and the `rows`
   * that `after` then has. On the engines of `refused` it is a build error that names the engine.
   */
  async function expectWrite(t, chain, { params, count, returned, throws, after, rows, refused: named = [] }) {
    const refused = isBeyondSpark(chain) ? [...named, "spark"] : named;
    for (const engine of refused.filter((name) => labs[name])) {
      t.regex(labs[engine].errorOf(chain, { params }), TITLES[engine], chain);
    }
    await onEach(async ({ engine, run, read }) => {
      const message = `${engine}: ${chain}`;
      if (throws) await t.throwsAsync(run(chain, params), { message: throws }, message);
      else if (returned) t.deepEqual(await read(chain, params), sorted(returned), message);
      else t.is(await run(chain, params), count, message);
      if (after) t.deepEqual(await read(after), sorted(rows), message);
    }, refused);
  }

  /** `test.serial`, for a test that has something to assert only on other engines than these. */
  const testExcept = (engines) => (ENGINES.every((engine) => engines.includes(engine)) ? test.skip : test.serial);

  return { testExcept, onEach, expectWrite, errorOf: Object.values(labs)[0].errorOf };
}
