// Tables loaded on every engine, and a way to run a chain on them all.
import { createApp } from "./app.js";
import { dialectsOf, ENGINES, openDatabase } from "./engines.js";
import { FIXTURE_TABLES, schemaSource } from "./fixtures.js";

const isClose = (a, b) => a === b || Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(a));

/** `actual`, with each real that is within rounding of its twin in `expected` replaced by that. */
export function roundedTo(actual, expected) {
  if (typeof actual === "number" && typeof expected === "number") {
    return isClose(actual, expected) && !(Number.isInteger(actual) && Number.isInteger(expected)) ? expected : actual;
  }
  if (Array.isArray(actual)) return actual.map((item, i) => roundedTo(item, expected?.[i]));
  if (actual?.constructor !== Object) return actual;
  return Object.fromEntries(Object.entries(actual).map(([key, value]) => [key, roundedTo(value, expected?.[key])]));
}

const isAmong = (engine, names = []) => names.includes(engine === "shards" ? "clickhouse" : engine);

const sortKey = (row) =>
  JSON.stringify(row, (_, cell) =>
    typeof cell === "number" ? cell.toPrecision(7) : typeof cell === "bigint" ? `${cell}` : cell,
  );

export const sorted = (rows) =>
  rows
    .map((row) => [sortKey(row), row])
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)))
    .map(([, row]) => row);

/** `tables` is `{ name: { columns: { id: "integer()" }, rows } }`. Call this once, at the top of a test file. */
export async function createLab(test, tables = FIXTURE_TABLES, engines = ENGINES) {
  const app = createApp({ dialects: dialectsOf(engines) });
  const schema = await app.load(schemaSource(tables), "schema.ts");
  const databases = {};
  for (const engine of engines) {
    const db = (databases[engine] = await openDatabase(engine));
    for (const [name, { rows }] of Object.entries(tables)) await db.copyTo(schema[name], rows);
  }
  test.after.always(() => Promise.all(Object.values(databases).map((db) => db.close())));

  const sourceOf = (chain, { setup = "", params = {} } = {}) =>
    [
      'import { chain, define } from "tidychain/macro";',
      `import { ${Object.keys(tables).join(", ")} } from "./schema.js";`,
      `export default ({ ${Object.keys(params).join(", ")} }: any) => {`,
      ...(setup ? [setup] : []),
      `return ${chain};`,
      "};",
    ].join("\n");

  /** `without` names the engines that cannot run a chain. */
  const databasesFor = ({ without = [] } = {}) =>
    Object.fromEntries(Object.entries(databases).filter(([engine]) => !isAmong(engine, without)));

  let modules = 0;
  /** The function from `params` to the query. */
  async function compile(chain, options = {}) {
    const able = dialectsOf(Object.keys(databasesFor(options)));
    if (Object.keys(databasesFor(options)).length === engines.length) {
      return (await app.load(sourceOf(chain, options))).default;
    }
    if (!able.length) return () => undefined;
    const folder = able.join("-");
    app.write(`${folder}/package.json`, JSON.stringify({ type: "module", tidychain: { dialects: able } }));
    const source = sourceOf(chain, options).replace("./schema.js", "../schema.js");
    return (await app.load(source, `${folder}/module${++modules}.ts`)).default;
  }
  const query = async (chain, options = {}) => (await compile(chain, options))(options.params ?? {});

  /** Asserts that each engine gives these rows, as arrays of cells: in this order if `ordered`. */
  async function expectRows(t, chain, expected, options = {}) {
    const built = await query(chain, options);
    const arrange = options.ordered ? (rows) => rows : sorted;
    const wanted = arrange(expected);
    if (engines.some((engine) => isAmong(engine, options.without))) {
      t.regex(errorOf(options.write ?? chain, options), /cannot run/);
    }
    for (const [engine, db] of Object.entries(databasesFor(options))) {
      const rows = await db.collect(built);
      const message = `${engine}: ${chain}\n${db.showQuery(built).sql}`;
      t.deepEqual(roundedTo(arrange(rows.map(Object.values)), wanted), wanted, message);
      if (options.columns && rows.length) t.deepEqual(Object.keys(rows[0]), options.columns, message);
    }
    return built;
  }

  /** Asserts that each engine fails to run the chain. */
  async function expectFailure(t, chain, message, options) {
    const built = await query(chain, options);
    for (const [engine, db] of Object.entries(databases)) {
      await t.throwsAsync(db.collect(built), { message }, `${engine}: ${chain}`);
    }
  }

  const errorOf = (chain, options) => app.errorOf(sourceOf(chain, options));
  const warningsOf = (chain, options) => app.warningsOf(sourceOf(chain, options));
  return {
    app,
    schema,
    databases,
    databasesFor,
    sourceOf,
    compile,
    query,
    expectRows,
    expectFailure,
    errorOf,
    warningsOf,
  };
}
