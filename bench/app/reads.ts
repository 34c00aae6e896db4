import { chain } from "tidychain/macro";
import { orders, products } from "./schema.js";

export const lookup = (key: number) => chain(orders, filter(id == !!key));

export const summary = (customer: number) =>
  chain(
    orders,
    filter(customer_id == !!customer),
    groupBy(status),
    summarize({ n: n(), spent: sum(total_cents), largest: max(quantity) }),
    arrange(status),
  );

export const joinWindow = (customer: number) =>
  chain(
    orders,
    filter(customer_id == !!customer),
    innerJoin(products, { product_id: id }),
    mutate({ place: minRank(desc(total_cents)), $by: category }),
    select(id, title, category, total_cents, place),
    arrange(id),
  );

interface Search {
  after?: number;
  status?: string;
  since?: string;
  leastQuantity?: number;
  leastCents?: number;
  mostCents?: number;
}

export const search = (by: Search) =>
  chain(
    orders,
    when(!!by.after, filter(id > !!by.after)),
    when(!!by.status, filter(status == !!by.status)),
    when(!!by.since, filter(ordered_on >= !!by.since)),
    when(!!by.leastQuantity, filter(quantity >= !!by.leastQuantity)),
    when(!!by.leastCents, filter(total_cents >= !!by.leastCents)),
    when(!!by.mostCents, filter(total_cents <= !!by.mostCents)),
    arrange(id),
    head(20),
  );

export const fetchMany = (after: number) => chain(orders, filter(id > !!after), arrange(id), head(10000));
