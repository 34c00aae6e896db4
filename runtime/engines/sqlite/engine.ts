import type { Connection, Engine } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import type { Request } from "../../contract/request.js";
import { bind } from "./bind.js";
import { translate } from "./errors.js";

export const refuseFunction = (name: string): never =>
  fail("UNSUPPORTED", `This needs the function ${name}, which the client cannot add to SQLite.`);

function defineFunctions(connection: Connection, { statement }: Request): void {
  if (!statement.functions) return;
  for (const fn of statement.functions) {
    if (connection.define) connection.define(fn);
    else if (!fn.isFallback) refuseFunction(fn.name);
  }
}

const paramsOf = ({ statement, values }: Request): unknown[] => statement.slots.map((slot) => bind(values[slot]));

/** SQLite, for a driver. Its parameters are null, numbers, bigints, strings and bytes. */
export const sqlite: Engine = {
  dialect: "sqlite",
  // Taking the write lock at once lets SQLite wait for it; taking it half way through would fail at once.
  begin: () => ["BEGIN IMMEDIATE"],
  hasOneWriter: true,
  run(connection, request) {
    defineFunctions(connection, request);
    if (request.each) return request.each.runOn(connection.run.bind(connection), request, bind);
    const { text } = request.statement;
    return connection.run(request.explain ? `EXPLAIN QUERY PLAN ${text}` : text, paramsOf(request), request);
  },
  open(connection, request) {
    if (!connection.stream) fail("UNSUPPORTED", "This client cannot stream.");
    defineFunctions(connection, request);
    return connection.stream(request.statement.text, paramsOf(request), request);
  },
  translate,
};
