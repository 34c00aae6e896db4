import { date, integer, real, table, text } from "tidychain";
import { chain } from "tidychain/macro";

const sales = table("sales", { id: integer(), store: integer(), day: date(), channel: text(), amount: real() });
const stores = table("stores", { store: integer(), region: text() });

export const summary = chain(
  sales,
  filter(day >= "2021-01-01"),
  groupBy(channel),
  summarize({ sold: n(), revenue: sum(amount) }),
  arrange(channel),
);

export const join = chain(
  sales,
  innerJoin(stores, store),
  groupBy(region),
  summarize({ sold: n(), revenue: sum(amount) }),
  arrange(region),
);
