import { FILTERS } from "./filters.js";

export const kyselyReads = (db) => ({
  lookup: (key) => db.selectFrom("orders").selectAll().where("id", "=", key).execute(),
  summary: (customer) =>
    db
      .selectFrom("orders")
      .select(({ fn }) => [
        "status",
        fn.countAll().as("n"),
        fn.sum("total_cents").as("spent"),
        fn.max("quantity").as("largest"),
      ])
      .where("customer_id", "=", customer)
      .groupBy("status")
      .orderBy("status")
      .execute(),
  joinWindow: (customer) =>
    db
      .selectFrom("orders")
      .innerJoin("products", "products.id", "orders.product_id")
      .select(({ fn }) => [
        "orders.id",
        "title",
        "category",
        "total_cents",
        fn
          .agg("rank")
          .over((window) => window.partitionBy("category").orderBy("total_cents", "desc"))
          .as("place"),
      ])
      .where("customer_id", "=", customer)
      .orderBy("orders.id")
      .execute(),
  search(by) {
    let query = db.selectFrom("orders").selectAll();
    for (const [key, column, operator] of FILTERS) if (by[key]) query = query.where(column, operator, by[key]);
    return query.orderBy("id").limit(20).execute();
  },
  fetchMany: (after) =>
    db.selectFrom("orders").selectAll().where("id", ">", after).orderBy("id").limit(10_000).execute(),
});
