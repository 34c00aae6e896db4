// sc://host:port/;name=value;name=value, as Spark's own clients take it.
import { fail } from "../../contract/errors.js";

const DEFAULT_PORT = 15002;
const FORM = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/is;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i;

export interface Address {
  /** `host:port` */
  readonly target: string;
  readonly usesTls: boolean;
  readonly userId: string;
  readonly userAgent: string;
  /** The current database, if it is not the server's default. */
  readonly database?: string;
  /** To send with each request. The token is one of them. */
  readonly headers: ReadonlyMap<string, string>;
  /** What no message may show. */
  readonly secrets: readonly string[];
}

/** No part of the URL is quoted, as any may be a piece of the token. */
function refuse(advice: string): never {
  fail("BAD_URL", `A Spark URL is sc://host:15002, or sc://host:443/;use_ssl=true;token=secret. ${advice}`);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    refuse("Write special characters in a value with encodeURIComponent.");
  }
}

function parametersOf(text: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const part of text.split(";").filter(Boolean)) {
    const [, name, value] = /^([\w.-]+)=(.+)$/s.exec(part) ?? refuse("Each parameter is name=value.");
    if (parameters.has(name!.toLowerCase())) refuse("A parameter is given twice.");
    parameters.set(name!.toLowerCase(), decoded(value!));
  }
  return parameters;
}

export function parseUrl(url: string): Address {
  const [, host, port = DEFAULT_PORT, rest = ""] = FORM.exec(url) ?? refuse('Parameters follow "/;".');
  if (Number(port) < 1 || Number(port) > 65535) refuse("The port is from 1 to 65535.");
  const headers = parametersOf(rest);
  function take(name: string): string | undefined {
    const value = headers.get(name);
    headers.delete(name);
    return value;
  }

  if (headers.has("session_id")) {
    refuse("session_id is not taken, as another client of that session could change the settings that chains need.");
  }
  const token = take("token");
  const ssl = take("use_ssl")?.toLowerCase();
  if (ssl !== undefined && ssl !== "true" && ssl !== "false") refuse("use_ssl is true or false.");
  // As in Spark's own clients, a token turns TLS on, unless it stays on this machine.
  const needsTls = token !== undefined && !LOOPBACK.test(host!);
  if (needsTls && ssl === "false") refuse("A token goes to another machine only with TLS. Leave out use_ssl=false.");
  const userId = take("user_id") ?? "";
  const userAgent = take("user_agent") ?? "tidychain";
  const database = take("database");
  // Answers of any size are read.
  take("grpc_max_message_size");

  const secrets = [...headers.values()];
  if (token !== undefined) {
    secrets.push(token);
    headers.set("authorization", `Bearer ${token}`);
  }
  for (const [name, value] of headers) {
    if (/[^ -~]/.test(value) || /^grpc-|-bin$/.test(name)) {
      refuse(
        "The token and unknown parameters go as headers, which take printable ASCII and none of gRPC's own names.",
      );
    }
  }
  const usesTls = needsTls || ssl === "true";
  return { target: `${host}:${port}`, usesTls, userId, userAgent, database, headers, secrets };
}
