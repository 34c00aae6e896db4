// No peer, as it gives no objects: tidychain's SQL in the bare driver, with its parameters ready and its rows as arrays.
// What tidychain takes beyond this is all that it adds.
const RUNNERS = {
  sqlite(client, text) {
    const statement = client.prepare(text).raw();
    return (params) => statement.all(...params);
  },
  postgres: (client, text) => (params) => client.unsafe(text, params, { prepare: true, simple: false }).values(),
};

export function floorOf({ name, client, db }, queryOf, inputs) {
  const runners = new Map();
  const calls = new Map();
  for (const input of inputs) {
    const { sql, params } = db.showQuery(queryOf(input));
    if (!runners.has(sql)) runners.set(sql, RUNNERS[name](client, sql));
    calls.set(input, runners.get(sql).bind(undefined, params));
  }
  return (input) => calls.get(input)();
}
