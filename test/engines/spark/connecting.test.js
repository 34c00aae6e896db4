// URLs, TLS and tokens.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import test from "ava";
import { connect } from "tidychain";
import { parseUrl } from "../../../dist/esm/runtime/clients/spark/url.js";
import { freePort } from "../../support/server.js";
import { sparkUrl } from "./server.js";
import { rawSql } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "tidychain-tls-"));

function certificateFor(name, subject) {
  const [key, certificate] = [join(folder, `${name}.key`), join(folder, `${name}.pem`)];
  const request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext".split(" ");
  execFileSync("openssl", [...request, `subjectAltName=${subject}`, "-keyout", key, "-out", certificate], {
    stdio: "pipe",
  });
  return { key: readFileSync(key), certificate: readFileSync(certificate) };
}

const trusted = certificateFor("trusted", "DNS:localhost");
const unknown = certificateFor("unknown", "DNS:localhost");
// gRPC reads this when it is loaded.
process.env.GRPC_DEFAULT_SSL_ROOTS_FILE_PATH = join(folder, "trusted.pem");
const { startProxy } = await import("./proxy.js");
const { status } = await import("@grpc/grpc-js");
test.after.always(() => rmSync(folder, { recursive: true }));

async function proxied(t, tls) {
  const proxy = await startProxy(sparkUrl(), tls);
  t.teardown(proxy.close);
  return proxy;
}

async function expectRefusal(t, url, code, message) {
  const error = await t.throwsAsync(connect(url), { code, message });
  t.notRegex(inspect(error, { showHidden: true, depth: 5 }), /hunter2/);
}

test("the token, the user and other parameters go with every call, over TLS", async (t) => {
  const proxy = await proxied(t, trusted);
  const parameters = "use_ssl=true;token=hunter2%3B==;user_id=ann;user_agent=shop;X-Cluster=a%20b";
  const db = await connect(`sc://localhost:${proxy.port}/;${parameters}`);
  t.deepEqual(await rawSql(db, "VALUES (1)"), [[1]]);
  await db.close();
  t.is(proxy.callsOf("ReleaseSession").length, 1);
  for (const { headers, request } of proxy.calls) {
    t.like(headers, { authorization: "Bearer hunter2;==", "x-cluster": "a b" });
    t.like(request, { user: { id: "ann" }, agent: "shop" });
  }
});

test("nothing is sent to a server whose certificate is not trusted, or is for another name", async (t) => {
  for (const [tls, host, message] of [
    [unknown, "localhost", /self.signed certificate/],
    [trusted, "127.0.0.1", /does not match certificate/],
    [undefined, "localhost", /use_ssl/],
  ]) {
    const proxy = await proxied(t, tls);
    await expectRefusal(t, `sc://${host}:${proxy.port}/;use_ssl=true;token=hunter2`, "CONNECTION_FAILED", message);
    t.deepEqual(proxy.calls, []);
  }
});

test("a token that is refused does not show in the error", async (t) => {
  const proxy = await proxied(t);
  proxy.refuse = ({ headers }) => ({ code: status.UNAUTHENTICATED, details: `Bad ${headers.authorization}` });
  await expectRefusal(t, `sc://127.0.0.1:${proxy.port}/;token=hunter2`, "CONNECTION_FAILED", /Check the URL's token/);
});

test("a token turns TLS on, unless it stays on this machine", (t) => {
  t.like(parseUrl("sc://spark.example/;token=a"), { target: "spark.example:15002", usesTls: true });
  t.like(parseUrl("sc://[::1]:1/;token=a"), { target: "[::1]:1", usesTls: false });
  t.like(parseUrl("sc://spark.example/"), { usesTls: false });
  t.throws(() => parseUrl("sc://spark.example/;token=a;use_ssl=false"), { code: "BAD_URL", message: /only with TLS/ });
});

test("a malformed URL is refused, and not quoted", async (t) => {
  const ENDINGS = ["/hunter2", "?token=hunter2", ";token=hunter2", "/;hunter2", "/;token=", "/;token=hunter2%", "0000"];
  ENDINGS.push("/;token=hunter2%0A", "/;use_ssl=hunter2", "/;token=a;token=hunter2", "/;session_id=hunter2");
  for (const ending of ENDINGS) await expectRefusal(t, `sc://127.0.0.1:9999${ending}`, "BAD_URL", /A Spark URL is/);
  await expectRefusal(t, "sc://me:hunter2@127.0.0.1", "BAD_URL", /A Spark URL is/);
});

test("connecting fails where no Spark answers, or the database is missing", async (t) => {
  await expectRefusal(t, `sc://127.0.0.1:${await freePort()}/;token=hunter2`, "CONNECTION_FAILED", /ECONNREFUSED/);
  const web = createServer((_, response) => response.end("Hello")).listen(0, "127.0.0.1");
  t.teardown(() => web.close());
  await once(web, "listening");
  await expectRefusal(t, `sc://127.0.0.1:${web.address().port}`, "CONNECTION_FAILED", /Spark/);
  await expectRefusal(t, sparkUrl(";database=absent"), "CONNECTION_FAILED", /`absent` cannot be found/);
});

test("an old server is refused", async (t) => {
  const proxy = await proxied(t);
  proxy.alter = (answer) => answer.version && [{ ...answer, version: { text: "4.0.1" } }];
  await expectRefusal(t, proxy.url, "UNSUPPORTED", /needs Spark 4.1 or later, and this server is 4.0.1/);
  t.deepEqual(proxy.callsOf("ExecutePlan"), []);
});
