// Time zones against `Intl`, at seeded instants around the changes of each zone's clocks.
import test from "ava";
import { loadZones } from "../engines/mysql/zones.js";
import { createLab } from "../support/lab.js";
import { Dice } from "./dice.js";
import { settings } from "./settings.js";

process.env.TZ = "America/St_Johns";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
/** Each with a year in which its clocks do something of note. */
const ZONES = {
  "Europe/London": 2024,
  "America/New_York": 1987,
  "Australia/Lord_Howe": 2021, // They move by half an hour.
  "America/Sao_Paulo": 2017, // Midnight is skipped.
  "America/Havana": 2019, // Midnight is repeated.
  "Pacific/Apia": 2011, // A whole day is skipped.
  "Asia/Kathmandu": 1985,
  "Europe/Dublin": 2015, // Its summer time is its standard time.
};
const dice = new Dice(settings(1).seed);

/** What the zone's clocks show at an instant, as if in UTC. */
function clockOf(timeZone) {
  const format = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
  return (at) => Date.parse(`${format.format(at).replace(" ", "T")}Z`) + (at - floorTo(at, 1000));
}

const floorTo = (at, size) => Math.floor(at / size) * size;
const iso = (at) => new Date(at).toISOString();

/** Temporal's default: the earliest instant that shows this time, or else the offset from before the gap. */
function instantOf(local, clock) {
  const candidates = [local - DAY, local + DAY].map((near) => local - (clock(near) - near));
  const fitting = candidates.filter((at) => clock(at) === local);
  return new Date(fitting.length ? Math.min(...fitting) : candidates[0]);
}

function instantsIn(zone, year) {
  const clock = clockOf(zone);
  const offset = (at) => clock(at) - at;
  const days = Array.from({ length: 367 }, (_, i) => Date.UTC(year, 0, i));
  const changes = days
    .filter((at) => offset(at) !== offset(at + DAY))
    .map((day) => Array.from({ length: 97 }, (_, i) => day + i * 15 * MINUTE).find((at) => offset(at) !== offset(day)));
  return [
    ...changes.flatMap((at) => [
      ...[-1, 0, 20 * MINUTE, -20 * MINUTE].map((step) => at + step),
      // Read as local times, these fall into the gap or the overlap.
      ...[-1, 1, -20 * MINUTE, 20 * MINUTE].map((step) => at + offset(at - 1) + step),
      ...dice.times(8, 8, () => at + dice.between(-DAY, DAY)),
    ]),
    ...dice.times(8, 8, () => dice.between(40, 24_400) * DAY + dice.between(0, DAY)),
  ];
}

const rows = Object.entries(ZONES)
  .flatMap(([zone, year]) => instantsIn(zone, year).map((at) => ({ zone, at: new Date(at) })))
  .map((row, id) => ({ id, ...row }));
await loadZones(Object.keys(ZONES));
const lab = await createLab(test, { times: { columns: { id: "integer()", zone: "text()", at: "timestamp()" }, rows } });

function weekStart(local, first) {
  const back = (new Date(local).getUTCDay() + 7 - first) % 7;
  return floorTo(local, DAY) - back * DAY;
}

/** From the instant, its local time, and the way back from a local time. */
const EXPECTED = {
  'formatDate(at, "%Y-%m-%d %H:%M:%S", ZONE)': (at, local) => iso(local).slice(0, 19).replace("T", " "),
  "asDate(at, ZONE)": (at, local) => iso(local).slice(0, 10),
  "hour(at, ZONE)": (at, local) => new Date(local).getUTCHours(),
  "isoWeekday(at, ZONE)": (at, local) => new Date(local).getUTCDay() || 7,
  'floorDate(at, "hour", ZONE)': (at, local) => new Date(at - (local - floorTo(local, HOUR))),
  'floorDate(at, "day", ZONE)': (at, local, back) => back(floorTo(local, DAY)),
  'floorDate(at, "week", { $weekStart: 7 }, ZONE)': (at, local, back) => back(weekStart(local, 0)),
  'floorDate(at, "month", ZONE)': (at, local, back) => back(Date.parse(iso(local).slice(0, 7))),
  "asTimestamp(asDate(at), ZONE)": (at, local, back) => back(floorTo(at, DAY)),
  "makeTimestamp(year(at), month(at), day(at), hour(at), minute(at), 0, ZONE)": (at, local, back) =>
    back(floorTo(at, MINUTE)),
  "parseTimestamp(asText(at).slice(0, 23), ZONE)": (at, local, back) => back(at),
};

function chainFor(zone) {
  const entries = Object.keys(EXPECTED).map((each, i) => `x${i}: ${each.replace("ZONE", `{ $zone: ${zone} }`)}`);
  return `chain(times, filter(zone == !!name), transmute({ id, at, ${entries.join(", ")} }))`;
}

for (const [i, name] of Object.keys(ZONES).entries()) {
  test.serial(name, async (t) => {
    const clock = clockOf(name);
    const back = (local) => instantOf(local, clock);
    const expected = rows
      .filter(({ zone }) => zone === name)
      .map(({ id, at }) => [id, at, ...Object.values(EXPECTED).map((work) => work(+at, clock(+at), back))]);
    await lab.expectRows(t, chainFor(i % 2 ? "!!name" : `"${name}"`), expected, { params: { name } });
  });
}
