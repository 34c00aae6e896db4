import type { NewRow } from "tidychain";
import { chain } from "tidychain/macro";
import { customers, incoming, orders, products, regions } from "./schema.js";

export const insertInto = {
  regions: (rows: NewRow<typeof regions>[]) => chain(regions, insert(!!rows)),
  customers: (rows: NewRow<typeof customers>[]) => chain(customers, insert(!!rows)),
  products: (rows: NewRow<typeof products>[]) => chain(products, insert(!!rows)),
  orders: (rows: NewRow<typeof orders>[]) => chain(orders, insert(!!rows)),
  incoming: (rows: NewRow<typeof incoming>[]) => chain(incoming, insert(!!rows)),
};

export const allIncoming = chain(incoming, arrange(id));
