// The reads of app/nested.ts by hand, and with each builder's own means for nested rows.
import { and, eq, exists, gt, relations, sql } from "drizzle-orm";
import { ParseJSONResultsPlugin } from "kysely";
import { jsonArrayFrom as postgresArrayFrom } from "kysely/helpers/postgres";
import { jsonArrayFrom as sqliteArrayFrom } from "kysely/helpers/sqlite";

const withBooleans = (rows) => rows.map(({ id, name, returns }) => ({ id, name, returns: Boolean(returns) }));

function sqlite(client) {
  const forTwenty = (column) =>
    client.prepare(`SELECT id, name, ${column} FROM customers c WHERE id > ? ORDER BY id LIMIT 20`);
  const children = forTwenty(`(
    SELECT json_group_array(json_object('id', id, 'status', status, 'total_cents', total_cents) ORDER BY id)
    FROM orders WHERE customer_id = c.id) AS orders`);
  const hasChild = forTwenty(
    "EXISTS (SELECT 1 FROM orders WHERE customer_id = c.id AND status = 'returned') AS returns",
  );
  return {
    children: (after) => children.all(after).map(({ id, name, orders }) => ({ id, name, orders: JSON.parse(orders) })),
    hasChild: (after) => withBooleans(hasChild.all(after)),
  };
}

const postgres = (client) => ({
  children: (after) => client`
    SELECT id, name, orders FROM customers c CROSS JOIN LATERAL (
      SELECT coalesce(json_agg(json_build_object('id', id, 'status', status, 'total_cents', total_cents) ORDER BY id), '[]') AS orders
      FROM orders WHERE customer_id = c.id) o
    WHERE id > ${after} ORDER BY id LIMIT 20`,
  // For a plain EXISTS here, Postgres hashes all the orders.
  hasChild: (after) => client`
    SELECT id, name, (SELECT 1 FROM orders WHERE customer_id = c.id AND status = 'returned' LIMIT 1) IS NOT NULL AS returns
    FROM customers c WHERE id > ${after} ORDER BY id LIMIT 20`,
});

export const expertReads = { sqlite, postgres };

export function kyselyReads(given, engine) {
  const isSqlite = engine === "sqlite";
  const db = isSqlite ? given.withPlugin(new ParseJSONResultsPlugin()) : given;
  const arrayFrom = isSqlite ? sqliteArrayFrom : postgresArrayFrom;
  const ordersOf = (eb) => eb.selectFrom("orders").whereRef("customer_id", "=", "customers.id");
  const forTwenty = (after, column) =>
    db
      .selectFrom("customers")
      .select(["id", "name"])
      .select(column)
      .where("id", ">", after)
      .orderBy("id")
      .limit(20)
      .execute();
  return {
    children: (after) =>
      forTwenty(after, (eb) =>
        arrayFrom(ordersOf(eb).select(["id", "status", "total_cents"]).orderBy("id")).as("orders"),
      ),
    hasChild: (after) =>
      forTwenty(after, (eb) =>
        eb.exists(ordersOf(eb).select("id").where("status", "=", "returned")).as("returns"),
      ).then(withBooleans),
  };
}

export function drizzleReads({ withSchema, customers, orders }) {
  const db = withSchema({
    customers,
    orders,
    ofCustomers: relations(customers, ({ many }) => ({ orders: many(orders) })),
    ofOrders: relations(orders, ({ one }) => ({
      customer: one(customers, { fields: [orders.customer_id], references: [customers.id] }),
    })),
  });
  const isReturn = and(eq(orders.customer_id, customers.id), eq(orders.status, "returned"));
  return {
    children: (after) =>
      db.query.customers.findMany({
        with: { orders: { columns: { id: true, status: true, total_cents: true }, orderBy: orders.id } },
        where: gt(customers.id, after),
        orderBy: customers.id,
        limit: 20,
      }),
    hasChild: (after) =>
      db
        .select({
          id: customers.id,
          name: customers.name,
          returns: exists(
            db
              .select({ one: sql`1` })
              .from(orders)
              .where(isReturn),
          ).mapWith(Boolean),
        })
        .from(customers)
        .where(gt(customers.id, after))
        .orderBy(customers.id)
        .limit(20),
  };
}
