// ClickHouse's HTTP interface as its documentation describes it, in front of chdb. No server runs in these tests.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { Session } from "chdb";

const LIMITS = { fieldBytes: 128 * 1024, fields: 1000, urlBytes: 1024 * 1024 };
const NOT_SETTINGS = /^(query|query_id|database|default_format|wait_end_of_query|session_(id|timeout|check)|param_.*)$/;
const USERS = { "app:p@ss/word": {}, "viewer:look": { readonly: "1" } };
const ESCAPES = { t: "\t", n: "\n", r: "\r" };

const refusal = (code, name, message) => new Error(`Code: ${code}. DB::Exception: ${message}. (${name})`);
const quoted = (text) => `'${text.replace(/[\\']/g, "\\$&")}'`;
/** chdb escapes a parameter by itself. */
const unescaped = (text) => (text === "\\N" ? null : text.replace(/\\(.)/g, (_, letter) => ESCAPES[letter] ?? letter));

async function fieldsOf(request) {
  const fields = Object.fromEntries(new URL(request.url, "http://localhost").searchParams);
  const body = new Response(Readable.toWeb(request), {
    headers: { "content-type": request.headers["content-type"] ?? "" },
  });
  const isForm = request.headers["content-type"]?.startsWith("multipart/form-data");
  if (isForm) Object.assign(fields, Object.fromEntries(await body.formData()));
  const values = Object.values(fields);
  if (values.length > LIMITS.fields || values.some((value) => Buffer.byteLength(value) > LIMITS.fieldBytes)) {
    throw refusal(1000, "POCO_EXCEPTION", "HTML Form Exception: Field value too long");
  }
  return isForm ? fields : { ...fields, query: await body.text() };
}

export async function startServer() {
  const keeper = new Session();
  const sessions = new Map();
  const busy = new Set();
  const killed = new Set();
  const inserted = () => Number(keeper.query("SELECT sum(value) FROM system.events WHERE event = 'InsertedRows'"));
  /** `profile` holds settings for every user, and `dropAfter` cuts the connection once a matching statement has run. */
  const control = {
    profile: {},
    dropAfter: undefined,
    sessions,
    sql: (text) => keeper.query(text, "TSV").trim(),
  };

  function sessionFor({ session_id: id, session_check: check }) {
    if (!id) return new Session(keeper.path);
    if (busy.has(id)) throw refusal(373, "SESSION_IS_LOCKED", "Session is locked by a concurrent client");
    if (!sessions.has(id) && check === "1") throw refusal(372, "SESSION_NOT_FOUND", "Session not found");
    if (!sessions.has(id)) sessions.set(id, new Session(keeper.path));
    busy.add(id);
    return sessions.get(id);
  }

  async function answer(session, fields, user, response) {
    const { query, default_format: format, database = "default" } = fields;
    const set = (settings) => settings.forEach(([name, value]) => session.query(`SET ${name} = ${quoted(value)}`));
    session.query(`USE "${database}"`);
    set(Object.entries({ ...control.profile, log_comment: fields.query_id, ...user }));
    set(Object.entries(fields).filter(([name]) => !NOT_SETTINGS.test(name)));
    const given = Object.entries(fields).filter(([name]) => name.startsWith("param_"));
    const parameters = Object.fromEntries(given.map(([name, value]) => [name.slice(6), unescaped(value)]));
    const drops = control.dropAfter?.test(query);
    if (drops) control.dropAfter = undefined;
    if (drops || fields.session_id || !/^(SELECT|WITH)/.test(query)) {
      const before = inserted();
      const result = await session.queryBindAsync(query, parameters, { format });
      if (drops) return response.destroy();
      response.setHeader("X-ClickHouse-Summary", JSON.stringify({ written_rows: String(inserted() - before) }));
      return response.write(result.text());
    }
    for await (const chunk of session.queryStreamBind(query, parameters, { format })) {
      const text = response.headersSent ? chunk.text().replace(/^[^\n]*\n[^\n]*\n/, "") : chunk.text();
      if (response.destroyed) return;
      await new Promise((resolve) => (response.once("close", resolve), response.write(text, resolve)));
      response.removeAllListeners("close");
    }
  }

  async function handle(request, response) {
    const tag = randomUUID().replaceAll("-", "").slice(0, 16);
    response.setHeader("X-ClickHouse-Exception-Tag", tag);
    let session, fields;
    // chdb picks its own ids, so a statement is found by its comment. It may be long in starting on a busy machine.
    const killer = setInterval(() => {
      if (!killed.has(fields?.query_id)) return;
      keeper.query(`KILL QUERY WHERE Settings['log_comment'] = ${quoted(fields.query_id)} ASYNC`);
    }, 50);
    try {
      fields = await fieldsOf(request);
      const user = USERS[atob(request.headers.authorization.replace("Basic ", ""))];
      if (!user) throw refusal(516, "AUTHENTICATION_FAILED", "Authentication failed: password is incorrect");
      if (fields.query.startsWith("KILL")) killed.add(fields.param_id);
      else await answer((session = sessionFor(fields)), fields, user, response);
      response.end();
    } catch (error) {
      const message = `${error.message.replace(/^.*?(?=Code: )/s, "")}\n`;
      // chdb would put the failed statement's output before the next one's.
      session?.query("SELECT 1");
      if (!response.headersSent) return void response.writeHead(500).end(message);
      const block = `\r\n__exception__\r\n${tag}\r\n${message}${Buffer.byteLength(message)} ${tag}\r\n__exception__\r\n`;
      response.write(block, () => setTimeout(() => response.destroy(), 200));
    } finally {
      clearInterval(killer);
      if (session && !fields.session_id) session.close();
      else if (session) busy.delete(fields.session_id);
    }
  }

  const server = createServer({ maxHeaderSize: LIMITS.urlBytes }, handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  return Object.assign(control, {
    port,
    url: (user = `app:${encodeURIComponent("p@ss/word")}`) => `clickhouse://${user}@127.0.0.1:${port}/default`,
    stop() {
      server.closeAllConnections();
      server.close();
    },
  });
}
