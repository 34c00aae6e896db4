import { chain } from "tidychain/macro";
import { orders } from "./schema.js";

export const newest = (size: number, cursor: string | null) =>
  chain(orders, arrange(desc(ordered_on), desc(id)), select(id), page(!!size, { $after: !!cursor }));

export const twenty = (cursor: string | null) =>
  chain(
    orders,
    arrange(desc(ordered_on), desc(id)),
    select(id, ordered_on, status, total_cents),
    page(20, { $after: !!cursor }),
  );
