// Updates and removes: changes from JavaScript, joins, limits, locks, and writers that run at once.
import test from "ava";
import { createWriteLab } from "../support/write-lab.js";

const DAY = new Date("2024-01-31T12:00:00Z");
const JOBS = [
  { id: 1, state: "new", cost: 5, owner: "ann" },
  { id: 2, state: "new", cost: 9, owner: "bob" },
  { id: 3, state: "done", cost: 1, owner: "ann" },
  { id: 4, state: "new", cost: 7, owner: null },
];
const job = { id: "integer()", state: 'enumOf("new", "taken", "done")', cost: "integer()", owner: "text().nullable()" };
const { expectWrite, onEach, testExcept, errorOf } = await createWriteLab(test, {
  jobs: {
    columns: {
      ...job,
      id: "integer().primaryKey()",
      price: "decimal(5, 2).nullable()",
      due: 'timestamp().storedAs("unixMillis").nullable()',
    },
    options: '{ indexes: [["state", "id"]] }',
    rows: JOBS,
  },
  keyless: { columns: job, rows: [...JOBS, JOBS[0]] },
  rates: {
    columns: { owner: "text()", cost: "integer()", team: "text()" },
    rows: [
      { owner: "ann", cost: 10, team: "a" },
      { owner: "bob", cost: 20, team: "a" },
      { owner: "bob", cost: 30, team: "b" },
    ],
  },
  teams: { columns: { team: "text().primaryKey()", bonus: "integer()" }, rows: [{ team: "a", bonus: 100 }] },
});

const COSTS = "chain(jobs, select(id, cost))";
const costs = (...values) => ({
  after: COSTS,
  rows: values.flatMap((cost, i) => (cost === null ? [] : [[i + 1, cost]])),
});
const UNCHANGED = costs(5, 9, 1, 7);
const refused = ["clickhouse", "spark"];
const PATCH = "chain(jobs, filter(id == 1), update(!!changes, { $only: [state, owner, price, due] })";

test.serial("$only sets the properties that are given, and null is a value", async (t) => {
  const after = "chain(jobs, filter(id == 1), select(state, owner, price, due))";
  const cases = [
    [{ state: "done", owner: undefined }, ["done", "ann", null, null]],
    [{ owner: null, price: 1.5, due: DAY }, ["new", null, "1.50", DAY]],
    [{}, ["new", "ann", null, null]],
  ];
  for (const [changes, row] of cases) {
    const params = { changes };
    await expectWrite(t, `${PATCH})`, { params, count: 1, after, rows: [row] });
    await expectWrite(t, `${PATCH}, returning(state, owner, price, due))`, { params, returned: [row], refused });
  }
});

test.serial("$only takes selectors, a key, and entries beside it", async (t) => {
  const write =
    "chain(jobs, filter(id == 1), update(!!changes, { cost: cost + 1, $only: !cost }), returning(id, cost))";
  await expectWrite(t, write, { params: { changes: {} }, returned: [[1, 6]], refused });
  await expectWrite(t, write, { params: { changes: { id: 8 } }, returned: [[8, 6]], refused });
});

testExcept(["spark"])("changes outside $only throw before the database is asked", async (t) => {
  await onEach(
    async ({ lab }) => {
      const patch = await lab.compile(`${PATCH})`, { params: { changes: {} } });
      const faults = [
        [{ cost: 0 }, /"cost", which is not among \$only/],
        [{ cost: undefined }, /"cost"/],
        [JSON.parse('{ "__proto__": { "owner": "x" } }'), /"__proto__"/],
        [{ state: null }, /"state" of `!!changes`/],
        [{ price: "0.125" }, /2 after/],
        ...[null, [], "text", new Map([["owner", "x"]]), new URLSearchParams("owner=x")].map((each) => [
          each,
          /an object/,
        ]),
      ];
      for (const [changes, message] of faults) t.throws(() => patch({ changes }), { code: "BAD_VALUE", message });
    },
    ["spark"],
  );
});

test.serial("an update reads the other side of its joins", async (t) => {
  const joined =
    'chain(jobs, filter(state == "new"), innerJoin(rates, owner), filter(team == "a"), update({ cost: cost_x + cost_y })';
  await expectWrite(t, `${joined})`, { count: 2, ...costs(15, 29, 1, 7), refused });
  await expectWrite(t, `${joined}, returning(owner, cost))`, {
    returned: [
      ["ann", 15],
      ["bob", 29],
    ],
    refused,
  });
  await expectWrite(
    t,
    "chain(jobs, innerJoin(rates, owner), innerJoin(teams, team), update({ cost: bonus + cost_x }))",
    {
      count: 3,
      ...costs(105, 109, 101, 7),
      refused,
    },
  );
  await expectWrite(t, "chain(jobs, innerJoin(jobs, left.id + 1 == right.id), update({ cost: cost_y }))", {
    count: 3,
    ...costs(9, 1, 7, 7),
    refused,
  });
  const given = "inline(!!rows, { id: integer(), price: integer() })";
  await expectWrite(
    t,
    `chain(jobs, filter(sql.boolean\`\${cost} > 1\`), innerJoin(${given}, id), update({ cost: price_y }))`,
    {
      params: { rows: [2, 3].map((id) => ({ id, price: 50 })) },
      count: 1,
      ...costs(5, 50, 1, 7),
      refused,
    },
  );
});

test.serial("a row with several matches fails an update, and only if the steps keep it", async (t) => {
  const throws = /several matches/;
  await expectWrite(t, "chain(jobs, innerJoin(rates, owner), update({ cost: cost_y }))", {
    throws,
    ...UNCHANGED,
    refused,
  });
  await expectWrite(t, "chain(jobs, innerJoin(rates, owner), update({ cost: 0 }))", { throws, ...UNCHANGED });
  await expectWrite(t, "chain(jobs, innerJoin(rates, owner), arrange(id), head(3), update({ cost: cost_y }))", {
    throws,
    ...UNCHANGED,
    refused,
  });
  await expectWrite(t, "chain(jobs, innerJoin(rates, owner), filter(cost_y < cost_x * 3), update({ cost: 0 }))", {
    count: 2,
    ...costs(0, 0, 1, 7),
  });
  await expectWrite(
    t,
    "chain(jobs, innerJoin(rates, owner), filter(cost_y == max(cost_y), { $by: id }), update({ cost: cost_x + cost_y }))",
    {
      count: 3,
      ...costs(15, 39, 11, 7),
      refused,
    },
  );
});

test.serial("a table with no key takes joins too, and equal rows are no repeated match", async (t) => {
  const after = "chain(keyless, select(cost))";
  const write = (steps) => `chain(keyless, ${steps}, innerJoin(rates, owner), update({ cost: cost_y }))`;
  const refused = ["clickhouse", "mysql"];
  await expectWrite(t, write('filter(owner == "ann")'), {
    count: 3,
    after,
    rows: [[10], [9], [10], [7], [10]],
    refused,
  });
  await expectWrite(t, write("filter(id > 0)"), { throws: /several matches/, refused });
  await expectWrite(t, "chain(keyless, innerJoin(rates, owner), remove())", { count: 4, after, rows: [[7]] });
});

test.serial("a remove after a join deletes a row once, whatever its matches", async (t) => {
  const write = "chain(jobs, innerJoin(rates, owner), when(!!dear, filter(cost_y > 10)), remove())";
  await expectWrite(t, write, { params: { dear: true }, count: 1, ...costs(5, null, 1, 7) });
  await expectWrite(t, write, { params: { dear: false }, count: 3, ...costs(null, null, null, 7) });
  await expectWrite(t, "chain(jobs, innerJoin(rates, owner), antiJoin(teams, team), remove(), returning(id, cost))", {
    returned: [[2, 9]],
    refused,
  });
});

test.serial("arrange and head pick the rows of a write", async (t) => {
  await expectWrite(
    t,
    'chain(jobs, filter(state == "new"), arrange(desc(cost)), head(!!n), update({ cost: cost * 2 }))',
    {
      params: { n: 2 },
      count: 2,
      ...costs(5, 18, 1, 14),
    },
  );
  await expectWrite(t, "chain(jobs, arrange(-cost), head(Infinity, { $offset: 1 }), remove())", {
    count: 3,
    ...costs(null, 9, null, null),
  });
  await expectWrite(t, "chain(jobs, arrange(cost), head(2), filter(id > 1), remove())", {
    count: 1,
    ...costs(5, 9, null, 7),
  });
  await expectWrite(t, "chain(keyless, filter(id == 2), arrange(cost + 1), remove())", { count: 1 });
});

test.serial("sqlStatement binds its holes, and counts the rows that it changed", async (t) => {
  const chain = "chain(sqlStatement(`UPDATE jobs SET cost = cost + ${!!more} WHERE owner = ${!!owner};`))";
  await onEach(async ({ engine, run, read }) => {
    t.is(await run(chain, { more: 1, owner: "ann' OR ''='" }), 0, engine);
    t.is(await run(chain, { more: 1, owner: "ann" }), 2, engine);
    t.deepEqual(await read(COSTS), costs(6, 9, 2, 7).rows, engine);
  }, refused);
  await onEach(async ({ engine, run, read }) => {
    await run("chain(sqlStatement(`INSERT INTO teams SELECT ${!!team}, ${!!bonus}`))", { team: "b", bonus: 1 });
    t.deepEqual(
      await read("chain(teams)"),
      [
        ["a", 100],
        ["b", 1],
      ],
      engine,
    );
  });
});

test.serial("a lock leaves the rows as they are, wherever it stands", async (t) => {
  for (const steps of [
    "head(2), lock()",
    "lock(), head(2)",
    'lock({ $mode: "share" }), filter(id < 3)',
    "select(id), head(2), mutate({ x: 1 }), lock()",
  ]) {
    const chain = `chain(jobs, arrange(id), ${steps}, transmute({ id, place: rowNumber() }))`;
    await expectWrite(t, chain, {
      returned: [
        [1, 1],
        [2, 2],
      ],
      refused,
    });
  }
  await onEach(async ({ engine, db, lab }) => {
    t.deepEqual(
      await db.first(await lab.query("chain(jobs, arrange(desc(id)), select(id), lock())")),
      { id: 4 },
      engine,
    );
  }, refused);
});

const lockless = ["sqlite", "duckdb", "clickhouse", "spark"];

testExcept(lockless)("a lock holds until its transaction ends, and $skipLocked passes over it", async (t) => {
  await onEach(async ({ engine, db, lab }) => {
    const next = await lab.query("chain(jobs, arrange(id), lock({ $skipLocked: true }), head(1), select(id))");
    await db.transaction(async (tx) => {
      t.deepEqual(await tx.collect(next), [{ id: 1 }], engine);
      t.deepEqual(await db.collect(next), [{ id: 2 }], engine);
    });
    t.deepEqual(await db.collect(next), [{ id: 1 }], engine);
  }, lockless);
});

const times = (count, work) => Promise.all(Array.from({ length: count }, (_, i) => work(i)));

testExcept(refused)("100 increments at once give 100", async (t) => {
  await onEach(async ({ engine, db, lab, read }) => {
    const upsert = await lab.query(
      'chain(teams, upsert(!!{ team: "z", bonus: 1 }, { $set: { bonus: left.bonus + right.bonus } }))',
    );
    await times(100, () => db.execute(upsert));
    t.deepEqual(await read('chain(teams, filter(team == "z"))'), [["z", 100]], engine);
    const joined = await lab.query(
      "chain(jobs, filter(id == 1), innerJoin(rates, owner), update({ cost: cost_x + cost_y }))",
    );
    await times(100, () => db.execute(joined));
    t.deepEqual(await read("chain(jobs, filter(id == 1), select(cost))"), [[1005]], engine);
  }, refused);
});

for (const lock of ["lock({ $skipLocked: true }),", ""]) {
  testExcept(refused)(`eight workers claim each job once, ${lock ? "with" : "without"} a lock`, async (t) => {
    const ids = Array.from({ length: 80 }, (_, i) => i + 1);
    await onEach(async ({ engine, db, lab }) => {
      await db.copyTo(
        lab.schema.jobs,
        ids.map((id) => ({ id, state: "new", cost: 0 })),
        { overwrite: true },
      );
      const claim = await lab.query(
        `chain(jobs, filter(state == "new"), arrange(id), head(1), ${lock} update({ state: "taken" }), returning(id))`,
      );
      const claimed = [];
      await times(8, async () => {
        for (let job = await db.first(claim); job; job = await db.first(claim)) claimed.push(job.id);
      });
      t.deepEqual(
        claimed.toSorted((a, b) => a - b),
        ids,
        engine,
      );
    }, refused);
  });
}

const REFUSED = {
  "chain(jobs, filter(id == 1), update(!!x))": /which columns[^]*\$only/,
  "chain(jobs, filter(id == 1), update({ cost: 1, $only: cost }))": /is for changes from JavaScript/,
  "chain(jobs, filter(id == 1), update(!!x, { cost: 1, $only: cost }))": /set twice/,
  "chain(jobs, filter(id == 1), update(!!x, { $only: [kost] }))": /Did you mean `cost`/,
  "chain(jobs, innerJoin(rates, owner), update({ team: owner }))": /no column `team`/,
  "chain(jobs, leftJoin(rates, owner), remove())": /inner, semi and anti joins/,
  "chain(jobs, arrange(id), remove())": /every row/,
  "chain(jobs, when(!!x, head(1)), remove())": /every row, if no `when`/,
  "chain(keyless, arrange(id), head(1), remove())": /`head` can precede `remove` only if.*primaryKey/,
  "chain(jobs, count(state), lock())": /rows of a declared table/,
  "chain(jobs, lock(), lock())": /locked already/,
  'chain(jobs, lock({ $mode: "read" }))': /cannot be "read"/,
  'chain(sqlStatement("DELETE FROM jobs"), returning())': /must follow insert/,
  'chain(sqlStatement("DELETE FROM jobs"), head(1))': /can follow a write/,
  'chain(jobs, semiJoin(sqlStatement("DELETE FROM jobs"), id))': /gives no rows to read/,
};

for (const [chain, message] of Object.entries(REFUSED)) {
  test(`refuses ${chain}`, (t) => t.regex(errorOf(chain, { params: { x: 0 } }), message));
}
