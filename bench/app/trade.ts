// The 22 questions of TPC-H, asked the plain way. bench/workloads/trade.sql has each as SQL.
import { chain, define } from "tidychain/macro";
import { buyers, items, nations, offers, parts, regions, sales, suppliers } from "./trade-schema.js";

const paid = define(() => price * (1 - discount));

const nationsIn = (name: string) => chain(regions, filter(region == !!name), innerJoin(nations, region_id));
const suppliersFrom = (name: string) => chain(nations, filter(nation == !!name), innerJoin(suppliers, nation_id));

export const q1 = chain(
  items,
  filter(shipped <= "1998-09-02"),
  summarize({
    units: sum(quantity),
    listed: sum(price),
    discounted: sum(paid()),
    charged: sum(paid() * (1 + tax)),
    mean_units: mean(quantity),
    mean_price: mean(price),
    mean_discount: mean(discount),
    n: n(),
    $by: [outcome, state],
  }),
  arrange(outcome, state),
);

export const q2 = chain(
  offers,
  innerJoin(chain(parts, filter(size == 15 && kind.endsWith("BRASS"))), part_id),
  innerJoin(suppliers, supplier_id),
  innerJoin(nationsIn("EUROPE"), nation_id),
  filter(cost == min(cost), { $by: part_id }),
  arrange(desc(credit), nation, supplier, part_id),
  head(100),
  select(credit, supplier, nation, part_id),
);

export const q3 = chain(
  buyers,
  filter(segment == "BUILDING"),
  innerJoin(chain(sales, filter(placed < "1995-03-15")), buyer_id),
  innerJoin(chain(items, filter(shipped > "1995-03-15")), sale_id),
  summarize({ revenue: sum(paid()), $by: [sale_id, placed] }),
  arrange(desc(revenue), placed),
  head(10),
);

export const q4 = chain(
  sales,
  filter(placed >= "1993-07-01", placed < "1993-10-01"),
  semiJoin(chain(items, filter(received > promised)), sale_id),
  count(urgency),
  arrange(urgency),
);

export const q5 = chain(
  nationsIn("ASIA"),
  innerJoin(buyers, nation_id),
  innerJoin(chain(sales, filter(year(placed) == 1994)), buyer_id),
  innerJoin(items, sale_id),
  innerJoin(suppliers, [supplier_id, nation_id]),
  summarize({ revenue: sum(paid()), $by: nation }),
  arrange(desc(revenue)),
);

export const q6 = chain(
  items,
  filter(year(shipped) == 1994, discount >= 0.05, discount <= 0.07, quantity < 24),
  summarize({ forgone: sum(price * discount) }),
);

export const q7 = chain(
  items,
  filter(year(shipped) >= 1995, year(shipped) <= 1996),
  innerJoin(chain(suppliers, innerJoin(nations, nation_id), select(supplier_id, { seller: nation })), supplier_id),
  innerJoin(sales, sale_id),
  innerJoin(chain(buyers, innerJoin(nations, nation_id), select(buyer_id, { market: nation })), buyer_id),
  filter((seller == "FRANCE" && market == "GERMANY") || (seller == "GERMANY" && market == "FRANCE")),
  mutate({ in_year: year(shipped) }),
  summarize({ revenue: sum(paid()), $by: [seller, market, in_year] }),
  arrange(seller, market, in_year),
);

export const q8 = chain(
  items,
  semiJoin(chain(parts, filter(kind == "ECONOMY ANODIZED STEEL")), part_id),
  innerJoin(chain(sales, filter(between(placed, "1995-01-01", "1996-12-31"))), sale_id),
  semiJoin(chain(buyers, innerJoin(nationsIn("AMERICA"), nation_id)), buyer_id),
  innerJoin(suppliers, supplier_id),
  innerJoin(nations, nation_id),
  mutate({ in_year: year(placed) }),
  summarize({ share: sum(ifElse(nation == "BRAZIL", paid(), 0)) / sum(paid()), $by: in_year }),
  arrange(in_year),
);

export const q9 = chain(
  items,
  innerJoin(parts, part_id),
  filter(title.includes("green")),
  innerJoin(offers, [part_id, supplier_id]),
  innerJoin(suppliers, supplier_id),
  innerJoin(nations, nation_id),
  innerJoin(sales, sale_id),
  mutate({ in_year: year(placed) }),
  summarize({ profit: sum(paid() - cost * quantity), $by: [nation, in_year] }),
  arrange(nation, desc(in_year)),
);

export const q10 = chain(
  sales,
  filter(placed >= "1993-10-01", placed < "1994-01-01"),
  innerJoin(chain(items, filter(outcome == "R")), sale_id),
  innerJoin(buyers, buyer_id),
  innerJoin(nations, nation_id),
  summarize({ lost: sum(paid()), $by: [buyer_id, buyer, balance, nation, phone] }),
  arrange(desc(lost)),
  head(20),
);

export const q11 = chain(
  suppliersFrom("GERMANY"),
  innerJoin(offers, supplier_id),
  summarize({ worth: sum(cost * stock), $by: part_id }),
  filter(worth > 0.001 * sum(worth)),
  arrange(desc(worth)),
);

export const q12 = chain(
  items,
  filter(isIn(carrier, ["MAIL", "SHIP"]), shipped < promised, promised < received, year(received) == 1994),
  innerJoin(sales, sale_id),
  summarize({
    pressing: sum(urgency == "1-URGENT" || urgency == "2-HIGH"),
    others: sum(urgency != "1-URGENT" && urgency != "2-HIGH"),
    $by: carrier,
  }),
  arrange(carrier),
);

export const q13 = chain(
  buyers,
  leftJoin(chain(sales, filter(!/special.*requests/.test(note)), count(buyer_id)), buyer_id),
  count({ bought: n ?? 0 }, { $name: "people" }),
  arrange(desc(people), desc(bought)),
);

export const q14 = chain(
  items,
  filter(year(shipped) == 1995, month(shipped) == 9),
  innerJoin(parts, part_id),
  summarize({ share: sum(ifElse(kind.startsWith("PROMO"), paid(), 0)) / sum(paid()) }),
);

export const q15 = chain(
  items,
  filter(shipped >= "1996-01-01", shipped < "1996-04-01"),
  summarize({ revenue: sum(paid()), $by: supplier_id }),
  filter(revenue == max(revenue)),
  innerJoin(suppliers, supplier_id),
  arrange(supplier_id),
  select(supplier_id, supplier, revenue),
);

export const q16 = chain(
  parts,
  filter(brand != "Brand#45", !kind.startsWith("MEDIUM POLISHED"), isIn(size, [3, 9, 14, 19, 23, 36, 45, 49])),
  innerJoin(offers, part_id),
  antiJoin(chain(suppliers, filter(/Customer.*Complaints/.test(reputation))), supplier_id),
  summarize({ sources: nDistinct(supplier_id), $by: [brand, kind, size] }),
  arrange(desc(sources), brand, kind, size),
);

export const q17 = chain(
  parts,
  filter(brand == "Brand#23", packing == "MED BOX"),
  innerJoin(items, part_id),
  innerJoin(chain(items, summarize({ usual: mean(quantity), $by: part_id })), part_id),
  filter(quantity < usual / 5),
  summarize({ yearly: sum(price) / 7 }),
);

export const q18 = chain(
  items,
  summarize({ units: sum(quantity), $by: sale_id }),
  filter(units > 300),
  innerJoin(sales, sale_id),
  innerJoin(buyers, buyer_id),
  arrange(desc(total), placed),
  head(100),
  select(buyer, sale_id, placed, total, units),
);

const fits = define(
  (maker, packings, least, largest) =>
    brand == maker && isIn(packing, packings) && between(quantity, least, least + 10) && between(size, 1, largest),
);

export const q19 = chain(
  parts,
  innerJoin(items, part_id),
  filter(handling == "DELIVER IN PERSON", isIn(carrier, ["AIR", "AIR REG"])),
  filter(
    fits("Brand#12", ["SM CASE", "SM BOX", "SM PACK", "SM PKG"], 1, 5) ||
      fits("Brand#23", ["MED BAG", "MED BOX", "MED PKG", "MED PACK"], 10, 10) ||
      fits("Brand#34", ["LG CASE", "LG BOX", "LG PACK", "LG PKG"], 20, 15),
  ),
  summarize({ revenue: sum(paid()) }),
);

const surplus = chain(
  parts,
  filter(title.startsWith("forest")),
  innerJoin(offers, part_id),
  innerJoin(
    chain(items, filter(year(shipped) == 1994), summarize({ sold: sum(quantity), $by: [part_id, supplier_id] })),
    [part_id, supplier_id],
  ),
  filter(stock > sold * 0.5),
);

export const q20 = chain(suppliersFrom("CANADA"), semiJoin(surplus, supplier_id), arrange(supplier), select(supplier));

const overdue = chain(items, filter(received > promised));

export const q21 = chain(
  suppliersFrom("SAUDI ARABIA"),
  innerJoin(overdue, supplier_id),
  innerJoin(chain(sales, filter(status == "F")), sale_id),
  semiJoin(items, left.sale_id == right.sale_id && left.supplier_id != right.supplier_id),
  antiJoin(overdue, left.sale_id == right.sale_id && left.supplier_id != right.supplier_id),
  count(supplier),
  arrange(desc(n), supplier),
  head(100),
);

export const q22 = chain(
  buyers,
  transmute({ buyer_id, balance, code: phone.slice(0, 2) }),
  filter(balance > 0, isIn(code, ["13", "17", "18", "23", "29", "30", "31"])),
  filter(balance > mean(balance)),
  antiJoin(sales, buyer_id),
  summarize({ n: n(), held: sum(balance), $by: code }),
  arrange(code),
);
