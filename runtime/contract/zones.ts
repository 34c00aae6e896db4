// Time zones, as `Intl` knows them. Instants and offsets are in milliseconds.

const WEEK = 7 * 86_400_000;

/** `Intl` reports these by names that IANA has given up, and that a database may lack. */
const RENAMED: Readonly<Record<string, string>> = {
  "Africa/Asmera": "Africa/Asmara",
  "America/Buenos_Aires": "America/Argentina/Buenos_Aires",
  "America/Catamarca": "America/Argentina/Catamarca",
  "America/Coral_Harbour": "America/Atikokan",
  "America/Cordoba": "America/Argentina/Cordoba",
  "America/Godthab": "America/Nuuk",
  "America/Indianapolis": "America/Indiana/Indianapolis",
  "America/Jujuy": "America/Argentina/Jujuy",
  "America/Louisville": "America/Kentucky/Louisville",
  "America/Mendoza": "America/Argentina/Mendoza",
  "Asia/Calcutta": "Asia/Kolkata",
  "Asia/Katmandu": "Asia/Kathmandu",
  "Asia/Rangoon": "Asia/Yangon",
  "Asia/Saigon": "Asia/Ho_Chi_Minh",
  "Atlantic/Faeroe": "Atlantic/Faroe",
  "Europe/Kiev": "Europe/Kyiv",
  "Pacific/Enderbury": "Pacific/Kanton",
  "Pacific/Ponape": "Pacific/Pohnpei",
  "Pacific/Truk": "Pacific/Chuuk",
  // Postgres would take these for abbreviations, which have no summer time.
  CET: "Europe/Brussels",
  EET: "Europe/Athens",
  MET: "Europe/Brussels",
  WET: "Europe/Lisbon",
};

/** For a name that `Intl` reports. */
export const currentName = (name: string): string => RENAMED[name] ?? name;

const IANA_SHAPE = /^(?!SystemV)[a-z][\w+/-]{1,63}$/i;
/** Of the names with three letters. `Intl` takes more, and reads "BST" as Bangladesh. */
const SHORT_NAMES = /^(UTC|UCT|GMT|[CEMW]ET|[EHM]ST|PRC|RO[CK])$/i;

const formatIn = (timeZone: string): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset", hour: "numeric" });

// Only real zones get in, so there are only so many.
const names = /* @__PURE__ */ new Map<string, string>();

/**
 * The name by which every engine knows an IANA zone, if that is what `given` is.
 *
 * @example
 * zoneName("asia/calcutta"); // "Asia/Kolkata"
 */
export function zoneName(given: string): string | undefined {
  if (!IANA_SHAPE.test(given) || (given.length === 3 && !SHORT_NAMES.test(given))) return undefined;
  const key = given.toLowerCase();
  try {
    if (!names.has(key)) {
      const { timeZone } = formatIn(given).resolvedOptions();
      names.set(key, currentName(timeZone));
    }
  } catch (error) {
    if ((error as Error).name !== "RangeError") throw error;
  }
  return names.get(key);
}

/** From an instant to how far the zone's clocks are then ahead of UTC. Each call takes microseconds. */
export function offsetReader(zone: string): (instant: number) => number {
  const format = formatIn(zone);
  return (instant) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT(?:(\D)(\d+):(\d+)(?::(\d+))?)?/.exec(format.format(instant)) ?? [];
    const size = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000;
    return sign === "+" ? size : 0 - size;
  };
}

/** At the instant `at`, the offset `before` gives way to `after`. */
export interface Change {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

/** The change between two instants that are too near to have two. With none, `before` and `after` are equal. */
export function changeBetween(offsetAt: (instant: number) => number, from: number, to: number): Change {
  const [before, after] = [offsetAt(from), offsetAt(to)];
  let [low, high] = [from, to];
  while (before !== after && high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (offsetAt(middle) === before) low = middle;
    else high = middle;
  }
  return { at: high, before, after };
}

interface History {
  readonly initial: number;
  readonly changes: readonly Change[];
}

const histories = /* @__PURE__ */ new Map<string, History>();

/** A zone's offset at `from`, and its changes up to `to`. Before 1970, no offset lasted less than a week. */
export function changesOf(zone: string, from: number, to: number): History {
  const key = `${zone} ${from} ${to}`;
  if (!histories.has(key)) {
    const offsetAt = offsetReader(zone);
    const changes: Change[] = [];
    const initial = offsetAt(from);
    for (let start = from; start < to; start += WEEK) {
      const isChanged = offsetAt(start + WEEK) !== (changes.at(-1)?.after ?? initial);
      if (isChanged) changes.push(changeBetween(offsetAt, start, start + WEEK));
    }
    histories.set(key, { initial, changes });
  }
  return histories.get(key)!;
}
