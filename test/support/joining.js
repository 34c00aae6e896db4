import { createApp } from "./app.js";

const { kept, add, all } = await createApp().load(`
  import { bigint, boolean, bytes, date, decimal, integer, json, table, timestamp } from "tidychain";
  import { chain } from "tidychain/macro";
  export const kept = table("kept", {
    id: integer().primaryKey(), big: bigint(), price: decimal(30, 2), day: date(), at: timestamp(), ok: boolean(),
    meta: json(), blob: bytes(),
  });
  export const add = (rows) => chain(kept, insert(!!rows));
  export const all = (ok, blob) => chain(kept, filter(ok == !!ok, blob == !!blob), mutate({ "1": id }), arrange(id));
`);

const rowOf = (id) => ({
  id,
  big: 2n ** 62n + 1n,
  price: "1234567890123456789012.34",
  day: "2024-02-29",
  at: new Date("2024-02-29T23:30:00.123Z"),
  ok: true,
  meta: { a: ["b"] },
  blob: new Uint8Array([0, 255]),
});

/** `transaction(work)` opens one of the application's, and gives `work` what `wrap` takes. `db` looks from outside. */
export async function testJoining(t, { db, wrap, transaction }) {
  const query = all(true, rowOf(0).blob);
  const expected = (...ids) => ids.map((id) => ({ ...rowOf(id), 1: id }));
  const stop = new Error("stop");
  await db.copyTo(kept, []);

  await transaction(async (handle) => {
    const inside = wrap(handle);
    t.deepEqual(await inside.execute(add([rowOf(1), rowOf(2)])), { rowsAffected: 2 });
    const nested = inside.transaction((tx) => tx.execute(add([rowOf(1)])));
    await t.throwsAsync(nested, { code: "CONSTRAINT" });
    t.deepEqual(await inside.collect(query), expected(1, 2));
  });
  const failing = transaction(async (handle) => {
    await wrap(handle).execute(add([rowOf(3)]));
    await wrap(handle).transaction((tx) => tx.execute(add([rowOf(4), rowOf(5)])));
    throw stop;
  });
  await t.throwsAsync(failing, { is: stop });
  t.deepEqual(await db.collect(query), expected(1, 2));
}
