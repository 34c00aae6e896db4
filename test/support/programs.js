// Finds the programs that are installed on this machine.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

/** Every program of that name, in the order of PATH. Only root has the sbin folders there. */
export const findPrograms = (name, moreFolders = []) =>
  [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/usr/local/sbin", ...moreFolders]
    .map((folder) => join(folder, process.platform === "win32" ? `${name}.exe` : name))
    .filter(existsSync);

export const findProgram = (name) => findPrograms(name)[0];

/** What `--version` prints, or nothing if `user` cannot run the program. */
export function versionOf(program, user) {
  try {
    return execFileSync(program, ["--version"], { ...user, cwd: tmpdir(), encoding: "utf8", stdio: "pipe" });
  } catch {
    return "";
  }
}
