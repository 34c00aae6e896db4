// All connections of one database share a session on the server, which holds the settings and the temporary views.
import { fail, hasCode } from "../../contract/errors.js";
import { requireVersion, SETTINGS } from "../../engines/spark/settings.js";
import { unsent } from "../../engines/unsent.js";
import type { Channel } from "./channel.js";
import { execute } from "./execution.js";
import type { AnalyzeAnswer, Caller } from "./messages.js";
import type { Packages } from "./packages.js";
import { planOf } from "./plan.js";
import type { Address } from "./url.js";
import { plain } from "../../contract/request.js";

export async function startSession(
  packages: Packages,
  channel: Channel,
  address: Address,
  signal?: AbortSignal,
): Promise<Caller> {
  const fresh = { session: crypto.randomUUID(), user: { id: address.userId }, agent: address.userAgent };
  try {
    const { version, instance } = await channel.call<AnalyzeAnswer>("AnalyzePlan", { ...fresh, version: {} }, signal);
    requireVersion(version?.text);
    const caller = { ...fresh, instance };
    const pairs = Object.entries(SETTINGS).map(([key, value]) => ({ key, value }));
    await channel.call("Config", { ...caller, change: { set: { pairs } } }, signal);
    if (address.database !== undefined) {
      const plan = planOf(`USE \`${address.database.replaceAll("`", "``")}\``, [], plain(""));
      const operation = { ...caller, operation: crypto.randomUUID() };
      await execute(packages, channel, operation, plan, signal).next();
    }
    return caller;
  } catch (error) {
    if (hasCode(error, "CONNECTION_LOST") || (error as Error).name === "TidychainError") throw unsent(error);
    return fail("CONNECTION_FAILED", `Cannot connect to Spark: ${(error as Error).message}`);
  }
}
