import { fail } from "../contract/errors.js";

const FILE_PARAMETERS = ["sslrootcert", "sslcert", "sslkey"];

/** Clients read these files while they parse the URL, so a missing one would look like a malformed URL. */
export function requireCertificates(params: URLSearchParams): void {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  for (const name of FILE_PARAMETERS) {
    const path = params.get(name);
    if (!path || (name === "sslrootcert" && path === "system")) continue;
    try {
      fs?.readFileSync(path);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      fail("BAD_URL", `The URL's ${name} names the file ${JSON.stringify(path)}, which cannot be read (${code}).`);
    }
  }
}
