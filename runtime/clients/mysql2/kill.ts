// The protocol has no way to cancel. A statement is stopped with KILL, from another connection.
import type { Connection as Client } from "mysql2";
import { GRACE_MS } from "../../sessions/deadlines.js";

/** A KILL that comes before the statement has started does nothing, so a few follow it after these pauses. */
const PAUSES_MS = [100, 200, 400, 800, 1500];

/** A connection outside the pool, which may have none free. */
function connectBeside({ constructor, config }: Client): Client {
  let Plain = constructor;
  if ("release" in Plain.prototype) Plain = Object.getPrototypeOf(Plain);
  const copy: unknown = Object.create(Object.getPrototypeOf(config), Object.getOwnPropertyDescriptors(config));
  return new (Plain as new (options: object) => Client)({ config: copy }).on("error", () => {});
}

/** Lends `work` a second connection, whose statements fail if they get no answer. */
async function beside(client: Client, work: (ask: (sql: string) => Promise<void>) => Promise<void>): Promise<void> {
  const other = connectBeside(client);
  const ask = (sql: string): Promise<void> =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        other.destroy();
        reject(new Error("No answer."));
      }, GRACE_MS).unref();
      other.query(sql, (error) => {
        clearTimeout(timer);
        if (error) reject(error);
        else resolve();
      });
    });
  try {
    await work(ask);
  } finally {
    other.end(() => {});
  }
}

/** Tells whether the statement has ended. Nothing else may be sent until then, or a late KILL could hit it. */
export async function killQuery(client: Client, running: Promise<unknown>): Promise<boolean> {
  let isOver = false;
  const over = Promise.allSettled([running]).then(() => {
    isOver = true;
  });
  const pause = (milliseconds: number): Promise<void> =>
    Promise.race([over, new Promise<void>((resolve) => setTimeout(resolve, milliseconds).unref())]);

  const killing = beside(client, async (ask) => {
    await Promise.race([ask("DO 0"), over]);
    for (const milliseconds of PAUSES_MS) {
      if (isOver) return;
      await ask(`KILL QUERY ${client.threadId}`);
      await pause(milliseconds);
    }
  });
  await Promise.allSettled([killing]);
  return isOver;
}

/** A server that never hears of a hang-up would keep the connection's transaction, and its locks. Never fails. */
export async function killConnection(client: Client): Promise<void> {
  await Promise.allSettled([beside(client, (ask) => ask(`KILL CONNECTION ${client.threadId}`))]);
}
