// Which client serves a URL: the one that is named, or else the first that is there.
import type { Driver } from "../contract/driver.js";
import { fail, hasCode } from "../contract/errors.js";
import type { ClientName, ConnectOptions } from "./options.js";

export type Opener = (url: string, options: ConnectOptions) => Promise<Driver>;

export const firstOf =
  (openers: Readonly<Partial<Record<ClientName, Opener>>>): Opener =>
  async (url, options) => {
    const names = Object.keys(openers) as ClientName[];
    const { client } = options;
    if (client !== undefined && !names.includes(client)) {
      fail("BAD_OPTION", `For this URL, client must be one of: ${names.join(", ")}.`);
    }
    let firstFailure: unknown;
    for (const name of client ? [client] : names) {
      try {
        return await openers[name]!(url, options);
      } catch (error) {
        if (!hasCode(error, "MISSING_DRIVER")) throw error;
        firstFailure ??= error;
      }
    }
    throw firstFailure;
  };
