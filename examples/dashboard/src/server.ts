import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { reportOn } from "./report.js";
import { BadRequest, viewOf } from "./view.js";

type Answer = [status: number, type: string, body: string | Buffer];

const TYPES: Record<string, string> = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

/** The built page. A request can name only what is in this map. */
const folder = join(import.meta.dirname, "..", "page");
const files = new Map<string, Answer>();
for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
  const type = TYPES[extname(name)];
  const path = name === "index.html" ? "/" : `/${name.replaceAll("\\", "/")}`;
  if (type) files.set(path, [200, type, readFileSync(join(folder, name))]);
}

async function answer(target: string): Promise<Answer> {
  const [path, ...search] = target.split("?");
  if (path !== "/api/penguins") return files.get(path) ?? [404, "text/plain", "Not found."];
  try {
    const report = await reportOn(viewOf(new URLSearchParams(search.join("?"))));
    return [200, "application/json", JSON.stringify(report)];
  } catch (error) {
    if (error instanceof BadRequest) return [400, "text/plain", error.message];
    console.error(error);
    return [500, "text/plain", "The query failed."];
  }
}

const server = createServer(async (request, response) => {
  const [status, type, body] = await answer(request.url ?? "/");
  response.writeHead(status, { "content-type": `${type}; charset=utf-8` }).end(body);
});

server.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
