import { deepStrictEqual } from "node:assert";
import { type Case, failsWith, numberRows, toArray } from "./context.js";

/** More than two batches. */
const COUNT = 4500;

export const STREAM_CASES: readonly Case[] = [
  {
    name: "are refused",
    without: "streams",
    async run(context) {
      const db = await context.withNumbers(1);
      await failsWith("UNSUPPORTED", toArray(db.stream(context.chains.allNumbers)));
    },
  },
  {
    name: "give every row once, in order",
    needs: ["streams"],
    async run(context) {
      const db = await context.withNumbers(COUNT);
      deepStrictEqual(await toArray(db.stream(context.chains.allNumbers)), numberRows(COUNT));
      deepStrictEqual(await toArray(db.stream(context.chains.allNotes)), []);
    },
  },
  {
    name: "leaving one frees its connection",
    needs: ["streams"],
    async run(context) {
      const db = await context.withNumbers(COUNT);
      // More than a pool has connections.
      for (let round = 0; round < 12; round++) {
        const stream = db.stream(context.chains.allNumbers, { timeout: 20_000 });
        deepStrictEqual((await stream.next()).value, { k: 0, v: 0 });
        await stream.return();
      }
      await context.expectNotes(db, []);
    },
  },
  {
    name: "a write in the loop does not change the rows",
    needs: ["streams"],
    async run(context) {
      const db = await context.withNumbers(COUNT);
      const stream = db.stream(context.chains.allNumbers);
      await stream.next();
      const { setBelow, addNumbers } = context.chains;
      await db.execute(context.has("updates") ? setBelow(COUNT, 1) : addNumbers(numberRows(1, COUNT)));
      deepStrictEqual(await toArray(stream), numberRows(COUNT - 1, 1));
    },
  },
  {
    name: "one in a transaction sees its work",
    needs: ["streams", "transactions"],
    async run(context) {
      const db = await context.withNumbers(0);
      await db.transaction(async (tx) => {
        await tx.execute(context.chains.addNote(0));
        deepStrictEqual(await toArray(tx.stream(context.chains.allNotes)), numberRows(1));
      });
    },
  },
];
