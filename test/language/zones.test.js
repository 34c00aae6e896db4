// What `$zone` takes. test/random/zones.test.js compares what it gives with `Intl`.
import test from "ava";
import { loadZones } from "../engines/mysql/zones.js";
import { createLab } from "../support/lab.js";

process.env.TZ = "Pacific/Kiritimati";

const INSTANTS = ["2024-07-01T02:00:00Z", "2024-07-01T05:00:00Z", "2024-07-01T23:00:00Z"].map((text) => new Date(text));
await loadZones(["America/New_York", "Asia/Kolkata", "Europe/Brussels"]);
const lab = await createLab(test, {
  times: {
    columns: { at: "timestamp()", on: "date()", zone: "text()" },
    rows: INSTANTS.map((at) => ({ at, on: "2024-07-01", zone: "UTC" })),
  },
  counted: { columns: { at: 'timestamp().storedAs("unixMillis")' }, rows: INSTANTS.map((at) => ({ at })) },
});
const NEW_YORK = '{ $zone: "America/New_York" }';

test.serial("rows group and filter by local day", async (t) => {
  const params = { zone: "America/New_York", day: "2024-07-01" };
  const expected = [
    [new Date("2024-06-30T04:00:00Z"), 1],
    [new Date("2024-07-01T04:00:00Z"), 2],
  ];
  for (const table of ["times", "counted"]) {
    const chain = `chain(${table}, count({ start: floorDate(at, "day", { $zone: !!zone }) }), arrange(start))`;
    await lab.expectRows(t, chain, expected, { params, ordered: true });
    await lab.expectRows(t, `chain(${table}, filter(at >= asTimestamp(!!day, { $zone: !!zone })), count())`, [[2]], {
      params,
    });
  }
});

test.serial("a filter on a local part is by the zone's calendar", async (t) => {
  const tests = [
    `asDate(at, ${NEW_YORK}) == "2024-06-30"`,
    `floorDate(at, "month", ${NEW_YORK}) == "2024-06-01T04:00Z"`,
  ];
  for (const each of tests) await lab.expectRows(t, `chain(times, filter(${each}), select(at))`, [[INSTANTS[0]]]);
});

test.serial("a date is the same in every zone, and a literal with no offset is local", async (t) => {
  const chain = `chain(times, head(1), transmute({
    day: day(on, ${NEW_YORK}), hour: hour(on, ${NEW_YORK}), text: formatDate(on, "%d %H", ${NEW_YORK}),
    local: asTimestamp("2024-07-01 12:00", ${NEW_YORK}), fixed: asTimestamp("2024-07-01T12:00Z", ${NEW_YORK}) }))`;
  await lab.expectRows(t, chain, [[1, 0, "01 00", new Date("2024-07-01T16:00Z"), new Date("2024-07-01T12:00Z")]]);
});

test.serial("the years before 1970 have their own summer time", async (t) => {
  const chain = `chain(inline(!!rows, { at: timestamp() }), transmute({
    clock: formatDate(at, "%H:%M", ${NEW_YORK}), start: floorDate(at, "day", ${NEW_YORK}) }))`;
  const rows = ["1945-01-15T12:00Z", "1969-10-26T05:59:59.999Z", "1969-10-26T06:00Z"].map((at) => ({
    at: new Date(at),
  }));
  const expected = [
    ["08:00", new Date("1945-01-15T04:00Z")],
    ["01:59", new Date("1969-10-26T04:00Z")],
    ["01:00", new Date("1969-10-26T04:00Z")],
  ];
  await lab.expectRows(t, chain, expected, { params: { rows } });
});

test.serial("a zone's older name, in any case, is that zone", async (t) => {
  const chain = `chain(times, summarize({ clock: formatDate(min(at), "%H:%M", { $zone: !!zone }) }))`;
  for (const [zone, clock] of Object.entries({
    "asia/calcutta": "07:30",
    "US/Eastern": "22:00",
    CET: "04:00",
    utc: "02:00",
  })) {
    await lab.expectRows(t, chain, [[clock]], { params: { zone } });
  }
});

test("a value that is no IANA zone is refused", async (t) => {
  const query = await lab.compile("chain(times, mutate({ h: hour(at, { $zone: !!zone }) }))", { params: { zone: "" } });
  for (const zone of ["Europe/Londn", "", "+05:30", "UTC+3", "BST", "UTC'; --", "A".repeat(1e6), null, undefined, 1]) {
    t.throws(() => query({ zone }), { code: "BAD_VALUE", message: /`!!zone` .* IANA name/ });
  }
});

test("a literal that is no IANA zone is a build error", (t) => {
  const errorFor = (zone) => lab.errorOf(`chain(times, mutate({ h: hour(at, { $zone: ${zone} }) }))`);
  t.regex(errorFor('"Europe/Londn"'), /no time zone "Europe\/Londn".*Did you mean `"Europe\/London"`/s);
  t.regex(errorFor('"New York"'), /Did you mean `"America\/New_York"`/);
  t.regex(errorFor('"PST"'), /Write an IANA name/);
  t.regex(errorFor("zone"), /one name for all rows/);
});

test("a zone that is given as a plain argument gets the option as its hint", (t) => {
  t.regex(lab.errorOf('chain(expandGrid({ n: [1] }), mutate({ h: hour(now(), "Europe/London") }))'), /hint: .*\$zone/);
});
