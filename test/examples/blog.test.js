import { cpSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { createProject, TIDYCHAIN, tool, until } from "../macro/hosts/project.js";
import { ROOT } from "../support/app.js";
import { ENGINES, freshUrl } from "../support/engines.js";

const project = createProject({});
const filter = (path) => !/blog[\\/]node_modules/.test(path);
cpSync(join(ROOT, "examples/blog"), project.folder, { recursive: true, filter });

/** Starts the server as `npm start` does. */
async function start(t, engine) {
  const args = JSON.parse(project.read("package.json")).scripts.start.split(" ").slice(1);
  const env = { PORT: "0", DATABASE_URL: engine === "postgres" ? await freshUrl(engine) : undefined };
  const [url] = await project.start(t, args, { env }).next(/http:\S+(?=\n)/);
  const send = (method, path, body) => fetch(url + path, { method, body: body && JSON.stringify(body) });
  return {
    statusOf: async (...request) => (await send(...request)).status,
    async call(...request) {
      const response = await send(...request);
      const answer = await response.json();
      t.is(response.status, 200, answer.error);
      return answer;
    },
  };
}

async function expectFeed(t, { call, statusOf }) {
  for (const n of [1, 2, 3, 4, 5]) {
    const tags = n % 2 ? ["odd", "all", "odd"] : [];
    await call("POST", "/posts", { authorId: 1 + (n % 2), title: `Post ${n}`, body: "word ".repeat(n), tags });
  }
  const first = await call("GET", "/posts?size=3");
  t.like(first.rows[0], { id: 5, author: { name: "Grace" }, tags: [{ tag: "all" }, { tag: "odd" }] });
  await call("POST", "/posts", { authorId: 1, title: "Between two pages", body: "" });
  const second = await call("GET", `/posts?size=3&after=${first.next}`);
  const idsOf = (...pages) => pages.flatMap(({ rows }) => rows.map(({ id }) => id)).join();
  t.is(idsOf(first, second), "5,4,3,2,1");
  t.is(second.next, null);
  t.is(idsOf(await call("GET", "/posts?tag=odd")), "5,3,1");
  for (const search of [`after=${first.next.slice(1)}`, "size=0", "size=many"]) {
    t.is(await statusOf("GET", `/posts?${search}`), 400, search);
  }
  t.is(await statusOf("POST", "/posts", { authorId: 1, title: "Half", body: "", tags: [7] }), 400);
  t.is(idsOf(await call("GET", "/posts?size=1")), "6");
}

async function expectEdits(t, { call, statusOf }) {
  t.like(await call("PATCH", "/posts/1", { summary: "Short" }), { title: "Post 1", summary: "Short" });
  t.like(await call("PATCH", "/posts/1", { summary: null, body: "a b c" }), { summary: null, body: "a b c" });
  t.is(await statusOf("PATCH", "/posts/1", { title: "Mine", authorId: 1 }), 400);
  t.is(await statusOf("PATCH", "/posts/1", { title: null }), 400);
  t.is(await statusOf("PATCH", "/posts/99", {}), 404);
  await Promise.all(Array.from({ length: 30 }, () => call("POST", "/posts/1/views")));
  t.like(await call("GET", "/posts/1"), { title: "Post 1", authorId: 2, views: 30 });
}

async function expectComments(t, { call, statusOf }) {
  const add = async (text, parentId) => (await call("POST", "/posts/2/comments", { text, parentId })).id;
  const top = await add("top");
  const other = await add("other");
  const reply = await add("reply", top);
  const deep = await add("deep", reply);
  t.deepEqual(await call("GET", "/posts/2/comments"), [
    {
      id: top,
      text: "top",
      replies: [{ id: reply, text: "reply", replies: [{ id: deep, text: "deep", replies: [] }] }],
    },
    { id: other, text: "other", replies: [] },
  ]);
  t.is(await statusOf("POST", "/posts/3/comments", { text: "astray", parentId: top }), 400);
}

async function expectJobs(t, { call }) {
  await until(async () => (await call("GET", "/jobs")).every(({ state }) => state === "done"));
  t.deepEqual(await call("GET", "/jobs"), [{ state: "done", n: 7 }]);
  t.like(await call("GET", "/posts/1"), { words: 3 });
  t.like(await call("GET", "/posts/5"), { words: 5 });
}

for (const engine of ENGINES.filter((name) => ["sqlite", "postgres"].includes(name))) {
  test.serial(`the blog's feed, edits, views, comments and jobs on ${engine}`, async (t) => {
    const server = await start(t, engine);
    for (const expect of [expectFeed, expectEdits, expectComments, expectJobs]) await expect(t, server);
  });
}

test.serial("the blog has no type errors, and a page's types are exact", async (t) => {
  project.write(
    "src/types.ts",
    `import type { Database, Row } from "tidychain";
    import { chain } from "tidychain/macro";
    import { feed, jobCounts } from "./queries.js";
    import { posts } from "./schema.js";
    declare const db: Database;
    export const result: { rows: Row<typeof feed>[]; next: string | null } = await db.page(feed(1, null, null));
    // @ts-expect-error A title is text.
    export const title: number = (await db.page(feed(1, null, null))).rows[0].title;
    // @ts-expect-error It does not end in page.
    await db.page(jobCounts);
    // @ts-expect-error A cursor is text.
    export const numbered = (cursor: number) => chain(posts, arrange(id), page(1, { $after: !!cursor }));`,
  );
  t.like(await project.run([TIDYCHAIN, "check"]), { code: 0, stdout: "" });
});

test.serial("its emitted code passes stock tsc", async (t) => {
  await project.succeed([TIDYCHAIN, "emit", "src", "--out", "generated"]);
  project.write("tsconfig.emitted.json", { extends: "./tsconfig.json", include: ["generated/queries.ts"] });
  t.like(await project.run([tool("typescript/bin/tsc"), "-p", "tsconfig.emitted.json"]), { code: 0, stdout: "" });
});
