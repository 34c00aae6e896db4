import { ENGINES } from "../../support/engines.js";
import { FIXTURE_TABLES } from "../../support/fixtures.js";

const { penguins, mtcars, economics, presidential } = FIXTURE_TABLES;

/** MySQL cannot store an infinite number. */
const UNPLACEABLE = ENGINES.includes("mysql") ? null : Infinity;

const order = (id, size, placed, price, weight, paid, x) => ({
  id,
  size,
  at: new Date(placed),
  day: placed.slice(0, 10),
  price,
  views: 2n ** 40n + BigInt(id),
  weight,
  paid,
  x,
  count: id % 2 ? "odd" : "even",
  extra: { id },
});

/** A column of each type, and some that are named like the fields of a statistic. */
const orders = {
  columns: {
    id: "integer()",
    size: 'enumOf("small", "medium", "large", "huge")',
    at: "timestamp()",
    day: "date()",
    price: "decimal(12, 2)",
    views: "bigint()",
    weight: "real().nullable()",
    paid: "boolean().nullable()",
    x: "real()",
    count: "text()",
    extra: "json()",
  },
  rows: [
    order(1, "large", "2024-01-01T00:00:00.250Z", "0.10", 1.5, true, 1),
    order(2, "small", "2024-01-01T12:00:00Z", "0.20", UNPLACEABLE, false, 2),
    order(3, "medium", "2024-01-02T06:00:00Z", "16777217.01", null, null, 4),
    order(4, "small", "2024-01-04T23:59:59Z", "0.10", -2, true, 8),
  ],
};

export const TABLES = { penguins, mtcars, economics, presidential, orders };

export const HOSTILE = [
  "a.b",
  "c[0]",
  "d]",
  'say "hi" \\',
  "it's",
  "</script><script>window.hacked = 1</script>",
  "<!-- &amp; $& ${x}",
  "constructor",
  "if",
  "__proto__",
  "$slot",
];

/** Each name is a column of text, whose values are that name and "plain". */
export const hostile = {
  columns: { n: "real()", "n.m[1]": "real()", ...Object.fromEntries(HOSTILE.map((name) => [name, "text()"])) },
  rows: [1, 2, 3, 5].map((n) => ({
    n,
    "n.m[1]": n * n,
    ...Object.fromEntries(HOSTILE.map((name) => [name, n % 2 ? name : "plain"])),
  })),
};
