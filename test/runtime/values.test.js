import test from "ava";
import postgres from "postgres";
import { isCalendarDate } from "tidychain/runtime";
import { wrap } from "tidychain/postgres";
import { emptyDatabase, loadChains, open, testOn, testOnEach, toArray } from "./support.js";

const q = await loadChains();
const at = (iso) => new Date(iso);

const VALUES = {
  words: ["", "NULL", " a,b{c}\"d'\\e\n", "🐧 $1 ?", "007", "'; DROP TABLE samples; --"],
  token: ["123e4567-e89b-12d3-a456-426614174000", "00000000-0000-0000-0000-000000000000"],
  whole: [0, -1, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER],
  big: [0n, 2n ** 53n + 1n, 2n ** 53n, 2n ** 63n - 1n, -(2n ** 63n)],
  fraction: [0.1 + 0.2, 5e-324, Number.MAX_VALUE, 1e21, Infinity, -Infinity],
  money: ["0.0000", "-0.0001", "12345678901234567890123456.7891", "12345678901234567890123456.7892", "1.1000"],
  flag: [true, false],
  born: ["1969-12-31", "0001-01-01", "0099-02-28", "1582-10-10", "9999-12-31"],
  seen: [
    "1969-12-31T23:59:59.999Z",
    "0001-01-01T00:00:00Z",
    "0050-06-01T12:00:00.010Z",
    "1883-01-01T00:00:00Z",
    "9999-12-31T23:59:59.999Z",
  ].map(at),
  seconds: ["1969-12-31T23:59:59Z", "2100-01-01T00:00:00Z"].map(at),
  millis: ["1969-12-31T23:59:59.999Z", "2024-03-10T02:30:00.001Z"].map(at),
  wall: ["1969-12-31T23:59:59.500Z", "2024-03-10T02:30:00Z", "0050-06-01T12:00:00Z"].map(at),
  level: ["low", 'it\'s \\ "high"'],
  document: [{ snake_case: [1, null, { 'q"': "\\" }] }, "123", 123, false, [], ""],
  blob: [[], [0, 255, 92, 34], [92, 120]].map((list) => new Uint8Array(list)),
};

const ROWS = Array.from({ length: 7 }, (_, id) => ({
  id,
  ...Object.fromEntries(Object.entries(VALUES).map(([column, values]) => [column, values[id] ?? null])),
}));

async function checkRoundTrip(t, db) {
  await db.copyTo(q.samples, ROWS, { overwrite: true });
  t.deepEqual(await db.collect(q.allSamples), ROWS);
  t.deepEqual(await toArray(db.stream(q.allSamples)), ROWS);
  await db.compute(q.allSamples, q.sampleCopies, { overwrite: true });
  t.deepEqual(await db.collect(q.allSampleCopies), ROWS);
  await db.copyTo(q.samples, [], { overwrite: true });
  await db.execute(q.addSamples(ROWS));
  t.deepEqual(await db.collect(q.allSamples), ROWS);
  for (const [column, match] of Object.entries(q.matching)) {
    for (const [id, value] of VALUES[column].entries()) {
      t.deepEqual(await db.collect(match(value)), [{ id }], `${column} ${id}`);
      if (q.amongst[column]) t.deepEqual(await db.collect(q.amongst[column]([value])), [{ id }], `[${column} ${id}]`);
    }
  }
}

for (const zone of ["UTC", "Pacific/Kiritimati", "America/Los_Angeles"]) {
  testOnEach(`every type makes the round trip in ${zone}`, async (t, { db }) => {
    process.env.TZ = zone;
    await checkRoundTrip(t, db);
  });
}

for (const TimeZone of ["Pacific/Kiritimati", "America/St_Johns"]) {
  test.serial(`a wrapped pool's own types, transforms and the zone ${TimeZone} change nothing`, async (t) => {
    const { url } = await emptyDatabase(t, "postgres");
    const from = [16, 17, 20, 25, 701, 1082, 1114, 1184, 1700, 3802];
    const sql = postgres(url, {
      onnotice: () => {},
      connection: { TimeZone, bytea_output: "escape" },
      transform: { ...postgres.camel, value: () => "spoilt", row: () => ["spoilt"], undefined: null },
      types: { spoilt: { to: 25, from, parse: () => "spoilt", serialize: () => "spoilt" } },
    });
    t.teardown(() => sql.end());
    await checkRoundTrip(t, wrap(sql));
    const stock = postgres(url, { onnotice: () => {}, connection: { TimeZone } });
    t.teardown(() => stock.end());
    await checkRoundTrip(t, wrap(stock));
    // Drizzle replaces parsers in this way.
    Object.assign(stock.options.parsers, { 16: () => "spoilt", 1184: () => "spoilt" });
    await checkRoundTrip(t, wrap(stock, { prepare: false }));
  });
}

testOnEach("every type makes the round trip in a batch large enough for COPY", async (t, { db }) => {
  const rows = Array.from({ length: 2100 }, (_, id) => ({ ...ROWS[id % ROWS.length], id }));
  rows[1].words = "\\N";
  rows[2].words = "\t\r\n\\.\n";
  await db.copyTo(q.samples, rows);
  t.deepEqual(await db.collect(q.allSamples), rows);
  // A `timestamp` with no zone keeps Postgres from using COPY, so this table has none.
  const zoned = rows.map((row) => Object.fromEntries(Object.keys(q.zoned.columns).map((key) => [key, row[key]])));
  await db.copyTo(q.zoned, zoned.slice(0, 2050));
  await db.execute(q.addZoned(zoned.slice(2050)));
  t.deepEqual(await db.collect(q.allZoned), zoned);
  await db.copyTo(q.zoned, [], { overwrite: true });
  await db.execute(q.addZoned(zoned));
  t.deepEqual(await db.collect(q.allZoned), zoned);
});

testOnEach("inline rows and empty lists keep their values", async (t, { db }) => {
  const rows = [0, 1].map((id) => ({
    id,
    words: VALUES.words[id + 2],
    big: VALUES.big[id + 3],
    fraction: id ? -Infinity : 0.1 + 0.2,
    flag: VALUES.flag[id],
    blob: VALUES.blob[id],
  }));
  t.deepEqual(await db.collect(q.echo(rows)), rows);
  t.deepEqual(await db.collect(q.echo([])), []);
  await db.copyTo(q.samples, ROWS);
  t.deepEqual(await db.collect(q.amongst.words([])), []);
});

testOn(["sqlite"], "a stream keeps its values when a write moves it to a file", async (t, { db }) => {
  const rows = Array.from({ length: 1500 }, (_, id) => ({ ...ROWS[id % ROWS.length], id }));
  await db.copyTo(q.samples, rows);
  const stream = db.stream(q.allSamples);
  const { value } = await stream.next();
  await db.copyTo(q.samples, [], { overwrite: true });
  t.deepEqual([value, ...(await toArray(stream))], rows);
});

testOn(["sqlite"], "a stored value that does not fit is an error that names the column", async (t, { db, raw }) => {
  const misfits = {
    whole: "1.5",
    big: "'many'",
    fraction: "'x'",
    money: "'1.23456'",
    flag: "2",
    born: "'2023-02-30'",
    seen: "'noon'",
    words: "x'00'",
    document: "'{'",
    blob: "'text'",
  };
  for (const [column, value] of Object.entries(misfits)) {
    await db.copyTo(q.samples, [{ id: 1 }], { overwrite: true });
    await raw(`UPDATE samples SET ${column} = ${value}`);
    await t.throwsAsync(db.collect(q.allSamples), { code: "BAD_CELL", message: new RegExp(`Column "${column}"`) });
  }
});

testOn(["postgres"], "what JavaScript cannot hold is an error that names the column", async (t, { db, raw }) => {
  const misfits = {
    whole: "9007199254740993",
    money: "'NaN'",
    fraction: "'NaN'",
    born: "'infinity'",
    seen: "'infinity'",
  };
  for (const [column, value] of Object.entries(misfits)) {
    await db.copyTo(q.samples, [{ id: 1 }], { overwrite: true });
    await raw(`UPDATE samples SET ${column} = ${value}`);
    await t.throwsAsync(db.collect(q.allSamples), { message: new RegExp(`olumn "${column}"`) });
  }
});

testOnEach("hostile names, labels and values stay text", async (t, { db }) => {
  const rows = q.hostile.columns.kind.spec.labels.map((kind) => ({ note: `${kind}"?$1`, kind }));
  const many = Array(150).fill(rows[1]);
  await db.copyTo(q.accounts, []);
  await db.copyTo(q.hostile, [rows[0], ...many]);
  await db.execute(q.addHostile(many));
  t.deepEqual(await db.collect(q.allHostile), [rows[0], ...many, ...many]);
  await db.compute(q.allHostile, q.hostile, { temporary: true });
  t.is((await db.collect(q.allHostile)).length, 301);
  t.deepEqual(await db.collect(q.allAccounts), []);
});

testOn(["postgres"], "a database's own settings for dates and reals change nothing", async (t, { url, raw }) => {
  const name = new URL(url).pathname.slice(1);
  await raw(`ALTER DATABASE ${name} SET extra_float_digits = 0; ALTER DATABASE ${name} SET DateStyle = 'SQL, DMY'`);
  await checkRoundTrip(t, await open(t, url));
});

testOn(["postgres"], "the one character that Postgres cannot store is refused by name", async (t, { db }) => {
  for (const row of [{ words: "a\0b" }, { document: "a\0b" }]) {
    await t.throwsAsync(db.copyTo(q.samples, [{ id: 1, ...row }]), { code: "BAD_VALUE", message: /U\+0000/ });
  }
});

test.serial("a wrapped pool whose dates are not ISO gives an error and never another day", async (t) => {
  const { url } = await emptyDatabase(t, "postgres");
  const db = wrap(postgres(url, { connection: { DateStyle: "SQL, DMY" } }));
  t.teardown(() => db.close());
  await db.copyTo(q.samples, [{ id: 1, seen: at("2020-01-02T00:00:00Z") }]);
  await t.throwsAsync(db.collect(q.allSamples), { code: "BAD_CELL", message: /"seen"/ });
});

test("a date is checked against the calendar", (t) => {
  const two = (number) => String(number).padStart(2, "0");
  const wrong = [];
  for (const year of ["0001", "0400", "1900", "2000", "2023", "2024", "2100", "9999"]) {
    for (let month = 0; month <= 13; month++) {
      for (let day = 0; day <= 32; day++) {
        const text = `${year}-${two(month)}-${two(day)}`;
        if (isCalendarDate(text) !== Boolean(new Date(`${text}T00:00Z`).toJSON()?.startsWith(text))) wrong.push(text);
      }
    }
  }
  t.deepEqual(wrong, []);
  const malformed = [
    "",
    "0000-01-01",
    "-001-01-01",
    "2x24-01-01",
    "20:4-01-01",
    "2024/01/01",
    "2024-1-011",
    "2024-01-1 ",
  ];
  t.deepEqual([...malformed, "2024-01-01\n"].filter(isCalendarDate), []);
});
