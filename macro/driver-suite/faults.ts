import { deepStrictEqual, doesNotMatch, match, ok } from "node:assert";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import type { Database, TidychainError } from "../../runtime/index.js";
import { type Case, type Context, failsWith, numberRows, toArray } from "./context.js";

const TIMEOUT_MS = 1500;
/** The promise of docs/faults.md. */
const LATEST_MS = TIMEOUT_MS + 5000;

/** The code that the call fails with, or "done". It throws if the call takes longer than it may. */
async function fateOf(call: Promise<unknown>): Promise<string> {
  const settled = call.then(
    () => "done",
    (error: TidychainError) => error.code,
  );
  const fate = await Promise.race([settled, sleep(LATEST_MS, "hung", { ref: false })]);
  ok(fate !== "hung", `The call had not settled ${LATEST_MS} ms after the server went silent.`);
  return fate;
}

/** A client that keeps several connections may have to try each before it finds that all are gone. */
async function expectRecovery({ chains }: Context, db: Database): Promise<void> {
  const fates: string[] = [];
  while (fates.length < 6 && fates.at(-1) !== "done") fates.push(await fateOf(db.collect(chains.allNotes)));
  deepStrictEqual(fates.at(-1), "done", `The client did not recover: ${fates.join(", ")}`);
}

interface Scenario {
  readonly needs?: "transactions" | "streams";
  readonly fate: RegExp;
  call(db: Database, silence: () => void, context: Context): Promise<unknown>;
}

const SCENARIOS: Readonly<Record<string, Scenario>> = {
  read: {
    fate: /TIMEOUT/,
    call(db, silence, { chains }) {
      silence();
      return db.collect(chains.allNotes);
    },
  },
  write: {
    // A client that first sends a statement of its own knows that the write was never sent.
    fate: /OUTCOME_UNKNOWN|TIMEOUT/,
    call(db, silence, { chains }) {
      silence();
      return db.execute(chains.addNote(1));
    },
  },
  commit: {
    needs: "transactions",
    fate: /OUTCOME_UNKNOWN/,
    call: (db, silence, { chains }) => db.transaction((tx) => tx.execute(chains.addNote(2)).then(silence)),
  },
  rollback: {
    needs: "transactions",
    fate: /^stop$/,
    call: (db, silence, { chains }) =>
      db.transaction(async (tx) => {
        await tx.execute(chains.addNote(3));
        silence();
        throw Object.assign(new Error(), { code: "stop" });
      }),
  },
  "statement in a transaction": {
    needs: "transactions",
    fate: /TIMEOUT/,
    call: (db, silence, { chains }) =>
      db.transaction((tx) => {
        silence();
        return tx.execute(chains.addNote(4));
      }),
  },
  stream: {
    needs: "streams",
    // All the rows may have come before the silence.
    fate: /TIMEOUT|done/,
    async call(db, silence, { chains }) {
      const stream = db.stream(chains.allNumbers);
      await stream.next();
      silence();
      deepStrictEqual(await toArray(stream), numberRows(4999, 1));
    },
  },
  "leaving a stream": {
    needs: "streams",
    fate: /done/,
    async call(db, silence, { chains }) {
      const stream = db.stream(chains.allNumbers);
      await stream.next();
      silence();
      await stream.return();
    },
  },
};

async function runSilenced(context: Context, name: string, { call, fate }: Scenario): Promise<void> {
  const relay = await context.relay();
  const db = await context.open({ timeout: TIMEOUT_MS }, relay);
  await Promise.all(numberRows(3).map(() => db.collect(context.chains.allNotes, { timeout: 0 })));
  // A client may tidy its connections after a call, and would open a new one meanwhile.
  await sleep(500);
  match(await fateOf(call(db, () => relay.silence(), context)), fate, `A ${name} met another fate.`);
  if (context.has("reconnecting")) await expectRecovery(context, db);
}

export const FAULT_CASES: readonly Case[] = [
  {
    name: "an error has its code and its SQL, and no value",
    async run(context) {
      const db = await context.open();
      const error = await db.collect(context.chains.fromMissing("hunter2")).catch((thrown: unknown) => thrown);
      const { name, code, sql = "" } = error as TidychainError;
      deepStrictEqual({ name, code }, { name: "TidychainError", code: "DATABASE" });
      match(sql, /suite_missing/);
      doesNotMatch(inspect(error, { showHidden: true, depth: 5 }), /hunter2/);
    },
  },
  {
    name: "a repeated key is a CONSTRAINT",
    needs: ["keys"],
    async run(context) {
      const db = await context.withNumbers(1);
      await failsWith("CONSTRAINT", db.execute(context.chains.addNumbers(numberRows(1))));
    },
  },
  {
    name: "a read whose connection breaks is run again, and a write never",
    needs: ["server", "reconnecting"],
    async run(context) {
      const direct = await context.withNumbers(1);
      const relay = await context.relay();
      const db = await context.open({}, relay);
      await context.expectNotes(db, []);
      relay.cutAtNextAnswer();
      await context.expectNotes(db, []);
      relay.cutAtNextAnswer();
      const fate = await fateOf(db.execute(context.chains.addNote(1)));
      match(fate, /OUTCOME_UNKNOWN|done/);
      // The answer that was cut off may have been to a client's preparing of the write.
      const written = await direct.pull(context.chains.allNotes, "k");
      if (written.length || fate === "done") deepStrictEqual(written, [1]);
    },
  },
  {
    name: "every call settles after the server goes silent, and the client recovers",
    needs: ["server"],
    async run(context) {
      const direct = await context.withNumbers(5000);
      const scenarios = Object.entries(SCENARIOS).filter(([, { needs }]) => !needs || context.has(needs));
      await Promise.all(scenarios.map(([name, scenario]) => runSilenced(context, name, scenario)));
      await context.expectNotes(direct, []);
    },
  },
  {
    name: "connecting to a server that never answers ends at the timeout",
    needs: ["server", "reconnecting"],
    async run(context) {
      const relay = await context.relay();
      relay.deafen();
      const opening = context.open({ timeout: TIMEOUT_MS }, relay);
      match(await fateOf(opening.then((db) => db.collect(context.chains.allNotes))), /TIMEOUT/);
    },
  },
];
