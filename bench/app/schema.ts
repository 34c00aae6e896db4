import { date, integer, real, table, text } from "tidychain";

export const regions = table("regions", { id: integer().primaryKey(), region: text() });

export const customers = table("customers", {
  id: integer().primaryKey(),
  name: text(),
  region_id: integer(),
  joined_on: date(),
});

export const products = table("products", {
  id: integer().primaryKey(),
  title: text(),
  category: text(),
  price_cents: integer(),
});

const orderColumns = {
  id: integer().primaryKey(),
  customer_id: integer(),
  product_id: integer(),
  ordered_on: date(),
  status: text(),
  quantity: integer(),
  total_cents: integer(),
  discount: real().nullable(),
};

export const orders = table("orders", orderColumns);
export const incoming = table("incoming", orderColumns);
