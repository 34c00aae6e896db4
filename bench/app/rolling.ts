import { date, integer, table } from "tidychain";
import { chain } from "tidychain/macro";
import { orders } from "./schema.js";

export const prices = table("prices", { product: integer(), since: date(), cents: integer() });

export const keyedPrices = table("keyed_prices", {
  product: integer().primaryKey(),
  since: date().primaryKey(),
  cents: integer(),
});

export const rollingJoin = chain(
  orders,
  innerJoin(prices, product_id == product && closest(ordered_on >= since)),
  summarize({ n: n(), listed: sum(cents) }),
);

export const keyedRollingJoin = chain(
  orders,
  innerJoin(keyedPrices, product_id == product && closest(ordered_on >= since)),
  summarize({ n: n(), listed: sum(cents) }),
);

export const partRollingJoin = chain(
  orders,
  filter(customer_id % 10 == 0),
  innerJoin(keyedPrices, product_id == product && closest(ordered_on >= since)),
  summarize({ n: n(), listed: sum(cents) }),
);

export const range = chain(
  orders,
  mutate({ recent: sum(total_cents), $by: customer_id, $order: ordered_on, $range: [-days(29), 0] }),
  summarize({ n: n(), most: max(recent) }),
);
