// Brings the disk in line with the generated files. It replaces and removes only what an earlier run wrote.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { EmitError, filesUnder, isTwin } from "./generate.js";

/** Lists the files of an output folder that are the command's own. */
const MANIFEST = ".tidychain-emit";

export interface Change {
  readonly path: string;
  readonly kind: "missing" | "stale" | "left over";
  /** Absent for a file to remove. */
  readonly content?: Buffer;
}

function earlierOutput(folder: string, out: string | undefined): string[] {
  if (out === undefined) return filesUnder(folder).filter(isTwin);
  const manifest = join(out, MANIFEST);
  if (!existsSync(manifest)) return [];
  const listed = readFileSync(manifest, "utf8")
    .split(/\r?\n/)
    .filter(Boolean)
    .map((name) => join(out, name));
  return [manifest, ...listed.filter((path) => path.startsWith(out + sep) && existsSync(path))];
}

/** Git may have changed the line ends of a file that was committed. */
const isSame = (a: Buffer, b: Buffer): boolean =>
  a.toString("latin1").replaceAll("\r\n", "\n") === b.toString("latin1").replaceAll("\r\n", "\n");

export function changesFor(generated: ReadonlyMap<string, Buffer>, folder: string, out: string | undefined): Change[] {
  const names = [...generated.keys()].map((path) => `${relative(out ?? folder, path).replaceAll("\\", "/")}\n`);
  const files = new Map([
    ...generated,
    ...(out === undefined ? [] : [[join(out, MANIFEST), Buffer.from(names.join(""))] as const]),
  ]);
  const own = new Set(earlierOutput(folder, out));
  const changes: Change[] = [...own].filter((path) => !files.has(path)).map((path) => ({ path, kind: "left over" }));
  for (const [path, content] of files) {
    if (!existsSync(path)) changes.push({ path, kind: "missing", content });
    else if (isSame(readFileSync(path), content)) continue;
    else if (own.has(path)) changes.push({ path, kind: "stale", content });
    else {
      throw new EmitError(
        `${path} is in the way, and tidychain emit did not write it. Move it, or choose another --out.`,
      );
    }
  }
  return changes;
}

export function applyChanges(changes: readonly Change[]): void {
  for (const { path, content } of changes) {
    if (!content) {
      rmSync(path);
      continue;
    }
    mkdirSync(dirname(path), { recursive: true });
    // A watcher must never meet half a file.
    writeFileSync(`${path}.${process.pid}.tmp`, content);
    renameSync(`${path}.${process.pid}.tmp`, path);
  }
}
