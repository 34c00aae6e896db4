import { type Case, failsWith, toArray } from "./context.js";

export const CANCELLING_CASES: readonly Case[] = [
  {
    name: "a signal that has aborted stops a call before it is sent",
    async run(context) {
      const db = await context.withNumbers(1);
      const signal = AbortSignal.abort();
      await failsWith("ABORTED", db.collect(context.chains.allNumbers, { signal }));
      await failsWith("ABORTED", db.execute(context.chains.addNote(1), { signal }));
      await context.expectNotes(db, []);
    },
  },
  {
    name: "an abort ends a stream",
    needs: ["streams"],
    async run(context) {
      const db = await context.withNumbers(3000);
      const controller = new AbortController();
      const stream = db.stream(context.chains.allNumbers, { signal: controller.signal });
      await stream.next();
      controller.abort();
      await failsWith("ABORTED", toArray(stream));
      await context.expectNotes(db, []);
    },
  },
  {
    name: "an abort rolls a transaction back",
    needs: ["transactions"],
    async run(context) {
      const db = await context.withNumbers(0);
      const controller = new AbortController();
      const aborted = db.transaction(
        async (tx) => {
          await tx.execute(context.chains.addNote(1));
          controller.abort();
        },
        { signal: controller.signal },
      );
      await failsWith("ABORTED", aborted);
      await context.expectNotes(db, []);
    },
  },
  {
    name: "a timeout stops a running statement",
    needs: ["cancelling"],
    async run(context) {
      const db = await context.withNumbers(1000);
      const { endless, addNote } = context.chains;
      await failsWith("TIMEOUT", db.collect(endless, { timeout: 200 }));
      if (context.has("transactions")) {
        const reading = db.transaction((tx) => tx.collect(endless, { timeout: 200 }));
        await failsWith("TIMEOUT", reading);
      }
      await db.execute(addNote(1), { timeout: 20_000 });
      await context.expectNotes(db, [1]);
    },
  },
];
