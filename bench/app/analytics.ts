// Each chain is written the plain way, with no thought for the SQL that it gives.
import { chain } from "tidychain/macro";
import { customers, orders, products, regions } from "./schema.js";

export const statusSummary = chain(
  orders,
  groupBy(status),
  summarize({ n: n(), revenue: sum(total_cents), basket: mean(quantity), discount: mean(discount) }),
  arrange(status),
);

export const fourWayJoin = chain(
  orders,
  innerJoin(customers, { customer_id: id }),
  innerJoin(regions, { region_id: id }),
  innerJoin(products, { product_id: id }),
  filter(status == "delivered", ordered_on >= "2024-01-01"),
  summarize({ listed: sum(quantity * price_cents), $by: [region, category] }),
  arrange(region, category),
);

export const topCustomers = chain(
  orders,
  summarize({ spent: sum(total_cents), $by: customer_id }),
  innerJoin(customers, { customer_id: id }),
  arrange(desc(spent), customer_id),
  head(20),
  select(name, spent),
);

export const topPerCategory = chain(
  orders,
  summarize({ revenue: sum(total_cents), $by: product_id }),
  innerJoin(products, { product_id: id }),
  groupBy(category),
  sliceMax(revenue, 3),
  select(category, title, revenue),
);

export const latestPerCustomer = chain(
  orders,
  filter(status == "returned"),
  arrange(desc(ordered_on), desc(id)),
  distinct(customer_id, { $keepAll: true }),
  count(quantity),
  arrange(quantity),
);

export const movingAverage = chain(
  orders,
  summarize({ revenue: sum(total_cents), $by: ordered_on }),
  arrange(ordered_on),
  mutate({ weekly: mean(revenue), $frame: [-6, 0] }),
);

export const monthlyGrowth = chain(
  orders,
  groupBy({ month: floorDate(ordered_on, "month") }),
  summarize({ revenue: sum(total_cents) }),
  arrange(month),
  mutate({ growth: revenue / lag(revenue) - 1, toDate: cumsum(revenue) }),
);

export const cohortRetention = chain(
  orders,
  innerJoin(customers, { customer_id: id }),
  groupBy({ cohort: year(joined_on), active: year(ordered_on) }),
  summarize({ buyers: nDistinct(customer_id) }),
  arrange(cohort, active),
);

export const pivot = chain(
  orders,
  select(product_id, status, total_cents),
  pivotWider(status, total_cents, { $names: ["delivered", "shipped", "cancelled", "returned"], $fn: sum, $fill: 0 }),
  arrange(product_id),
);

export const antiJoin = chain(
  products,
  antiJoin(chain(orders, filter(ordered_on >= "2024-12-28")), { id: product_id }),
  select(id, title),
  arrange(id),
);

export const semiJoin = chain(
  customers,
  semiJoin(chain(orders, filter(status == "returned", total_cents > 50000)), { id: customer_id }),
  count(region_id),
  arrange(region_id),
);

export const aboveOwnAverage = chain(
  orders,
  filter(ordered_on >= "2024-07-01"),
  groupBy(customer_id),
  filter(total_cents > 2 * mean(total_cents)),
  ungroup(),
  count(status),
  arrange(status),
);

export const rollup = chain(
  orders,
  summarize({ n: n(), revenue: sum(total_cents), $by: [status, quantity], $totals: "rollup" }),
  arrange(status, quantity),
);

export const cube = chain(
  orders,
  summarize({ n: n(), revenue: sum(total_cents), $by: [status, quantity], $totals: "cube" }),
  arrange(status, quantity),
);
