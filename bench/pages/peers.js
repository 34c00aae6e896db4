// The page of app/pages.ts by hand and with each builder. They get the last row's keys, and make no cursor.
import { desc, sql } from "drizzle-orm";

const SIZE = 20;
const COLUMNS = ["id", "ordered_on", "status", "total_cents"];

/** One more row tells whether another page follows. */
const pageOf = (rows) => rows.slice(0, SIZE);

export const byHand = {
  sqlite(client) {
    const statement = client.prepare(`
      SELECT id, ordered_on, status, total_cents FROM orders
      WHERE (ordered_on, id) < (?, ?) ORDER BY ordered_on DESC, id DESC LIMIT 21`);
    return async ({ day, id }) => pageOf(statement.all(day, id));
  },
  postgres:
    (client) =>
    async ({ day, id }) =>
      pageOf([
        ...(await client`
          SELECT id, ordered_on, status, total_cents FROM orders
          WHERE (ordered_on, id) < (${day}::text::date, ${id}) ORDER BY ordered_on DESC, id DESC LIMIT 21`),
      ]),
};

const newestFirst = (kysely) =>
  kysely
    .selectFrom("orders")
    .select(COLUMNS)
    .orderBy("ordered_on", "desc")
    .orderBy("id", "desc")
    .limit(SIZE + 1);

export const withKysely =
  (kysely) =>
  ({ day, id }) =>
    newestFirst(kysely)
      .where((eb) => eb(eb.refTuple("ordered_on", "id"), "<", eb.tuple(day, id)))
      .execute()
      .then(pageOf);

export const withOffset =
  (kysely) =>
  ({ depth }) =>
    newestFirst(kysely).offset(depth).execute().then(pageOf);

export const withDrizzle =
  ({ db, orders }) =>
  ({ day, id }) =>
    db
      .select(Object.fromEntries(COLUMNS.map((name) => [name, orders[name]])))
      .from(orders)
      .where(sql`(${orders.ordered_on}, ${orders.id}) < (${day}, ${id})`)
      .orderBy(desc(orders.ordered_on), desc(orders.id))
      .limit(SIZE + 1)
      .then(pageOf);
