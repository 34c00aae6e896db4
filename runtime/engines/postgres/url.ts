// A Postgres URL as hosts and other tools hand it out. A client sends each parameter that it does not know to the
// server, which refuses it, so those are taken out here.
import { fail } from "../../contract/errors.js";
import { quoteName } from "../storage.js";

export interface PostgresUrl {
  /** With only the parameters that libpq, the client or the server knows. */
  readonly url: string;
  readonly params: URLSearchParams;
  /** Server settings to ask for on connecting. */
  readonly settings: Readonly<Record<string, string>>;
  /** A pooler in transaction mode stands before the server, so a named statement may not be there next time. */
  readonly isPooled: boolean;
  readonly poolSize?: number;
}

/** These mean something only to Prisma, Supabase, node-postgres or libpq, and leaving them out changes no result. */
const IGNORED = [
  "pool_timeout",
  "socket_timeout",
  "statement_cache_size",
  "max_connection_lifetime",
  "max_idle_connection_lifetime",
  "supa",
  "workaround",
  "uselibpqcompat",
  "fallback_application_name",
  "keepalives",
  "keepalives_idle",
  "keepalives_interval",
  "keepalives_count",
  "tcp_user_timeout",
  "sslcompression",
  "sslsni",
];

/** A stray "/", "?" or "#" would make a part of the password the host or the database, which errors name. */
const FORM = /^\w+:\/\/([^/?#]*@)?(\[[^\]]*\]|[^@/?#:]|:\d*(?=[,/?]|$))*(\/[^@?]*)?(\?.*)?$/;

/** `thrown` is what a client threw at the URL. Its message is kept only where it cannot hold the password. */
export function refuseUrl(thrown?: unknown): never {
  const told = (thrown as Error | undefined)?.message ?? "";
  if (/^(target_session_attrs|channel_binding|require_auth) /.test(told)) fail("BAD_URL", `In the URL, ${told}.`);
  const advice = "Write special characters in the password with encodeURIComponent.";
  fail("BAD_URL", `A Postgres URL has the form postgres://user:password@host:5432/database. ${advice}`);
}

export function readUrl(given: string): PostgresUrl {
  if (!FORM.test(given)) refuseUrl();
  const [address = "", ...query] = given.split("?");
  const params = new URLSearchParams(query.join("?"));
  const take = (name: string): string | undefined => {
    const value = params.get(name) ?? undefined;
    params.delete(name);
    return value;
  };

  IGNORED.forEach(take);
  if (params.get("target_session_attrs") === "any") take("target_session_attrs");
  if (params.get("gssencmode") !== "require") take("gssencmode");
  const schema = take("schema") ?? take("currentSchema");
  const limit = take("connection_limit");
  if (limit && !/^[1-9]\d*$/.test(limit)) fail("BAD_URL", "connection_limit must be a whole number, 1 or more.");
  const isPooled = take("pgbouncer") === "true";

  const accepts = take("sslaccept");
  if (accepts === "strict") params.set("sslmode", "verify-full");
  if (params.get("sslmode") === "no-verify" || accepts === "accept_invalid_certs") {
    // To libpq, "require" with no root certificate is TLS with no check.
    take("sslrootcert");
    params.set("sslmode", "require");
  }

  return {
    url: params.size ? `${address}?${params}` : address,
    params,
    settings: schema ? { search_path: quoteName(schema) } : {},
    isPooled,
    poolSize: limit ? Number(limit) : undefined,
  };
}
