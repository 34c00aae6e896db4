import test from "ava";
import { createLab } from "../support/lab.js";

const REALS = [-7.5, -2.5, -1, -0.1, 0, 0.1, 0.5, 1, 2, 2.5, 1234.5678, null];
const PRICES = ["-10.50", "-0.05", "0.00", "0.10", "0.20", "9.99", "10.00", "100.25"];
const BIG = 2n ** 53n + 1n;
const lab = await createLab(test, {
  reals: { columns: { x: "real().nullable()" }, rows: REALS.map((x) => ({ x })) },
  prices: { columns: { price: "decimal(10, 2)" }, rows: PRICES.map((price) => ({ price })) },
  wide: {
    columns: { amount: "decimal(30, 4)" },
    rows: [
      "12345678901234567890.0001",
      "12345678901234567890.0002",
      "-12345678901234567890.0003",
      "-2.5000",
      "9.0000",
    ].map((amount) => ({ amount })),
  },
  large: {
    columns: { n: "integer()", big: "bigint()" },
    rows: [
      { n: 2 ** 40, big: BIG },
      { n: 3, big: -5n },
    ],
  },
});

const finite = (value) => (Number.isFinite(value) ? value + 0 : null);
const modulo = (a, b) => (a % b !== 0 && a % b < 0 !== b < 0 ? (a % b) + b : a % b);

const OF_TWO = {
  "a / b": (a, b) => a / b,
  "a % b": (a, b) => a % b,
  "mod(a, b)": modulo,
  "intDiv(a, b)": (a, b) => Math.round((a - modulo(a, b)) / b),
  "least(a, b)": Math.min,
};

for (const [expression, expected] of Object.entries(OF_TWO)) {
  test.serial(`${expression} of reals`, async (t) => {
    const rows = REALS.flatMap((a) =>
      REALS.map((b) => [a, b, a === null || b === null ? null : finite(expected(a, b))]),
    );
    await lab.expectRows(t, `chain(reals, crossJoin(reals), transmute({ a: x_x, b: x_y, c: ${expression} }))`, rows);
  });
}

test.serial("a power outside its domain is null", async (t) => {
  const small = REALS.filter((x) => x !== null && x < 100);
  const rows = small.flatMap((a) => small.map((b) => [a, b, finite(a ** b)]));
  await lab.expectRows(
    t,
    "chain(reals, crossJoin(reals), filter(x_x < 100, x_y < 100), mutate({ c: x_x ** x_y }))",
    rows,
  );
});

test.serial("round takes halves away from zero, at any digit", async (t) => {
  const chain =
    "chain(reals, filter(isIn(x, [-2.5, 0.5, 1234.5678])), mutate({ a: round(x), b: round(x, 2), c: round(x, -2), d: round(x, !!digits) }))";
  const rows = [
    [-2.5, -3, -2.5, 0, -2.5],
    [0.5, 1, 0.5, 0, 0.5],
    [1234.5678, 1235, 1234.57, 1200, 1234.6],
  ];
  await lab.expectRows(t, chain, rows, { params: { digits: 1 } });
  await lab.expectRows(t, "chain(large, filter(n == 3), transmute({ a: round(n * 50, -2), b: round(big, -1) }))", [
    [200, -10n],
  ]);
});

test.serial("reals are spelled as in JavaScript, to 15 digits", async (t) => {
  const values = [0, 2, -2.5, 0.1 + 0.2, 1 / 3, 123456789012345, 1e20, 1e21, 1.5e-7, 0.000001, -1e100];
  const rows = values.map((x) => [String(Number(x.toPrecision(15)))]);
  await lab.expectRows(t, "chain(inline(!!given, { x: real() }), transmute({ s: asText(x) }))", rows, {
    params: { given: values.map((x) => ({ x })) },
  });
});

test.serial("literals calculate as reals do", async (t) => {
  await lab.expectRows(
    t,
    "chain(large, filter(n == 3), transmute({ a: 0.1 + 0.2 == 0.3, b: n * 0.1 == 0.3, c: exp(-1000), d: log2(8) }))",
    [[false, false, 0, 3]],
  );
});

test.serial("integer arithmetic has 64 bits", async (t) => {
  await lab.expectRows(
    t,
    "chain(large, transmute({ a: (n * 1000000 + 1) % 7, b: 100000 * 100000, c: big + n, d: big > !!edge }))",
    [
      [Number((2n ** 40n * 1000000n + 1n) % 7n), 1e10, BIG + 2n ** 40n, true],
      [3000001 % 7, 1e10, -2n, false],
    ],
    { params: { edge: BIG - 1n } },
  );
});

for (const expression of [
  "n * 100000",
  "n * n",
  "(n * n) % 10",
  "n * n - n * n",
  "big * big > 0",
  "asBigint(n * 1e10)",
  "asInteger(big)",
  "exp(n)",
]) {
  test.serial(`${expression} overflows with an error`, async (t) => {
    await lab.expectFailure(t, `chain(large, transmute({ x: ${expression} }))`, /overflow|out of range/i);
  });
}

test.serial("a sum overflows with an error", async (t) => {
  await lab.expectFailure(t, "chain(large, summarize({ x: sum(big * big) > 0 }))", /overflow|out of range/i);
  await lab.expectFailure(
    t,
    "chain(large, crossJoin(prices), summarize({ x: sum(big * 1000) }))",
    /overflow|out of range/i,
  );
});

test.serial("decimals sort and compare as numbers", async (t) => {
  await lab.expectRows(
    t,
    "chain(prices, arrange(desc(price)))",
    PRICES.toReversed().map((price) => [price]),
    { ordered: true },
  );
  await lab.expectRows(
    t,
    'chain(prices, filter(price > 9.99 || price == !!low || isIn(price, !!list) || price < "-1"))',
    [["-10.50"], ["0.10"], ["0.20"], ["10.00"], ["100.25"]],
    {
      params: { low: "0.1", list: ["0.200"] },
    },
  );
  const inOrder = [
    "-12345678901234567890.0003",
    "-2.5000",
    "9.0000",
    "12345678901234567890.0001",
    "12345678901234567890.0002",
  ];
  await lab.expectRows(
    t,
    "chain(wide, arrange(amount))",
    inOrder.map((amount) => [amount]),
    { ordered: true },
  );
  await lab.expectRows(t, "chain(wide, filter(amount > !!edge))", [[inOrder[4]]], { params: { edge: inOrder[3] } });
});

test.serial("decimals stay exact", async (t) => {
  const chain =
    "chain(prices, filter(price == 0.1), transmute({ a: price + 0.2, b: price * price, c: price * 3, d: -price, e: price / 4, f: `${price}`, g: price * !!rate }))";
  await lab.expectRows(t, chain, [["0.30", "0.0100", "0.30", "-0.10", 0.025, "0.10", "0.125"]], {
    params: { rate: "1.25" },
  });
  await lab.expectRows(t, "chain(wide, summarize({ a: sum(amount), b: min(amount), c: max(amount) }))", [
    ["12345678901234567896.5000", "-12345678901234567890.0003", "12345678901234567890.0002"],
  ]);
  await lab.expectRows(t, "chain(prices, filter(price > 1000), summarize({ a: sum(price), b: mean(price) }))", [
    ["0.00", null],
  ]);
});

test.serial("decimals round, and leave remainders", async (t) => {
  const chain =
    "chain(prices, filter(isIn(price, [-10.5, 9.99])), transmute({ a: round(price), b: round(price, 1), c: floor(price), d: ceil(price), e: abs(price), f: price % 4, g: mod(price, 4), h: intDiv(price, 4), i: asInteger(price), j: greatest(price, 2) }))";
  await lab.expectRows(t, chain, [
    ["-11", "-10.5", "-11", "-10", "10.50", "-2.50", "1.50", "-3", -10, "2.00"],
    ["10", "10.0", "9", "10", "9.99", "1.99", "1.99", "2", 9, "9.99"],
  ]);
});

test.serial("asDecimal rounds any number to a scale", async (t) => {
  const chain =
    "chain(prices, filter(price == -10.5), transmute({ a: asDecimal(price / 9, 2), b: asDecimal(price, 0), c: asDecimal(7, 1) }))";
  await lab.expectRows(t, chain, [["-1.17", "-11", "7.0"]]);
});

test.serial("equal decimals are one value, however they were reached", async (t) => {
  const twice = "chain(prices, filter(price == 0.1), transmute({ price: price * 2 }))";
  await lab.expectRows(t, `chain(prices, intersect(${twice}))`, [["0.20"]]);
  await lab.expectRows(t, `chain(prices, unionAll(${twice}), count(price), filter(n > 1))`, [["0.20", 2]]);
  await lab.expectRows(t, `chain(prices, innerJoin(${twice}, price))`, [["0.20"]]);
});

test.serial("decimals run through windows", async (t) => {
  const chain =
    "chain(prices, filter(price > 0), arrange(price), transmute({ a: cumsum(price), b: max(price), $frame: [-1, 0] }))";
  const rows = [
    ["0.10", "0.10"],
    ["0.30", "0.20"],
    ["10.29", "9.99"],
    ["20.29", "10.00"],
    ["120.54", "100.25"],
  ];
  await lab.expectRows(t, chain, rows, { ordered: true });
});

test.serial("variance keeps its precision far from zero", async (t) => {
  const given = [1, 2, 3, 4].map((i) => ({ x: 1e9 + i }));
  await lab.expectRows(
    t,
    "chain(inline(!!given, { x: real() }), summarize({ v: round(variance(x), 5) }))",
    [[1.66667]],
    { params: { given } },
  );
});

test.serial("a zero has no sign in atan2, and a sine past 1 has no angle", async (t) => {
  const chain = `chain(inline(!![{ x: 0 }], { x: real() }),
    transmute({ west: atan2(-x, -1), origin: atan2(x, -x), beyond: asin(x + 1.5), known: acos(-1) }))`;
  await lab.expectRows(t, chain, [[Math.PI, 0, null, Math.PI]]);
});
