// What each sslmode makes of a certificate that nobody has signed. It needs openssl.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect as connectSocket, createServer } from "node:net";
import { join } from "node:path";
import { TLSSocket } from "node:tls";
import test from "ava";
import { connect } from "tidychain";
import { scratchFolder } from "../support/app.js";
import { freshPostgresUrl } from "../support/postgres.js";

const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(scratchFolder(), name));
const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost,IP:127.0.0.1"];
const request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject];
execFileSync("openssl", request, { stdio: "ignore" });

// It answers Postgres's request for TLS, and passes on what it decrypts.
const url = new URL(await freshPostgresUrl());
const { port } = url;
const front = createServer((socket) => {
  socket.on("error", () => {});
  socket.once("data", () => {
    socket.write("S");
    const secure = new TLSSocket(socket, { isServer: true, key: readFileSync(key), cert: readFileSync(cert) });
    const server = connectSocket(port, "127.0.0.1");
    for (const each of [secure, server]) each.on("error", () => {}).on("close", () => server.destroy());
    secure.pipe(server).pipe(secure);
  });
}).listen(0, "127.0.0.1");
await once(front, "listening");
front.unref();
url.port = front.address().port;
url.hostname = "localhost";

for (const client of ["postgres", "pg"]) {
  test.serial(`${client}: only the modes that verify do so`, async (t) => {
    for (const query of ["sslmode=no-verify", "sslmode=require", `sslmode=verify-full&sslrootcert=${cert}`]) {
      await t.notThrowsAsync(async () => (await connect(`${url}?${query}`, { client })).close(), query);
    }
    const refusal = { code: "CONNECTION_FAILED", message: /self.signed/ };
    await t.throwsAsync(connect(`${url}?sslmode=verify-full`, { client }), refusal);
  });
}
