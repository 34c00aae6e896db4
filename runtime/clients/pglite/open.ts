import type { Driver } from "../../contract/driver.js";
import { fail } from "../../contract/errors.js";
import { loadPeer } from "../load.js";
import { pathIn } from "../sqlite-open.js";
import { clientDriver, type Pglite } from "./driver.js";

export async function openPglite(url: string): Promise<Driver> {
  const path = pathIn(url, "pglite");
  const { PGlite } = await loadPeer<{ PGlite: { create(folder?: string): Promise<Pglite> } }>(
    "@electric-sql/pglite",
    "latest",
  );
  try {
    return clientDriver(await PGlite.create(path === ":memory:" ? undefined : path));
  } catch (error) {
    fail("CONNECTION_FAILED", `Cannot open the PGlite database ${JSON.stringify(path)}: ${(error as Error).message}`);
  }
}
