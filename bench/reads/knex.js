import { FILTERS } from "./filters.js";

export const knexReads = (knex) => ({
  lookup: (key) => knex("orders").where("id", key),
  summary: (customer) =>
    knex("orders")
      .select("status")
      .count({ n: "*" })
      .sum({ spent: "total_cents" })
      .max({ largest: "quantity" })
      .where("customer_id", customer)
      .groupBy("status")
      .orderBy("status"),
  joinWindow: (customer) =>
    knex("orders")
      .join("products", "products.id", "orders.product_id")
      .select("orders.id", "title", "category", "total_cents")
      .rank("place", knex.raw("PARTITION BY category ORDER BY total_cents DESC"))
      .where("customer_id", customer)
      .orderBy("orders.id"),
  search(by) {
    const query = knex("orders");
    for (const [key, column, operator] of FILTERS) if (by[key]) query.where(column, operator, by[key]);
    return query.orderBy("id").limit(20);
  },
  fetchMany: (after) => knex("orders").where("id", ">", after).orderBy("id").limit(10_000),
});
