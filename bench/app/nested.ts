import { chain } from "tidychain/macro";
import { customers, orders } from "./schema.js";

const twentyAfter = (after: number) => chain(customers, filter(id > !!after), arrange(id), head(20), select(id, name));

export const children = (after: number) =>
  chain(
    twentyAfter(after),
    nestJoin(
      chain(orders, arrange(id), select(customer_id, id, status, total_cents)),
      { id: customer_id },
      { $name: "orders" },
    ),
  );

export const hasChild = (after: number) =>
  chain(
    twentyAfter(after),
    mutate({ returns: exists(chain(orders, filter(status == "returned")), { id: customer_id }) }),
  );
