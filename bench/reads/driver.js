// The reads as hand-written code for SQLite's clients, postgres and pg. Every statement is prepared once.
import { statementPerCombination } from "./filters.js";

/** `prepare` makes a function from SQL, and `mark` spells the placeholder at a position. */
function prepared(prepare, mark) {
  const reader = (text) => prepare(text.replace("?", mark(1)));
  const searchFor = statementPerCombination((filters) => {
    const tests = filters
      .map(([, column, operator], index) => `${column} ${operator} ${mark(index + 1)}`)
      .join(" AND ");
    const run = prepare(`SELECT * FROM orders ${tests && `WHERE ${tests}`} ORDER BY id LIMIT 20`);
    const keys = filters.map(([key]) => key);
    return (by) => run(...keys.map((key) => by[key]));
  });
  return {
    lookup: reader("SELECT * FROM orders WHERE id = ?"),
    summary: reader(`
      SELECT status, count(*) AS n, sum(total_cents) AS spent, max(quantity) AS largest
      FROM orders WHERE customer_id = ? GROUP BY status ORDER BY status`),
    joinWindow: reader(`
      SELECT o.id, title, category, total_cents, rank() OVER (PARTITION BY category ORDER BY total_cents DESC) AS place
      FROM orders o JOIN products p ON p.id = o.product_id WHERE customer_id = ? ORDER BY o.id`),
    search: (by) => searchFor(by)(by),
    fetchMany: reader("SELECT * FROM orders WHERE id > ? ORDER BY id LIMIT 10000"),
  };
}

function sqlite(client) {
  function prepare(text) {
    const statement = client.prepare(text);
    return statement.all.bind(statement);
  }
  return prepared(prepare, () => "?");
}

function pg(pool) {
  let count = 0;
  function prepare(text) {
    const name = `by_hand_${++count}`;
    return async (...values) => (await pool.query({ name, text, values })).rows;
  }
  return prepared(prepare, (position) => `$${position}`);
}

const postgres = (sql) => ({
  lookup: (key) => sql`SELECT * FROM orders WHERE id = ${key}`,
  summary: (customer) => sql`
    SELECT status, count(*) AS n, sum(total_cents) AS spent, max(quantity) AS largest
    FROM orders WHERE customer_id = ${customer} GROUP BY status ORDER BY status`,
  joinWindow: (customer) => sql`
    SELECT o.id, title, category, total_cents, rank() OVER (PARTITION BY category ORDER BY total_cents DESC) AS place
    FROM orders o JOIN products p ON p.id = o.product_id WHERE customer_id = ${customer} ORDER BY o.id`,
  search: (by) => sql`
    SELECT * FROM orders WHERE true
    ${by.after ? sql`AND id > ${by.after}` : sql``}
    ${by.status ? sql`AND status = ${by.status}` : sql``}
    ${by.since ? sql`AND ordered_on >= ${by.since}` : sql``}
    ${by.leastQuantity ? sql`AND quantity >= ${by.leastQuantity}` : sql``}
    ${by.leastCents ? sql`AND total_cents >= ${by.leastCents}` : sql``}
    ${by.mostCents ? sql`AND total_cents <= ${by.mostCents}` : sql``}
    ORDER BY id LIMIT 20`,
  fetchMany: (after) => sql`SELECT * FROM orders WHERE id > ${after} ORDER BY id LIMIT 10000`,
});

export const driverReads = { sqlite, postgres, pg };
