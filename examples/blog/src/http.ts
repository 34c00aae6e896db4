// JSON over HTTP, and the status of each error.
import type { IncomingMessage, RequestListener } from "node:http";
import { TidychainError } from "tidychain";

const MAX_BODY_BYTES = 100_000;

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function refuse(status: number, message: string): never {
  throw new HttpError(status, message);
}

export interface Call {
  /** The number that stands for `:id` in the path. */
  readonly id: number;
  readonly search: URLSearchParams;
  /** Its properties are as the client sent them. A chain checks each value that it takes. */
  readonly body: <Shape>() => Promise<Shape>;
}

/** By method and path, such as "GET /posts/:id". */
export type Routes = Record<string, (call: Call) => Promise<unknown>>;

async function readBody<Shape>(request: IncomingMessage): Promise<Shape> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  if (size > MAX_BODY_BYTES) refuse(413, `A body has at most ${MAX_BODY_BYTES} bytes.`);
  let body: unknown;
  try {
    body = JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    refuse(400, "The body is not JSON.");
  }
  const isObject = typeof body === "object" && body !== null && !Array.isArray(body);
  return isObject ? (body as Shape) : refuse(400, "The body must be an object.");
}

async function answer(routes: Routes, request: IncomingMessage): Promise<unknown> {
  const [path = "", ...query] = request.url!.split("?");
  const id = /\/(\d+)(?=\/|$)/.exec(path);
  const route = routes[`${request.method} ${id ? path.replace(id[0], "/:id") : path}`];
  if (!route) refuse(404, "There is no such route.");
  return route({ id: Number(id?.[1]), search: new URLSearchParams(query.join("?")), body: () => readBody(request) });
}

function failureOf(error: unknown): [status: number, message: string] {
  if (error instanceof HttpError) return [error.status, error.message];
  if (error instanceof TidychainError && error.code === "BAD_VALUE") return [400, error.message.split("\n")[0]!];
  console.error(error);
  return [500, "The server failed."];
}

export const listenerFor =
  (routes: Routes): RequestListener =>
  async (request, response) => {
    response.setHeader("content-type", "application/json");
    try {
      response.end(JSON.stringify(await answer(routes, request)));
    } catch (error) {
      const [status, message] = failureOf(error);
      response.writeHead(status).end(JSON.stringify({ error: message }));
    }
  };
