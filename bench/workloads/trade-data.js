// Seeded rows for bench/app/trade-schema.ts. The sizes, ranges and labels follow TPC-H's; scale 1 has 6 million items.
import { dice, listOf } from "../support/dice.js";

const REGIONS = {
  AFRICA: "ALGERIA,ETHIOPIA,KENYA,MOROCCO,MOZAMBIQUE",
  AMERICA: "ARGENTINA,BRAZIL,CANADA,PERU,UNITED STATES",
  ASIA: "CHINA,INDIA,INDONESIA,JAPAN,VIETNAM",
  EUROPE: "FRANCE,GERMANY,ROMANIA,RUSSIA,UNITED KINGDOM",
  "MIDDLE EAST": "EGYPT,IRAN,IRAQ,JORDAN,SAUDI ARABIA",
};
const choices = (text) => text.split(",");
const KINDS = [
  "STANDARD,SMALL,MEDIUM,LARGE,ECONOMY,PROMO",
  "ANODIZED,BURNISHED,PLATED,POLISHED,BRUSHED",
  "TIN,NICKEL,BRASS,STEEL,COPPER",
].map(choices);
const PACKINGS = ["SM,LG,MED,JUMBO,WRAP", "CASE,BOX,BAG,JAR,PKG,PACK,CAN,DRUM"].map(choices);
const SEGMENTS = choices("AUTOMOBILE,BUILDING,FURNITURE,MACHINERY,HOUSEHOLD");
const URGENCIES = choices("1-URGENT,2-HIGH,3-MEDIUM,4-NOT SPECIFIED,5-LOW");
const HANDLINGS = choices("DELIVER IN PERSON,COLLECT COD,NONE,TAKE BACK RETURN");
const CARRIERS = choices("REG AIR,AIR,RAIL,SHIP,TRUCK,MAIL,FOB");
const COLORS = ["green", "forest", ...listOf(90, (n) => `shade${n}`)];
const WORDS = ["special", "requests", ...listOf(30, (n) => `word${n}`)];

const DAYS = listOf(2560, (day) => new Date(Date.UTC(1992, 0, day)).toISOString().slice(0, 10));
const TODAY = DAYS.indexOf("1995-06-17");
const LAST_SALE = DAYS.indexOf("1998-08-02");

const fromCents = (cents) => (cents / 100).toFixed(2);

export function tradeRows(scale) {
  const roll = dice(19_920_101);
  const pick = (values) => values[roll(values.length)];
  const phrase = (words, length) => listOf(length, () => pick(words)).join(" ");
  const [suppliers, parts, buyers, sales] = [10_000, 200_000, 150_000, 1_500_000].map((n) => Math.round(n * scale));
  const supplierOf = (part, nth) => 1 + ((part + nth * Math.floor(suppliers / 4)) % suppliers);

  function itemOf(sale, line, placed) {
    const part = 1 + roll(parts);
    const quantity = 1 + roll(50);
    const shipped = placed + 1 + roll(121);
    const received = shipped + 1 + roll(30);
    return {
      sale_id: sale,
      line,
      part_id: part,
      supplier_id: supplierOf(part, roll(4)),
      quantity: String(quantity),
      price: fromCents(quantity * (90_000 + ((part * 7919) % 120_000))),
      discount: fromCents(roll(11)),
      tax: fromCents(roll(9)),
      outcome: received > TODAY ? "N" : pick(["R", "A"]),
      state: shipped > TODAY ? "O" : "F",
      shipped: DAYS[shipped],
      promised: DAYS[placed + 30 + roll(61)],
      received: DAYS[received],
      handling: pick(HANDLINGS),
      carrier: pick(CARRIERS),
    };
  }

  const items = [];
  function saleOf(id) {
    const placed = roll(LAST_SALE + 1);
    const own = listOf(1 + roll(7), (line) => itemOf(id, line, placed));
    items.push(...own);
    return {
      sale_id: id,
      // A third of the buyers have bought nothing.
      buyer_id: 3 * roll(Math.floor(buyers / 3)) + 1 + roll(2),
      status: own.every(({ state }) => state === own[0].state) ? own[0].state : "P",
      total: own.reduce((total, { price }) => total + Number(price), 0).toFixed(2),
      placed: DAYS[placed],
      urgency: pick(URGENCIES),
      note: phrase(WORDS, 4 + roll(5)),
    };
  }

  return {
    regions: Object.keys(REGIONS).map((region, id) => ({ region_id: id, region })),
    nations: Object.values(REGIONS).flatMap((names, region) =>
      choices(names).map((nation, nth) => ({ nation_id: region * 5 + nth, nation, region_id: region })),
    ),
    parts: listOf(parts, (id) => ({
      part_id: id,
      title: phrase(COLORS, 5),
      brand: `Brand#${1 + roll(5)}${1 + roll(5)}`,
      kind: KINDS.map(pick).join(" "),
      size: 1 + roll(50),
      packing: PACKINGS.map(pick).join(" "),
    })),
    suppliers: listOf(suppliers, (id) => ({
      supplier_id: id,
      supplier: `Supplier${String(id).padStart(7, "0")}`,
      nation_id: roll(25),
      credit: fromCents(roll(1_100_000) - 100_000),
      reputation: roll(100) ? phrase(WORDS, 8) : `Customer ${phrase(WORDS, 4)} Complaints`,
    })),
    offers: listOf(parts * 4, (nth) => {
      const part = Math.ceil(nth / 4);
      return {
        part_id: part,
        supplier_id: supplierOf(part, nth % 4),
        stock: 1 + roll(9999),
        cost: fromCents(100 + roll(99_901)),
      };
    }),
    buyers: listOf(buyers, (id) => {
      const nation = roll(25);
      return {
        buyer_id: id,
        buyer: `Buyer${String(id).padStart(7, "0")}`,
        nation_id: nation,
        phone: `${10 + nation}-${1_000_000 + roll(9_000_000)}`,
        balance: fromCents(roll(1_100_000) - 100_000),
        segment: pick(SEGMENTS),
      };
    }),
    sales: listOf(sales, saleOf),
    items,
  };
}
