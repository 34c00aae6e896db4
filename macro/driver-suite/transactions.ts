import { deepStrictEqual, rejects, strictEqual } from "node:assert";
import { type Case, failsWith, numberRows } from "./context.js";

const STOP = new Error("stop");

export const TRANSACTION_CASES: readonly Case[] = [
  {
    name: "are refused before any work is done",
    without: "transactions",
    async run(context) {
      const db = await context.withNumbers(0);
      const writing = db.transaction((tx) => tx.execute(context.chains.addNote(1)));
      await failsWith("UNSUPPORTED", writing);
      await context.expectNotes(db, []);
    },
  },
  {
    name: "commit their work, or on a throw roll it back",
    needs: ["transactions"],
    async run(context) {
      const { addNote } = context.chains;
      const db = await context.withNumbers(0);
      await db.transaction((tx) => tx.execute(addNote(1)), { isolation: "serializable" });
      const failing = db.transaction(async (tx) => {
        await tx.execute(addNote(2));
        await context.expectNotes(tx, [1, 2]);
        throw STOP;
      });
      await rejects(failing, STOP);
      await context.expectNotes(db, [1]);
    },
  },
  {
    name: "a failed statement spoils one, even if it is caught",
    needs: ["transactions", "keys"],
    async run(context) {
      const { addNote } = context.chains;
      const db = await context.withNumbers(0);
      const spoilt = db.transaction(async (tx) => {
        await tx.execute(addNote(1));
        await failsWith("CONSTRAINT", tx.execute(addNote(1)));
      });
      await failsWith("ROLLED_BACK", spoilt);
      await context.expectNotes(db, []);
    },
  },
  {
    name: "a nested one rolls back alone",
    needs: ["transactions", "savepoints"],
    async run(context) {
      const { addNote } = context.chains;
      const db = await context.withNumbers(0);
      await db.transaction(async (tx) => {
        await tx.transaction((inner) => inner.execute(addNote(1)));
        const failing = tx.transaction(async (inner) => {
          await inner.execute(addNote(2));
          throw STOP;
        });
        await rejects(failing, STOP);
        await tx.execute(addNote(3));
      });
      await context.expectNotes(db, [1, 3]);
    },
  },
  {
    name: "work from outside is no part of one",
    needs: ["transactions"],
    async run(context) {
      const { addNote } = context.chains;
      const db = await context.withNumbers(0);
      let outside: Promise<unknown> | undefined;
      const failing = db.transaction(async (tx) => {
        await tx.execute(addNote(1));
        outside = db.execute(addNote(2));
        await tx.execute(addNote(3));
        throw STOP;
      });
      await rejects(failing, STOP);
      await outside;
      await context.expectNotes(db, [2]);
    },
  },
  {
    name: "many at once each keep their own work",
    needs: ["transactions"],
    async run(context) {
      const db = await context.withNumbers(0);
      const keepIfEven = ({ k }: { k: number }): Promise<void> =>
        db.transaction(async (tx) => {
          await tx.execute(context.chains.addNote(k));
          if (k % 2) throw STOP;
        });
      await Promise.allSettled(numberRows(12).map(keepIfEven));
      await context.expectNotes(db, [0, 2, 4, 6, 8, 10]);
    },
  },
  {
    name: "an insert of many rows keeps all or none",
    needs: ["transactions", "keys"],
    async run(context) {
      const { addNumbers, allNumbers } = context.chains;
      const db = await context.withNumbers(1);
      await failsWith("CONSTRAINT", db.execute(addNumbers([...numberRows(2500, 1), ...numberRows(1)])));
      strictEqual((await db.collect(allNumbers)).length, 1);
      deepStrictEqual(await db.execute(addNumbers(numberRows(2500, 1))), { rowsAffected: 2500 });
      deepStrictEqual(await db.collect(allNumbers), numberRows(2501));
    },
  },
];
