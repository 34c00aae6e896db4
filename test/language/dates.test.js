// Date functions against JavaScript's own, in UTC.
import test from "ava";
import { createLab } from "../support/lab.js";

process.env.TZ = "America/St_Johns";

const INSTANTS = [
  "1969-12-31T23:59:59.999Z",
  "1900-03-01T00:00:00.000Z",
  "2000-02-29T12:00:00.500Z",
  "2023-01-01T00:00:00.000Z",
  "2024-01-31T23:30:00.000Z",
  "2024-03-10T02:30:15.000Z",
  "2024-12-30T08:05:09.001Z",
  "1969-02-28T23:59:59.999Z",
].map((text) => new Date(text));
const dayOf = (instant) => instant.toISOString().slice(0, 10);
const lab = await createLab(test, {
  times: { columns: { at: "timestamp()", on: "date()" }, rows: INSTANTS.map((at) => ({ at, on: dayOf(at) })) },
  ends: {
    columns: { id: "integer()", at: "timestamp().nullable()", on: "date().nullable()", n: "integer().nullable()" },
    rows: [
      { id: 1, at: new Date("9999-12-31T23:00:00Z"), on: "9999-12-31", n: 2 },
      { id: 2, at: new Date("0001-01-01T01:00:00Z"), on: "0001-01-01", n: -800 },
      { id: 3, at: null, on: null, n: 2 },
      { id: 4, at: INSTANTS[3], on: "2023-01-01", n: null },
    ],
  },
});

const DAY = 86_400_000;
const utc = (...parts) => new Date(Date.UTC(...parts));
const weekday = (at) => at.getUTCDay() || 7;
const floorTo = (at, size) => new Date(Math.floor(at / size) * size);

function plusMonths(at, count) {
  const [year, month] = [at.getUTCFullYear(), at.getUTCMonth() + count];
  const day = Math.min(at.getUTCDate(), utc(year, month + 1, 0).getUTCDate());
  return new Date(+utc(year, month, day) + (at - floorTo(at, DAY)));
}

/** These hold for a timestamp, and for its date. */
const OF_EITHER = {
  "quarter(x)": (at) => Math.floor(at.getUTCMonth() / 3) + 1,
  "dayOfYear(x)": (at) => Math.floor((at - utc(at.getUTCFullYear(), 0)) / DAY) + 1,
  "isoWeekday(x)": weekday,
  "x + months(1)": (at) => plusMonths(at, 1),
  "x - years(!!n)": (at) => plusMonths(at, -36),
  "x - weeks(!!n)": (at) => new Date(at - 21 * DAY),
  "days(month(x)) + x": (at) => new Date(+at + (at.getUTCMonth() + 1) * DAY),
  'floorDate(x, "year")': (at) => utc(at.getUTCFullYear(), 0),
  'floorDate(x, "quarter")': (at) => utc(at.getUTCFullYear(), at.getUTCMonth() - (at.getUTCMonth() % 3)),
  "floorDate(x, !!unit)": (at) => new Date(floorTo(at, DAY) - (weekday(at) - 1) * DAY),
  'floorDate(x, "day")': (at) => floorTo(at, DAY),
};

for (const [expression, expected] of Object.entries(OF_EITHER)) {
  test.serial(expression, async (t) => {
    const rows = INSTANTS.map((at) => [
      expected(at),
      expected(at) instanceof Date ? dayOf(expected(at)) : expected(at),
    ]);
    const chain = `chain(times, transmute({ ...across([at, on], (x) => ${expression}) }))`;
    await lab.expectRows(t, chain, rows, { params: { n: 3, unit: "week" } });
  });
}

const OTHERS = {
  "second(at)": (at) => at.getUTCSeconds(),
  "at - minutes(90)": (at) => new Date(at - 90 * 60_000),
  "on + hours(25)": (at) => new Date(+floorTo(at, DAY) + 25 * 3_600_000),
  'floorDate(at, "minute")': (at) => floorTo(at, 60_000),
  "at - on": (at) => (at - floorTo(at, DAY)) / DAY,
  'on - "1970-01-01"': (at) => Math.floor(at / DAY),
  "`${on} ${at}`": (at) => `${dayOf(at)} ${at.toISOString()}`,
  "at > on": (at) => at > floorTo(at, DAY),
  'at >= "2024-01-31T20:00:00-03:30"': (at) => at >= INSTANTS[4],
  "at < !!edge": (at) => at < INSTANTS[2],
  "at == !!edge": (at) => at === INSTANTS[2],
  "isIn(at, !![edge])": (at) => at === INSTANTS[2],
  "at > !!edge - days(1)": (at) => at >= INSTANTS[2],
  "makeDate(year(on), 2, 29)": (at) =>
    [2000, 2024].includes(at.getUTCFullYear()) ? `${at.getUTCFullYear()}-02-29` : null,
  "makeDate(2024, month(on) + 12, 1)": () => null,
};

for (const [expression, expected] of Object.entries(OTHERS)) {
  test.serial(expression, async (t) => {
    const rows = INSTANTS.map((at) => [at, expected(at)]);
    await lab.expectRows(t, `chain(times, transmute({ at, x: ${expression} }))`, rows, {
      params: { edge: INSTANTS[2] },
    });
  });
}

test.serial("today and now are in UTC", async (t) => {
  const chain =
    "chain(times, head(1), transmute({ near: abs(now() - !!clock) < 0.01, same: today() == asDate(now()) }))";
  await lab.expectRows(t, chain, [[true, true]], { params: { clock: new Date() } });
});

for (const [condition, ids] of [
  ['on + days(1) > "2020-01-01"', [1, 4]],
  ['on + months(1) < "2020-01-01"', [2]],
  ["on < on + days(n)", [1]],
  ["on + days(n) < on", [2]],
  ["at + hours(2) > at", [1, 2, 4]],
  ["at - days(800) < at", [1, 2, 4]],
  ["at + days(n) != at", [1, 2]],
]) {
  test(`at the ends of the calendar, ${condition} gives the right rows or overflows`, async (t) => {
    const query = await lab.query(`chain(ends, filter(${condition}), arrange(id))`);
    for (const [engine, db] of Object.entries(lab.databases)) {
      if (["mysql", "clickhouse"].includes(engine)) {
        await t.throwsAsync(db.collect(query), { code: "OVERFLOW" }, engine);
      } else t.deepEqual(await db.pull(query, "id"), ids, engine);
    }
  });
}

test("a result past the year 9999 is an error, and never null", async (t) => {
  for (const shifted of ["on + days(1)", "on + months(n)"]) {
    await lab.expectFailure(t, `chain(ends, filter(id == 1), transmute({ later: ${shifted} }))`, /Overflow|"later"/);
  }
  await lab.expectRows(t, "chain(ends, filter(id > 2), transmute({ later: on + days(n) }))", [[null], [null]]);
});

const onSqlite = lab.databases.sqlite ? test : test.skip;

onSqlite("on SQLite, a date outside the years 1 to 9999 is an error also where it is not returned", async (t) => {
  const { sqlite } = lab.databases;
  for (const id of [1, 2]) {
    for (const value of ["year(on + days(n))", "asText(at + hours(n))", "(on + months(n)) == null"]) {
      const query = await lab.query(`chain(ends, filter(id == ${id}), transmute({ x: ${value} }))`);
      await t.throwsAsync(sqlite.collect(query), { code: "OVERFLOW" }, value);
    }
  }
});
