import type { Driver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import type { ConnectOptions } from "../options.js";
import { openSqlite, pathIn } from "../sqlite-open.js";
import { adapt } from "./adapt.js";

interface NodeSqlite {
  readonly DatabaseSync: new (path: string, options: { readOnly: boolean }) => object;
}

export async function openNodeSqlite(url: string, options: ConnectOptions): Promise<Driver> {
  const path = pathIn(url, "sqlite");
  const { DatabaseSync } =
    (globalThis.process?.getBuiltinModule?.("node:sqlite") as NodeSqlite | undefined) ??
    fail("MISSING_DRIVER", "node:sqlite needs Node 22.13 or later, or Deno.");
  return openSqlite(path, options, (file, readOnly) => new DatabaseSync(file, { readOnly }), adapt);
}
