import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";

/** Passes requests on to the server at `url`, and its answers through `change`. `session` is the last that was named. */
export async function withProxy(t, url, change = (answer) => answer) {
  const proxy = {};
  const server = createServer(async (request, response) => {
    const target = new URL(request.url, `http://${new URL(url).host}`);
    if (target.searchParams.has("session_id")) proxy.session = { session_id: target.searchParams.get("session_id") };
    const { authorization, "content-type": type = "text/plain" } = request.headers;
    const headers = { authorization, "content-type": type };
    const answer = await fetch(target, { method: "POST", headers, body: await buffer(request) });
    response.writeHead(answer.status).end(change(await answer.text()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => server.close().closeAllConnections());
  return Object.assign(proxy, { url: Object.assign(new URL(url), { port: server.address().port }).href });
}
