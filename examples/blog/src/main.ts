import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { connect } from "tidychain";
import { listenerFor } from "./http.js";
import { routesFor } from "./routes.js";
import { createTables } from "./schema.js";
import { work } from "./worker.js";

const WORKERS = 2;

const db = await connect(process.env.DATABASE_URL ?? "sqlite::memory:");
await createTables(db);
for (let i = 0; i < WORKERS; i++) void work(db);

const server = createServer(listenerFor(routesFor(db)));
server.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
