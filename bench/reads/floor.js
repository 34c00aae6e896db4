// No peer, as it gives no objects: tidychain's SQL in bare better-sqlite3, with its parameters ready and its rows as
// arrays. What tidychain takes beyond this is all that it adds.
export function floorOf({ client, db }, queryOf, inputs) {
  const statements = new Map();
  const calls = new Map();
  for (const input of inputs) {
    const { sql, params } = db.showQuery(queryOf(input));
    if (!statements.has(sql)) statements.set(sql, client.prepare(sql).raw());
    calls.set(input, { statement: statements.get(sql), params });
  }
  return (input) => {
    const { statement, params } = calls.get(input);
    return statement.all(...params);
  };
}
