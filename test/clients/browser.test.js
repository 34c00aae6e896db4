// The core imports nothing from Node, so chains run on PGlite in a page.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import test from "ava";
import { build } from "esbuild";
import { createApp } from "../support/app.js";
import { launchBrowser } from "../support/browser.js";
import { PACKAGES } from "./packages.js";

const { open } = await launchBrowser(test);
const PGLITE = join(PACKAGES, "node_modules", "@electric-sql", "pglite", "dist");

const PAGE = `
import { PGlite } from "/pglite/index.js";
import { bytes, integer, table, text } from "tidychain";
import { chain } from "tidychain/macro";
import { wrap } from "tidychain/pglite";

const pets = table("pets", { id: integer().primaryKey(), kind: text(), tag: bytes() });
const db = wrap(new PGlite());
await db.copyTo(pets, [{ id: 1, kind: "cat", tag: new Uint8Array([7]) }]);
await db.execute(chain(pets, insert(!![{ id: 2, kind: "ant", tag: new Uint8Array([8, 255]) }])));
const groups = await db.groupSplit(chain(pets, groupBy(kind)));
document.title = groups.map(({ key, rows }) => key.kind + " " + rows[0].tag).join("; ");`;

test("PGlite in a browser", async (t) => {
  const app = createApp({ dialects: ["postgres"] });
  app.compile("page.ts", PAGE);
  const options = { bundle: true, format: "esm", platform: "browser", external: ["/pglite/*"], write: false };
  const { outputFiles } = await build({ entryPoints: [app.path("page.js")], ...options });
  const server = createServer(({ url }, response) => {
    const send = (type, body) => response.writeHead(200, { "content-type": type }).end(body);
    const [, file] = /^\/pglite\/([\w.-]+)$/.exec(url) ?? [];
    if (file) send(file.endsWith(".wasm") ? "application/wasm" : "text/javascript", readFileSync(join(PGLITE, file)));
    else if (url === "/page.js") send("text/javascript", outputFiles[0].text);
    else send("text/html", '<script type="module" src="/page.js"></script>');
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.teardown(() => server.close());
  const { page, errors } = await open(`http://127.0.0.1:${server.address().port}/`);
  await page.waitForFunction("document.title", null, { timeout: 180_000 }).catch(() => t.fail(errors.join("\n")));
  t.is(await page.title(), "ant 8,255; cat 7");
});

test("an app that calls connect bundles for a browser", async (t) => {
  const contents = 'import { connect } from "tidychain"; connect("pglite::memory:");';
  const stdin = { contents, resolveDir: createApp().folder };
  await t.notThrowsAsync(build({ stdin, bundle: true, platform: "browser", write: false, logLevel: "silent" }));
});
