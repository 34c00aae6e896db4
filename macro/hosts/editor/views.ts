// Makes a tsserver project check each file's view in place of its text.
import { readFromDisk } from "../../read/project.js";
import type { ts } from "../../typescript.js";
import { mayHoldChains, type View, viewOf } from "../../typing/view.js";

export type TypeScript = typeof ts;

/** The part of tsserver's `Project` that is used here. */
export interface ServerProject extends ts.LanguageServiceHost {
  getProjectVersion(): string;
  markAsDirty(): void;
  readonly projectService: {
    getScriptInfo(path: string): { getSnapshot(): ts.IScriptSnapshot } | undefined;
    readonly logger: { info(message: string): void };
  };
}

interface Entry {
  readonly version: string;
  readonly view?: View;
  /** The other files that the view was made from. */
  readonly reads: ReadonlyMap<string, string | undefined>;
  /** The version of the project at which those were last compared. */
  comparedAt: string;
}

const textOf = (snapshot: ts.IScriptSnapshot | undefined): string | undefined =>
  snapshot?.getText(0, snapshot.getLength());

/**
 * tsserver turns some offsets into lines by the text that it checks, and others by the text in the editor. Both agree
 * if the former starts with the lines of the latter, left blank. Volar's mapping expects the same.
 */
const padded = ({ mapped }: View): string =>
  mapped.source.replace(/[^\n\r\u2028\u2029]/g, " ") + mapped.text.replace(/^#!/, "//");

export class Views {
  private readonly entries = new Map<string, Entry>();
  private readonly served = new WeakMap<View, { version: string; snapshot: ts.IScriptSnapshot }>();
  private readonly own: Pick<ts.LanguageServiceHost, "getScriptSnapshot" | "getScriptVersion">;
  private texts = { at: "", byPath: new Map<string, string | undefined>() };
  private isSuspended = false;

  constructor(
    private readonly typescript: TypeScript,
    private readonly project: ServerProject,
  ) {
    this.own = {
      getScriptSnapshot: project.getScriptSnapshot.bind(project),
      getScriptVersion: project.getScriptVersion.bind(project),
    };
    project.getScriptVersion = (path) => this.serve(path)?.version ?? this.own.getScriptVersion(path);
    project.getScriptSnapshot = (path) => {
      // Asking for it is also what attaches a file to the project.
      const original = this.own.getScriptSnapshot(path);
      return this.serve(path)?.snapshot ?? original;
    };
  }

  /** A file as the editor has it, saved or not. */
  readonly read = (path: string): string | undefined => {
    const at = this.project.getProjectVersion();
    if (this.texts.at !== at) this.texts = { at, byPath: new Map() };
    const { byPath } = this.texts;
    if (!byPath.has(path)) {
      byPath.set(path, textOf(this.project.projectService.getScriptInfo(path)?.getSnapshot()) ?? readFromDisk(path));
    }
    return byPath.get(path);
  };

  of(path: string): View | undefined {
    const version = this.own.getScriptVersion(path);
    const comparedAt = this.project.getProjectVersion();
    let entry = this.entries.get(path);
    const isCurrent = ({ reads, ...known }: Entry): boolean =>
      known.version === version &&
      (known.comparedAt === comparedAt || [...reads].every(([other, text]) => this.read(other) === text));
    if (!entry || !isCurrent(entry)) this.entries.set(path, (entry = { ...this.make(path), version, comparedAt }));
    entry.comparedAt = comparedAt;
    return entry.view;
  }

  /** Those of all the project's files that have chains. */
  all(service: ts.LanguageService): View[] {
    const files = service.getProgram()?.getSourceFiles() ?? [];
    return files.flatMap(({ fileName, isDeclarationFile }) => (isDeclarationFile ? [] : (this.of(fileName) ?? [])));
  }

  /** Runs `work` on the files' own text. Only if it `needsProgram` is that built again, before and after. */
  suspended<T>(needsProgram: boolean, work: () => T): T {
    const switchTo = (isSuspended: boolean): void => {
      this.isSuspended = isSuspended;
      if (needsProgram) this.project.markAsDirty();
    };
    switchTo(true);
    try {
      return work();
    } finally {
      switchTo(false);
    }
  }

  private make(path: string): Pick<Entry, "view" | "reads"> {
    const reads = new Map<string, string | undefined>();
    const text = textOf(this.project.projectService.getScriptInfo(path)?.getSnapshot());
    if (text === undefined || !mayHoldChains(path, text)) return { reads };
    try {
      const readFile = (other: string): string | undefined => reads.set(other, this.read(other)).get(other);
      return { reads, view: viewOf(path, text, { readFile, namesJson: true }) };
    } catch (error) {
      // An exception here would stop the whole project from loading.
      this.project.projectService.logger.info(`tidychain could not compile ${path}: ${(error as Error).stack}`);
      return { reads };
    }
  }

  private serve(path: string): { version: string; snapshot: ts.IScriptSnapshot } | undefined {
    const view = this.isSuspended ? undefined : this.of(path);
    if (view && !this.served.has(view)) {
      const text = padded(view);
      // Projects share parsed files by version, and a schema edit that leaves the view as it was costs nothing.
      const version = this.typescript.sys.createHash?.(text) ?? text;
      this.served.set(view, { version, snapshot: this.typescript.ScriptSnapshot.fromString(text) });
    }
    return view && this.served.get(view);
  }
}
