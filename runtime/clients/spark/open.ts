import type { PoolDriver } from "../../contract/driver.js";
import { readOnlySpark, spark } from "../../engines/spark/engine.js";
import type { ConnectOptions } from "../options.js";
import { verified } from "../verify.js";
import { sparkDriver } from "./driver.js";
import { loadPackages } from "./packages.js";
import { parseUrl } from "./url.js";

export async function openSpark(url: string, options: ConnectOptions): Promise<PoolDriver> {
  const address = parseUrl(url);
  const engine = options.readOnly ? readOnlySpark : spark;
  return verified(sparkDriver(engine, await loadPackages(), address, options.poolSize), options.timeout);
}
