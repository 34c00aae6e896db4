import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { UsageError } from "../usage.js";

export interface Manifest {
  readonly type?: string;
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
  readonly [key: string]: unknown;
}

/** The application that `init` sets up. Changes gather here, and nothing is written until all are known. */
export class App {
  readonly root: string;
  readonly manifest: Manifest;
  readonly changes = new Map<string, string>();
  /** What was changed, what was in place already, and what is left to the user. */
  readonly done: string[] = [];
  readonly inPlace: string[] = [];
  readonly toDo: string[] = [];

  constructor(folder: string) {
    for (this.root = folder; !this.exists("package.json"); this.root = dirname(this.root)) {
      if (this.root === dirname(this.root)) throw new UsageError("There is no package.json here. Run npm init first.");
    }
    try {
      this.manifest = { ...(JSON.parse(this.read("package.json").trim()) as Manifest) };
    } catch (error) {
      throw new UsageError(`${join(this.root, "package.json")} is not valid JSON: ${(error as Error).message}`);
    }
  }

  exists(name: string): boolean {
    return this.changes.has(name) || existsSync(join(this.root, name));
  }

  read(name: string): string {
    return this.changes.get(name) ?? readFileSync(join(this.root, name), "utf8");
  }

  /** The version range of a package that the application depends on. */
  rangeOf(name: string): string | undefined {
    return this.manifest.devDependencies?.[name] ?? this.manifest.dependencies?.[name];
  }

  has(...names: string[]): boolean {
    return names.some((name) => this.rangeOf(name) !== undefined);
  }

  /** The file `stem.js`, `stem.ts` or the like. */
  findConfig(stem: string): string | undefined {
    const names = ["js", "mjs", "cjs", "ts", "mts", "cts", "json"].map((extension) => `${stem}.${extension}`);
    return names.find((name) => this.exists(name));
  }

  /** The nearest of these files, here or in a folder above within the repository, as a path from the root. */
  findUpwards(names: readonly string[]): string | undefined {
    for (let folder = "."; ; folder = join(folder, "..")) {
      const found = names.map((name) => join(folder, name)).find((path) => this.exists(path));
      const isTop = this.exists(join(folder, ".git")) || join(this.root, folder) === join(this.root, folder, "..");
      if (found || isTop) return found;
    }
  }

  write(name: string, text: string, what: string): void {
    this.changes.set(name, text);
    this.done.push(`${name}: ${what}`);
  }

  /** Changes a file unless it has `mark` already. If `change` gives nothing, the user is asked to add `lines`. */
  edit(name: string, mark: string, change: (text: string) => string | undefined, lines: readonly string[]): void {
    const text = this.read(name);
    const isMarked = text.split("\n").some((line) => line.includes(mark) && !/^\s*(\/\/|\/?\*)/.test(line));
    if (isMarked) return void this.inPlace.push(`${name}: ${mark}`);
    const changed = change(text);
    if (changed === undefined) this.ask(`Add to ${name}:`, lines);
    else this.write(name, changed, lines.at(-1)!);
  }

  save(): void {
    for (const [name, text] of this.changes) {
      mkdirSync(dirname(join(this.root, name)), { recursive: true });
      writeFileSync(join(this.root, name), text);
    }
  }

  ask(request: string, lines: readonly string[] = []): void {
    this.toDo.push([request, ...lines.map((line) => `    ${line}`)].join("\n"));
  }
}
