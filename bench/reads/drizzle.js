import { and, count, eq, gt, gte, lte, max, sql, sum } from "drizzle-orm";
import { FILTERS, statementPerCombination } from "./filters.js";

const OPERATORS = { "=": eq, ">": gt, ">=": gte, "<=": lte };

/** Each takes values or placeholders. */
export const drizzleReads = ({ db, orders, products }) => ({
  lookup: (key) => db.select().from(orders).where(eq(orders.id, key)),
  summary: (customer) =>
    db
      .select({
        status: orders.status,
        n: count(),
        spent: sum(orders.total_cents).mapWith(Number),
        largest: max(orders.quantity),
      })
      .from(orders)
      .where(eq(orders.customer_id, customer))
      .groupBy(orders.status)
      .orderBy(orders.status),
  joinWindow: (customer) =>
    db
      .select({
        id: orders.id,
        title: products.title,
        category: products.category,
        total_cents: orders.total_cents,
        place: sql`rank() OVER (PARTITION BY ${products.category} ORDER BY ${orders.total_cents} DESC)`.mapWith(Number),
      })
      .from(orders)
      .innerJoin(products, eq(products.id, orders.product_id))
      .where(eq(orders.customer_id, customer))
      .orderBy(orders.id),
  search: (by) =>
    db
      .select()
      .from(orders)
      .where(and(...FILTERS.map(([key, column, operator]) => by[key] && OPERATORS[operator](orders[column], by[key]))))
      .orderBy(orders.id)
      .limit(20),
  fetchMany: (after) => db.select().from(orders).where(gt(orders.id, after)).orderBy(orders.id).limit(10_000),
});

export function preparedDrizzleReads(drizzle) {
  const { search, ...fixed } = drizzleReads(drizzle);
  // On SQLite, `execute` only wraps `all`.
  const runnerOf = (query, name) => {
    const statement = query.prepare(name);
    return (drizzle.isSynchronous ? statement.all : statement.execute).bind(statement);
  };
  const searchFor = statementPerCombination((filters, combination) =>
    runnerOf(search(Object.fromEntries(filters.map(([key]) => [key, sql.placeholder(key)]))), `search${combination}`),
  );
  const reads = Object.entries(fixed).map(([name, build]) => {
    const run = runnerOf(build(sql.placeholder("value")), name);
    return [name, (value) => run({ value })];
  });
  return { ...Object.fromEntries(reads), search: (by) => searchFor(by)(by) };
}
