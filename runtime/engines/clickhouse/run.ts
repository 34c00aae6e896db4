// Runs a request on one connection, with the settings that it needs.
import type { Connection, Send } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { type Cursor, plain, type Request, type Result } from "../../contract/request.js";
import { explainedStep, type Step, stepsOf } from "../steps.js";
import { unsent } from "../unsent.js";
import { wholeCursor } from "../whole-cursor.js";
import { translate } from "./errors.js";
import { bind, type Params, spell } from "./parameters.js";
import { type Ask, joinsOnShards, learnServer, type Server } from "./server.js";
import { FOR_READING } from "./settings.js";

/** By `run`, which stays the same when a pool hands a connection out anew. */
const servers = new WeakMap<Connection["run"], Server>();

const asking =
  (connection: Connection, signal?: AbortSignal): Ask =>
  async (sql) => {
    const question = { ...plain(sql), signal, settings: FOR_READING };
    return (await beforeWrite(question, (request) => connection.run(sql, [], request))).rows;
  };

/** Runs a read whose failure leaves no doubt about the write that follows it. */
async function beforeWrite(request: Request, read: (request: Request) => ReturnType<Send<Result>>): Promise<Result> {
  const reading = { ...request, writes: false, chain: undefined };
  try {
    return await read(reading);
  } catch (error) {
    throw unsent(translate(error, reading));
  }
}

type Sendable = Parameters<Send<unknown>>;

async function prepare(connection: Connection, request: Request, step: Step, all: Params): Promise<Sendable> {
  const ask = asking(connection, request.signal);
  const server = servers.get(connection.run) ?? (await learnServer(ask));
  servers.set(connection.run, server);
  const onShards = await joinsOnShards(server, request.statement, ask);
  const { text, params } = bind(request.statement, step, all, onShards !== "no");
  const size = params.reduce((sum, value) => sum + (value?.length ?? 0), text.length);
  return [text, params, { ...request, settings: server.chooseSettings(request, size, onShards) }];
}

const paramsOf = ({ statement, values }: Request): Params => statement.slots.map((slot) => spell(values[slot]));

/** A write has no plan of its own, so it shows that of the rows that it reads. */
async function explain(connection: Connection, given: Request): Promise<Result> {
  const reading = { ...given, writes: false, chain: undefined };
  const [text, params, request] = await prepare(connection, reading, explainedStep(given.statement), paramsOf(given));
  return connection.run(`EXPLAIN indexes = 1 ${text}`, params, request);
}

/** ClickHouse reports no count for a mutation, and retries one that fails for ever. So a read counts and tries it first. */
async function mutate(connection: Connection, request: Request, counting: Step, changing: Step): Promise<Result> {
  const params = paramsOf(request);
  const { rows } = await beforeWrite(request, async (reading) => {
    return connection.run(...(await prepare(connection, reading, counting, params)));
  });
  const [rowsAffected, matched] = rows[0] as [number, string];
  request.signal?.throwIfAborted();
  // Once it has begun, a mutation goes on whoever waits for it.
  const unstoppable = { ...request, signal: undefined, timeLimit: undefined };
  if (rowsAffected) await connection.run(...(await prepare(connection, unstoppable, changing, [...params, matched])));
  return { rows: [], rowsAffected };
}

export async function run(connection: Connection, request: Request): Promise<Result> {
  if (request.explain) return explain(connection, request);
  const [first, second] = stepsOf(request.statement, request.writes) as [Step, Step];
  if (first.role === "count") return mutate(connection, request, first, second);
  const result = await connection.run(...(await prepare(connection, request, first, paramsOf(request))));
  // The engine's own count takes in the rows that materialized views get.
  return first.role === "writeRows" ? { rows: [], rowsAffected: (request.values[0] as unknown[]).length } : result;
}

export async function open(connection: Connection, request: Request): Promise<Cursor> {
  if (!connection.stream) fail("UNSUPPORTED", "This client cannot stream. Use collect.");
  // A session runs one statement at a time, so a stream would hold up every other use of a temporary table.
  if (request.sharesConnection) return wholeCursor((await run(connection, request)).rows);
  return connection.stream(...(await prepare(connection, request, stepsOf(request.statement)[0]!, paramsOf(request))));
}
