// The reads as hand-written code for better-sqlite3 and postgres. Every statement is prepared once.
import { statementPerCombination } from "./filters.js";

function sqlite(client) {
  const reader = (text) => {
    const statement = client.prepare(text);
    return (value) => statement.all(value);
  };
  const searchFor = statementPerCombination((filters) => {
    const tests = filters.map(([, column, operator]) => `${column} ${operator} ?`).join(" AND ");
    const statement = client.prepare(`SELECT * FROM orders ${tests && `WHERE ${tests}`} ORDER BY id LIMIT 20`);
    const keys = filters.map(([key]) => key);
    return (by) => statement.all(...keys.map((key) => by[key]));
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

export const driverReads = { sqlite, postgres };
