import { deepStrictEqual, strictEqual } from "node:assert";
import { type Case, failsWith, numberRows } from "./context.js";

const ODD = {
  id: 1,
  text: "quote ' \" \\ ? $1 \n é 🐧 ",
  uuid: "123e4567-e89b-42d3-a456-426614174000",
  integer: Number.MAX_SAFE_INTEGER,
  bigint: 2n ** 63n - 1n,
  real: 0.1 + 0.2,
  decimal: "12345678901234567890123456.7891",
  boolean: true,
  date: "2024-02-29",
  timestamp: new Date("2024-03-10T07:30:00.123Z"),
  label: "high",
  json: { list: [1, "two", null] },
  bytes: new Uint8Array([0, 39, 92, 255]),
};

const SMALL = {
  id: 2,
  text: "",
  uuid: "00000000-0000-0000-0000-000000000000",
  integer: -1,
  bigint: -(2n ** 53n) - 1n,
  real: -1e-300,
  decimal: "-0.5000",
  boolean: false,
  date: "1969-12-31",
  timestamp: new Date("1969-12-31T23:59:59.999Z"),
  label: "low",
  json: "1",
  bytes: new Uint8Array(),
};

const NULLS = { ...Object.fromEntries(Object.keys(ODD).map((name) => [name, null])), id: 3 };
const ROWS = [ODD, SMALL, NULLS];

/** Bytes may come as any kind of `Uint8Array`. */
const plainly = (rows: readonly Record<string, unknown>[]): object[] =>
  rows.map((row) => ({ ...row, bytes: row.bytes && Uint8Array.from(row.bytes as Uint8Array) }));

export const VALUE_CASES: readonly Case[] = [
  {
    name: "each type is read as it was stored",
    needs: ["long decimals"],
    async run(context) {
      const db = await context.open();
      await context.create(db, context.chains.cells, ROWS);
      deepStrictEqual(plainly(await db.collect(context.chains.allCells)), ROWS);
      deepStrictEqual(plainly([(await db.first(context.chains.allCells))!]), [ODD]);
    },
  },
  {
    name: "each type is inserted, and equals its bound value",
    needs: ["long decimals"],
    async run(context) {
      const { cells, addCells, allCells, cellsLike, cellsAt } = context.chains;
      const db = await context.open();
      await context.create(db, cells, []);
      deepStrictEqual(await db.execute(addCells([ODD])), { rowsAffected: 1 });
      deepStrictEqual(await db.execute(addCells([SMALL, NULLS])), { rowsAffected: 2 });
      deepStrictEqual(plainly(await db.collect(allCells)), ROWS);
      for (const row of [ODD, SMALL]) {
        deepStrictEqual(await db.collect(cellsLike(row)), [{ id: row.id }]);
        if (!context.has("functions")) continue;
        deepStrictEqual(await db.collect(cellsAt(row.decimal, row.timestamp)), [{ id: row.id }]);
      }
    },
  },
  {
    name: "lists and rows are bound, also empty ones",
    async run(context) {
      const { cells, cellsAmong, inlined } = context.chains;
      const db = await context.open();
      await context.create(db, cells, ROWS);
      deepStrictEqual(await db.pull(cellsAmong([ODD.text, "", "other"]), "id"), [1, 2]);
      deepStrictEqual(await db.collect(cellsAmong([])), []);
      strictEqual(await db.first(cellsAmong([])), undefined);
      deepStrictEqual(await db.collect(inlined([{ k: 1, s: ODD.text }])), [{ k: 1, s: ODD.text }]);
      deepStrictEqual(await db.collect(inlined([])), []);
    },
  },
  {
    name: "a write counts the rows that it matched",
    needs: ["updates"],
    async run(context) {
      const { setBelow, removeBelow, allNumbers } = context.chains;
      const db = await context.withNumbers(5);
      deepStrictEqual(await db.execute(setBelow(3, 0)), { rowsAffected: 3 });
      deepStrictEqual(await db.execute(setBelow(0, 1)), { rowsAffected: 0 });
      deepStrictEqual(await db.execute(removeBelow(4)), { rowsAffected: 4 });
      deepStrictEqual(await db.collect(allNumbers), numberRows(1, 4));
    },
  },
  {
    name: "explain gives a plan and runs nothing",
    async run(context) {
      const db = await context.withNumbers(5);
      strictEqual((await db.explain(context.chains.allNumbers)).length > 0, true);
      const { removeBelow, addNumbers } = context.chains;
      await db.explain(context.has("updates") ? removeBelow(5) : addNumbers(numberRows(1, 5)));
      strictEqual((await db.collect(context.chains.allNumbers)).length, 5);
    },
  },
  {
    name: "a regular expression matches, or is refused where the client cannot add functions",
    async run(context) {
      const db = await context.open();
      await context.create(db, context.chains.cells, ROWS);
      const reading = db.collect(context.chains.cellsMatching);
      if (context.has("functions")) deepStrictEqual(await reading, [{ id: 1 }]);
      else await failsWith("UNSUPPORTED", reading);
    },
  },
];
