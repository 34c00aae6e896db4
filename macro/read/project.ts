import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Advice, Diagnostic, Span } from "../diagnostics/diagnostic.js";
import { type Warning, warningAt, type WarningName } from "../diagnostics/warnings.js";
import { ts } from "../typescript.js";
import { nestingFaultOf, parseWithinStack } from "./deep-nesting.js";

/** Returns a file's text, or `undefined` if there is none. An editor passes one that sees unsaved edits. */
export type ReadFile = (path: string) => string | undefined;

const MAX_PARSED_FILES = 2_000;
const parsedFiles = new Map<string, ts.SourceFile>();

export function readFromDisk(path: string): string | undefined {
  try {
    const bytes = readFileSync(path);
    return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8");
  } catch {
    return undefined;
  }
}

function scriptKind(path: string): ts.ScriptKind {
  if (/\.([cm]?ts|chain)$/.test(path)) return ts.ScriptKind.TS;
  // TSX also reads plain JavaScript, JSX, and the types that Babel allows in a .js file.
  return ts.ScriptKind.TSX;
}

export function parse(path: string, text: string): ts.SourceFile {
  let file = parsedFiles.get(path);
  if (file?.text !== text) {
    const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
    file = parseWithinStack(text, (source) => ts.createSourceFile(path, source, options, true, scriptKind(path)));
    if (parsedFiles.size >= MAX_PARSED_FILES) parsedFiles.clear();
    parsedFiles.set(path, file);
  }
  return file;
}

export function spanOf(node: ts.Node): Span {
  const file = node.getSourceFile();
  return { file, start: node.getStart(file), end: node.end };
}

/** The files that one compilation reads. It sees each as it was at its first read, and remembers which they were. */
export class Project {
  /** What has been warned of so far, before comments and settings have their say. */
  readonly warnings: Warning[] = [];
  /** Of files that could not be parsed at all. */
  readonly faults = new Set<Diagnostic>();
  private readonly texts = new Map<string, string | undefined>();
  private readonly imports = new Map<string, string | undefined>();

  constructor(private readonly readFile: ReadFile = readFromDisk) {}

  /** The files whose change may change the outcome. */
  get dependencies(): string[] {
    return [...this.texts].flatMap(([path, text]) => (text === undefined ? [] : [path]));
  }

  /** Notes a warning and goes on. The resolver calls `Context.warn`. */
  warn(name: WarningName, span: Span, message: string, advice?: string | Advice): void {
    this.warnings.push(warningAt(name, span, message, advice));
  }

  read(path: string): string | undefined {
    const absolute = resolve(path);
    if (!this.texts.has(absolute)) this.texts.set(absolute, this.readFile(absolute));
    return this.texts.get(absolute);
  }

  open(path: string, text = this.read(path)): ts.SourceFile | undefined {
    if (text === undefined) return undefined;
    this.texts.set(resolve(path), text);
    const file = parse(resolve(path), text);
    const fault = nestingFaultOf(file);
    if (fault) this.faults.add(fault);
    return file;
  }

  /** The source file that `specifier` names in the file at `from`. */
  locate(specifier: string, from: string): string | undefined {
    const key = `${dirname(from)}\0${specifier}`;
    if (!this.imports.has(key)) this.imports.set(key, this.search(specifier, from));
    return this.imports.get(key);
  }

  private search(specifier: string, from: string): string | undefined {
    const host: ts.ModuleResolutionHost = {
      fileExists: (path) => this.texts.get(resolve(path)) !== undefined || ts.sys.fileExists(path),
      readFile: (path) => this.read(path),
      realpath: ts.sys.realpath,
    };
    for (const own of specifier.startsWith(".") ? [{}] : [...this.compilerOptions(from), {}]) {
      // A declaration file has no values to read, so look past it to the JavaScript.
      const options = {
        ...own,
        moduleResolution: ts.ModuleResolutionKind.Bundler,
        allowJs: true,
        noDtsResolution: true,
      };
      const found = ts.resolveModuleName(specifier, from, options, host).resolvedModule;
      if (found) return found.resolvedFileName;
    }
    const exact = resolve(dirname(from), specifier);
    // `readFile` may know a file that is not on the disk.
    return [exact, `${exact}.chain`].find((path) => this.read(path) !== undefined);
  }

  /** The options of the nearest tsconfig.json and of those it refers to, as Vite's templates keep `paths` in one. */
  private compilerOptions(from: string): ts.CompilerOptions[] {
    const host: ts.ParseConfigFileHost = {
      ...ts.sys,
      readFile: (path) => this.read(path),
      readDirectory: () => [],
      onUnRecoverableConfigFileDiagnostic: () => undefined,
    };
    const load = (path: string): ts.ParsedCommandLine | undefined =>
      ts.getParsedCommandLineOfConfigFile(path, {}, host);
    const find = (name: string): string | undefined => ts.findConfigFile(dirname(from), ts.sys.fileExists, name);
    const path = find("tsconfig.json") ?? find("jsconfig.json");
    const config = path === undefined ? undefined : load(path);
    const referenced = config?.projectReferences?.map((each) => load(ts.resolveProjectReferencePath(each))) ?? [];
    return [config, ...referenced].flatMap((each) => (each ? [each.options] : []));
  }
}
