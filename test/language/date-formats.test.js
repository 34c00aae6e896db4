// Dates to and from text and numbers, and whole units between two of them.
import test from "ava";
import { createLab } from "../support/lab.js";

process.env.TZ = "America/St_Johns";

const INSTANTS = [
  "1900-03-01T00:00:00.000Z",
  "1969-12-31T23:59:59.999Z",
  "2000-02-29T12:00:00.500Z",
  "2021-01-03T00:30:00.000Z",
  "2023-02-28T12:00:00.499Z",
  "2024-01-31T12:00:00.500Z",
  "2024-02-04T15:54:00.500Z",
  "2024-02-29T12:00:00.500Z",
  "2024-12-30T08:05:09.001Z",
].map((text) => new Date(text));
const dayOf = (instant) => instant.toISOString().slice(0, 10);
const rows = [...INSTANTS.map((at) => ({ at, on: dayOf(at) })), { at: null, on: null }];
const lab = await createLab(test, {
  times: { columns: { at: "timestamp().nullable()", on: "date().nullable()" }, rows },
});

const DAY = 86_400_000;
const MONTHS = { year: 12, quarter: 3, month: 1 };
const LENGTHS = { week: 7 * DAY, day: DAY, hour: 3_600_000, minute: 60_000, second: 1000, millisecond: 1 };
const UNITS = Object.keys({ ...MONTHS, ...LENGTHS });

function plusMonths(at, count) {
  const lastDay = new Date(Date.UTC(at.getUTCFullYear(), at.getUTCMonth() + count + 1, 0)).getUTCDate();
  return new Date(at).setUTCMonth(at.getUTCMonth() + count, Math.min(at.getUTCDate(), lastDay));
}

function unitsBetween(from, to, unit) {
  if (to < from) return 0 - unitsBetween(to, from, unit);
  if (LENGTHS[unit]) return Math.floor((to - from) / LENGTHS[unit]);
  let count = 0;
  while (plusMonths(from, (count + 1) * MONTHS[unit]) <= to) count++;
  return count;
}

for (const [from, to] of [
  ["at", "at"],
  ["on", "on"],
  ["on", "at"],
]) {
  test.serial(`dateDiff from ${from} to ${to} counts whole units`, async (t) => {
    const entries = UNITS.map((unit) => `${unit}: dateDiff(${from}_x, ${to}_y, "${unit}")`);
    const expected = rows.flatMap((a) =>
      rows.map((b) => UNITS.map((unit) => a.at && b.at && unitsBetween(new Date(a[from]), new Date(b[to]), unit))),
    );
    await lab.expectRows(t, `chain(times, crossJoin(times), transmute({ ${entries.join(", ")} }))`, expected);
  });
}

test.serial("dateDiff takes aggregates, values and a unit that is chosen at run time", async (t) => {
  const chain = `chain(times, summarize({ span: dateDiff(min(at), max(at), !!unit), age: dateDiff(!!born, max(on), "year") }))`;
  await lab.expectRows(t, chain, [[1497, 24]], { params: { unit: "month", born: "1999-12-31" } });
});

test.serial("formatDate spells each code, and leaves other text as it is", async (t) => {
  const english = (at, options) => at.toLocaleString("en-US", { timeZone: "UTC", ...options });
  const spelled = (at) => {
    const [year, month, day, hour, minute, second] = at.toISOString().split(/\D/);
    const ofYear = String(Math.floor((at - Date.UTC(year, 0, 0)) / DAY)).padStart(3, "0");
    const names = ["short", "long"].flatMap((form) => [english(at, { month: form }), english(at, { weekday: form })]);
    const clock = `${String(hour % 12 || 12).padStart(2, "0")}${hour < 12 ? "AM" : "PM"}`;
    return `${year}${month}${day}${ofYear} ${year.slice(2)} ${hour}:${minute}:${second}${second} ${clock} ${names} %Y 'DD' "\\é`;
  };
  const format = JSON.stringify(`%Y%m%d%j %y %H:%M:%S%S %I%p %b,%a,%B,%A %%Y 'DD' "\\é`);
  await lab.expectRows(
    t,
    `chain(times, transmute({ at: formatDate(at, ${format}), on: formatDate(on, ${format}) }))`,
    rows.map(({ at, on }) => [at && spelled(at), on && spelled(new Date(on))]),
  );
});

/** Asserts what `expression` makes of each text `x`. */
function expectParsed(t, expression, results) {
  const cell = (value) => (value?.includes("T") ? new Date(`${value}Z`) : value);
  const chain = `chain(inline(!!rows, { x: text() }), mutate({ parsed: ${expression} }))`;
  const expected = Object.entries(results).map(([x, value]) => [x, cell(value)]);
  return lab.expectRows(t, chain, expected, { params: { rows: expected.map(([x]) => ({ x })) } });
}

test.serial("parseDate takes what its format says, and nothing else", async (t) => {
  await expectParsed(t, 'parseDate(x, "%B %d, %Y")', {
    "March 5, 2024": "2024-03-05",
    "sep 09, 1969": "1969-09-09",
    "MAY 31, 2000": "2000-05-31",
    "February 29, 1900": null,
    "Marc 5, 2024": null,
    "March 5, 24": null,
    "March 5, 0000": null,
    "March 5, 2024\n": null,
    "March ٥, 2024": null,
  });
  await expectParsed(t, 'parseDate(x, "%Y%m%d")', { 20240131: "2024-01-31", 2024131: "2024-01-31", 20241301: null });
  await expectParsed(t, 'parseDate(x, "(%m.%Y) %%")', { "(2.2024) %": "2024-02-01", "(2x2024) %": null });
});

test.serial("parseTimestamp reads a clock of twelve hours", async (t) => {
  await expectParsed(t, 'parseTimestamp(x, "%m/%d/%Y %I:%M:%S %p")', {
    "1/2/2024 12:00:01 AM": "2024-01-02T00:00:01",
    "1/2/2024 12:5:0 pm": "2024-01-02T12:05:00",
    "1/2/2024 11:59:59 PM": "2024-01-02T23:59:59",
    "1/2/2024 13:00:00 PM": null,
    "1/2/2024 1:60:00 PM": null,
  });
});

test.serial("parseTimestamp reads ISO 8601 by default", async (t) => {
  await expectParsed(t, "parseTimestamp(x)", {
    "2024-03-10": "2024-03-10T00:00:00",
    "2024-03-10 02:30": "2024-03-10T02:30:00",
    "2024-03-10T02:30:15.9999999Z": "2024-03-10T02:30:15.999",
    "2024-03-10T02:30:15.007+0530": "2024-03-09T21:00:15.007",
    "2024-12-31 23:30:00.5-01": "2025-01-01T00:30:00.500",
    "2024-03-10T24:00:00": null,
    "2024-03-10T02:30:60": null,
    "2024-03-10T02:30Z01": null,
    "2024-02-30": null,
    now: null,
  });
});

test.serial("makeTimestamp is null for any field out of range", async (t) => {
  const chain = `chain(times, head(1), transmute({
    late: makeTimestamp(2024, 2, 29, 23, 59, 59), leap: makeTimestamp(2023, 2, 29),
    large: makeTimestamp(2024, 1, 1, !!large), minute: makeTimestamp(2024, 1, 1, 0, 0, 60) }))`;
  await lab.expectRows(t, chain, [[new Date("2024-02-29T23:59:59Z"), null, null, null]], {
    params: { large: 2 ** 52 },
  });
});

test("a bad format, unit or option is a build error", (t) => {
  const ERRORS = {
    'formatDate(at, "100%")': /has no format code %\./,
    'formatDate(at, "YYYY-MM-DD")': /has no code.*"%Y-%m-%d"/s,
    "formatDate(at, asText(on))": /format must be known in the build/,
    'parseDate(asText(on), "%y")': /has no format code %y/,
    'parseDate(asText(on), "%d/%m")': /gives no year/,
    'parseTimestamp(asText(on), "%Y %m %H:%m")': /gives the month twice/,
    'parseTimestamp(asText(on), "%Y %I")': /%I and %p go together/,
    'parseDate(on, "%Y")': /needs text/,
    "asTimestamp(asText(on))": /parseTimestamp/,
    'dateDiff(on, 3, "day")': /needs a date or a timestamp/,
    'dateDiff(on, at, "days")': /Did you mean `"day"`/,
    'dateDiff(on, at, "day", { $zone: "UTC" })': /has no option `\$zone`/,
    'floorDate(on, "week", { $weekStart: 0 })': /7 for Sunday/,
  };
  for (const [expression, message] of Object.entries(ERRORS)) {
    t.regex(lab.errorOf(`chain(times, mutate({ x: ${expression} }))`), message);
  }
});
