import { fail } from "../../contract/errors.js";
import { fs, paths } from "../builtins.js";

/** Has `write` fill a draft beside the file, which then takes the file's place in one step. */
export async function replaceFile(given: string, write: (draft: string) => Promise<void>): Promise<void> {
  const { chmod, open, realpath, rename, rm, stat } = fs().promises;
  // A link is to stay a link.
  const path = await realpath(given).catch(() => paths().resolve(given));
  const old = await stat(path).catch(() => undefined);
  if (old && !old.isFile()) fail("BAD_FILE", `${given} cannot be written: it is a folder or a device.`);
  const draft = paths().join(paths().dirname(path), `.tidychain-${crypto.randomUUID()}.tmp`);
  try {
    // The rows are never open to more users than those of the old file were.
    await (await open(draft, "wx", old ? 0o600 : 0o666)).close();
    await write(draft);
    const written = await open(draft, "r+");
    await written.sync().finally(() => written.close());
    if (old) await chmod(draft, old.mode);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    const { syscall, code, message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    const cause = code === "ENOENT" ? "its folder does not exist" : message.split(",")[0];
    fail("BAD_FILE", `${given} cannot be written: ${cause}.`);
  }
}
