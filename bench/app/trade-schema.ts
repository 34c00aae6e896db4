// The eight tables of a wholesaler, after those of TPC-H, with only the columns that the queries read.
import { date, decimal, integer, table, text } from "tidychain";

const key = integer().primaryKey();
const amount = decimal(15, 2);

export const regions = table("regions", { region_id: key, region: text() });

export const nations = table(
  "nations",
  { nation_id: key, nation: text(), region_id: integer() },
  { indexes: [["region_id"]] },
);

export const parts = table("parts", {
  part_id: key,
  title: text(),
  brand: text(),
  kind: text(),
  size: integer(),
  packing: text(),
});

export const suppliers = table(
  "suppliers",
  { supplier_id: key, supplier: text(), nation_id: integer(), credit: amount, reputation: text() },
  { indexes: [["nation_id"]] },
);

export const offers = table(
  "offers",
  { part_id: key, supplier_id: key, stock: integer(), cost: amount },
  { indexes: [["supplier_id"]] },
);

export const buyers = table(
  "buyers",
  { buyer_id: key, buyer: text(), nation_id: integer(), phone: text(), balance: amount, segment: text() },
  { indexes: [["nation_id"]] },
);

export const sales = table(
  "sales",
  { sale_id: key, buyer_id: integer(), status: text(), total: amount, placed: date(), urgency: text(), note: text() },
  { indexes: [["buyer_id"]] },
);

export const items = table(
  "items",
  {
    sale_id: key,
    line: key,
    part_id: integer(),
    supplier_id: integer(),
    quantity: amount,
    price: amount,
    discount: amount,
    tax: amount,
    outcome: text(),
    state: text(),
    shipped: date(),
    promised: date(),
    received: date(),
    handling: text(),
    carrier: text(),
  },
  { indexes: [["part_id", "supplier_id"], ["supplier_id"]] },
);
