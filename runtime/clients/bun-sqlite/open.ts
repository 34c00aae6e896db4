import type { Driver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { openSqlite, pathIn } from "../sqlite-open.js";
import { adapt } from "./adapt.js";

export async function openBunSqlite(url: string, options: ConnectOptions): Promise<Driver> {
  const path = pathIn(url, "sqlite");
  if (!("Bun" in globalThis)) fail("MISSING_DRIVER", "bun:sqlite is there only under Bun.");
  const Client = await loadPeer<new (path: string, options: object) => object>("bun:sqlite", "latest");
  const create = (file: string, readonly: boolean): object =>
    new Client(file, readonly ? { readonly } : { create: true });
  return openSqlite(path, options, create, adapt);
}
