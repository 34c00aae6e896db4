import type Sqlite from "better-sqlite3";
import type { Driver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { loadPeer } from "../load.js";
import type { ConnectOptions } from "../options.js";
import { openSqlite, pathIn } from "../sqlite-open.js";
import { installedVersion } from "../versions.js";
import { adapt } from "./adapt.js";

const NAME = "better-sqlite3";

export async function openBetterSqlite(url: string, options: ConnectOptions): Promise<Driver> {
  const path = pathIn(url, "sqlite");
  const Client = await loadPeer<typeof Sqlite>(NAME, "12");
  const [major = 12] = installedVersion(NAME);
  if (major < 11) fail("BAD_CLIENT", `tidychain needs version 11 or later of "${NAME}". Run: npm install ${NAME}@12`);
  // It installs there with only a warning, and then crashes the process.
  if (major >= 13 && parseInt(process.versions.node) < 22) {
    fail("BAD_CLIENT", `Version ${major} of "${NAME}" needs Node 22. Run: npm install ${NAME}@12`);
  }
  return openSqlite(path, options, (file, readonly) => new Client(file, { readonly }), adapt);
}
