// The order database. It is the same on every run and every engine.
import { loadApp } from "./app.js";
import { dice, listOf } from "./dice.js";

export const ORDERS_PER_CUSTOMER = 50;
export const STATUSES = ["delivered", "shipped", "cancelled", "returned"];

const PRODUCTS = 2000;
const BATCH_ROWS = 100_000;
const DAYS = Array.from({ length: 1461 }, (_, day) => new Date(Date.UTC(2021, 0, 1 + day)).toISOString().slice(0, 10));

const TABLES = [
  "regions (id integer PRIMARY KEY, region text NOT NULL)",
  "customers (id integer PRIMARY KEY, name text NOT NULL, region_id integer NOT NULL, joined_on date NOT NULL)",
  "products (id integer PRIMARY KEY, title text NOT NULL, category text NOT NULL, price_cents integer NOT NULL)",
  `orders (id integer PRIMARY KEY, customer_id integer NOT NULL, product_id integer NOT NULL, ordered_on date NOT NULL,
    status text NOT NULL, quantity integer NOT NULL, total_cents integer NOT NULL, discount double precision)`,
];

const priceOf = (product) => 199 + ((product * 7919) % 20_000);
const joinedDayOf = (customer) => (customer * 613) % 1400;

/** The orders with the ids after `after`. Customers take turns, so that each has the same number. */
export function makeOrders(count, customers, after = 0) {
  const roll = dice(20_240_229 + after);
  return listOf(count, (nth) => {
    const id = after + nth;
    const customer = 1 + (id % customers);
    const joined = joinedDayOf(customer);
    const product = 1 + Math.min(roll(PRODUCTS), roll(PRODUCTS));
    const quantity = 1 + roll(9);
    const discount = roll(4) ? null : (1 + roll(30)) / 100;
    return {
      id,
      customer_id: customer,
      product_id: product,
      ordered_on: DAYS[joined + roll(DAYS.length - joined)],
      status: STATUSES[Math.max(0, roll(10) - 6)],
      quantity,
      total_cents: Math.round(quantity * priceOf(product) * (1 - (discount ?? 0))),
      discount,
    };
  });
}

/** The tables are made by hand, as an application's own would be. Only `customer_id` has an index beside the keys. */
export async function seed({ name, db, execute }, orders) {
  const { insertInto } = await loadApp("writes");
  const customers = orders / ORDERS_PER_CUSTOMER;
  for (const table of TABLES) await execute(`CREATE TABLE ${table}`);
  const small = {
    regions: listOf(12, (id) => ({ id, region: `Region ${id}` })),
    customers: listOf(customers, (id) => ({
      id,
      name: `Customer ${id}`,
      region_id: 1 + (id % 12),
      joined_on: DAYS[joinedDayOf(id)],
    })),
    products: listOf(PRODUCTS, (id) => ({
      id,
      title: `Product ${id}`,
      category: `Category ${id % 20}`,
      price_cents: priceOf(id),
    })),
  };
  for (const [table, rows] of Object.entries(small)) await db.execute(insertInto[table](rows));
  for (let after = 0; after < orders; after += BATCH_ROWS) {
    await db.execute(insertInto.orders(makeOrders(Math.min(BATCH_ROWS, orders - after), customers, after)));
  }
  if (name !== "duckdb") await execute("CREATE INDEX orders_by_customer ON orders (customer_id)");
  await execute(name === "postgres" ? "VACUUM ANALYZE" : "ANALYZE");
}
