// What goes to Spark and what comes back, with no dialect in between.
import { inspect } from "node:util";
import test from "ava";
import { connect } from "tidychain";
import { sparkSettings } from "tidychain/driver";
import { freshSparkUrl } from "./server.js";
import { raw, rawSql, rawWrite } from "./support.js";

// Fourteen hours ahead of UTC, where a value that is read in local time lands on another day.
process.env.TZ = "Pacific/Kiritimati";

const url = await freshSparkUrl();
const db = await connect(url);
test.after.always(() => db.close());

const markers = (values) => values.map((_, i) => `:p${i + 1}`).join(", ");
const echo = async (values, options) => (await db.collect(raw(`SELECT ${markers(values)}`, values, options)))[0];
const cellsOf = async (list) => (await rawSql(db, `SELECT ${list}`))[0];

test("any text arrives unchanged", async (t) => {
  const texts = [
    "",
    "'",
    "''",
    "\\",
    "\\'",
    "' OR 1=1 --",
    "${spark.app.name}",
    ":p2 ?",
    "\0",
    "\ufeff😀",
    "\\u0041\\n\r\n",
    "/*",
  ];
  t.deepEqual(await echo(texts), texts);
  const everyUnit = String.fromCharCode(...Array.from({ length: 0xd800 }, (_, code) => code));
  t.true((await echo([everyUnit]))[0] === everyUnit);
  t.deepEqual(await rawSql(db, "SELECT '😀😀:p1', :p1 /* :p1 */", "x"), [["😀😀:p1", "x"]]);
});

test("a value of 10 MB goes both ways", async (t) => {
  const long = "x'\\é".repeat(2_000_000);
  t.true((await echo([long]))[0] === long);
});

test("numbers, bytes and nulls keep their values", async (t) => {
  const values = [
    0,
    -(2 ** 31),
    2 ** 31,
    2 ** 53 - 1,
    -(2n ** 63n),
    2n ** 63n - 1n,
    0.1 + 0.2,
    5e-324,
    1e21,
    -Infinity,
  ];
  values.push(true, false, null, new Uint8Array([0, 39, 255]), new Uint8Array());
  t.deepEqual(await echo(values), values);
});

test("a decimal is bound with its own digits, up to 38", async (t) => {
  const decimals = ["-1.50", "0", "100", "9".repeat(38), `-0.${"0".repeat(37)}1`];
  const types = decimals.map(() => "decimal");
  t.deepEqual(await echo(decimals, { types }), decimals);
  await t.throwsAsync(echo(["9".repeat(39)], { types }), { code: "OVERFLOW", message: /at most 38 digits/ });
});

test("a list is one text of JSON, with each scalar in quotes", async (t) => {
  const rows = [[1, 2n ** 60n, Infinity, true, null, undefined, new Uint8Array([255]), '"']];
  t.deepEqual(
    await rawSql(db, "SELECT EXPLODE(FROM_JSON(:p1, 'ARRAY<ARRAY<STRING>>')[0])", rows),
    ["1", "1152921504606846976", "Infinity", "true", null, null, "ff", '"'].map((cell) => [cell]),
  );
});

test("dates and timestamps of any year are read in UTC, and microseconds are rounded down", async (t) => {
  t.deepEqual(await cellsOf("DATE '0001-01-01', DATE '1582-10-10', DATE '9999-12-31'"), [
    "0001-01-01",
    "1582-10-10",
    "9999-12-31",
  ]);
  const instants = ["0001-01-01T00:00:00.000", "1969-12-31T23:59:59.999", "9999-12-31T23:59:59.999"];
  for (const type of ["TIMESTAMP", "TIMESTAMP_NTZ"]) {
    const cells = await cellsOf(instants.map((instant) => `${type} '${instant}999'`));
    t.deepEqual(
      cells,
      instants.map((instant) => new Date(`${instant}Z`)),
    );
  }
});

test("small types, a FLOAT, untyped nulls and repeated names are read", async (t) => {
  t.deepEqual(await cellsOf("-1Y AS a, 2S AS a, FLOAT(0.1) AS a, FLOAT('inf'), NULL, INT(NULL)"), [
    -1,
    2,
    0.1,
    Infinity,
    null,
    null,
  ]);
});

test("arrays, structs and maps are read as JSON with all their digits", async (t) => {
  const struct =
    "NAMED_STRUCT('a', 1.50, 'b', ARRAY(9007199254740993, NULL), 'c', MAP(1, DATE '2020-01-02'), 'd', X'00FF')";
  t.deepEqual(await cellsOf(`ARRAY(${struct}, NULL), MAP('k', DOUBLE('inf'))`), [
    '[{"a":1.50,"b":[9007199254740993,null],"c":{"1":"2020-01-02"},"d":"00ff"},null]',
    '{"k":"Infinity"}',
  ]);
  await t.throwsAsync(cellsOf("PARSE_JSON('{}')"), { code: "BAD_CELL", message: /to_json/ });
  await t.throwsAsync(cellsOf("NAMED_STRUCT('__proto__', 1)"), { code: "BAD_CELL", message: /to_json/ });
});

test("first takes one row from the server, in the statement's order", async (t) => {
  t.deepEqual(await db.first(raw("SELECT id FROM RANGE(0, 100, 1, 4) ORDER BY id DESC")), [99]);
  t.deepEqual(await db.first(raw("SELECT id FROM RANGE(9000000000000000)")), [0]);
});

test("each setting is one that Spark knows, and is in force", async (t) => {
  const known = new Map(await rawSql(db, "SET"));
  t.deepEqual(Object.fromEntries(Object.keys(sparkSettings).map((name) => [name, known.get(name)])), sparkSettings);
  const other = await connect(url);
  t.teardown(() => other.close());
  for (const name of Object.keys(sparkSettings)) {
    // Spark takes any value for a name that it does not know.
    const error = await rawSql(other, `SET ${name} = no/such/value`).catch((thrown) => thrown);
    t.is(error.code, "DATABASE", name);
  }
});

test("an error has a code, and holds no value", async (t) => {
  await db.execute(rawWrite("CREATE TABLE short (v VARCHAR(2)) USING PARQUET"));
  const FAILURES = [
    ["OVERFLOW", /long overflow/, "SELECT id * :p1 FROM RANGE(4)", 7123456789012345678n],
    ["OVERFLOW", /cannot be cast to "TINYINT"/, "SELECT TINYINT(id + :p1 + 1) FROM RANGE(1)", 71234],
    ["OVERFLOW", /Decimal\(3, 1\)/, "SELECT CAST(id + :p1 + 1 AS DECIMAL(3, 1)) FROM RANGE(1)", 71234],
    ["OVERFLOW", /overflow/, "SELECT TIMESTAMP_MILLIS(id + :p1) FROM RANGE(1)", 7123456789012345678n],
    ["OVERFLOW", /^Overflow: mine/, "SELECT RAISE_ERROR('Overflow: mine')"],
    ["BAD_CELL", /^Bad cell: mine/, "SELECT RAISE_ERROR('Bad cell: mine')"],
    ["CONSTRAINT", /length/, "INSERT INTO short SELECT id || :p1 FROM RANGE(1)", "secret"],
    ["TABLE_EXISTS", /already exists/, "CREATE TABLE short (a INT)"],
    ["UNSUPPORTED", /does not support UPDATE/, "UPDATE short SET v = NULL WHERE v = :p1", "secret"],
    ["DATABASE", /`missing` cannot be found/, "SELECT :p1 FROM missing", "secret"],
    ["DATABASE", /`missing` cannot be resolved/, "SELECT :p1, missing FROM short", "secret"],
    ["DATABASE", /cannot be cast/, "SELECT INT(UPPER(:p1))", "'\\secret"],
    ["DATABASE", /The value/, "SELECT INT(:p1)", "secret".repeat(1000)],
    ["DATABASE", /raised an error/, "SELECT RAISE_ERROR(:p1)", "secret".repeat(1000)],
    ["DATABASE", /Unclosed group|`regexp`/, "SELECT STRING(id) RLIKE UPPER(:p1) FROM RANGE(1)", "(secret"],
    ["DATABASE", /Syntax error/, "SELECT 1 FROM short ORDER :p1", "secret"],
  ];
  for (const [code, message, sql, ...values] of FAILURES) {
    const error = await t.throwsAsync(rawSql(db, sql, ...values), { code, message }, sql);
    t.notRegex(inspect(error, { showHidden: true }), /secret|7123/i);
  }
  await t.throwsAsync(db.explain(raw("SELECT * FROM missing")), { code: "DATABASE", message: /cannot be found/ });
});

test("readOnly sends no write", async (t) => {
  const reader = await connect(url, { readOnly: true });
  t.teardown(() => reader.close());
  await t.throwsAsync(reader.execute(rawWrite("CREATE TABLE never (a INT)")), { message: /readOnly/ });
  t.deepEqual(await rawSql(reader, "SHOW TABLES LIKE 'never'"), []);
});
