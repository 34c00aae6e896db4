// Not imported: under Jest, an import would get the test's mocks.
const { createHash } = process.getBuiltinModule("node:crypto");

export interface Stamp {
  readonly path: string;
  /** The digest of the compiled code. */
  readonly output: string;
  /** The digest of each file that the compiler asked for. */
  readonly inputs: Readonly<Record<string, string>>;
}

export const ABSENT = "";

/** Some hosts drop a byte-order mark and some keep it, so it does not count. */
export function digest(text: string | undefined): string {
  if (text === undefined) return ABSENT;
  const hash = createHash("sha256").update(text.replace(/^\uFEFF/, ""));
  return hash.digest("base64url").slice(0, 22);
}
