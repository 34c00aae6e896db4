// What every host does with a file: compile it, note what that read, report, and strip types if nothing else will.
import remapping from "@jridgewell/remapping";
import { type Compilation, compile } from "../compile.js";
import { renderDiagnostics, renderWarning } from "../diagnostics/render.js";
import { readFromDisk } from "../read/project.js";
import { digest, type Stamp } from "./freshness/digest.js";
import { mayUseMacro, OWN_MANIFEST } from "./sources.js";
import { type StripOptions, stripTypes } from "./strip-types.js";
import { type SourceMap, type Transformed, transformText } from "./transform.js";

export { Project } from "../read/project.js";
export { moduleSyntaxOf } from "./strip-types.js";

/** The errors in a file's chains. Their positions are in the message, so the compiler's own stack is left out. */
export class ChainError extends Error {
  override readonly name = "ChainError";
  override readonly stack = `${this.name}: ${this.message}`;
}

/** What a build tool offers. */
export interface Host {
  /** The folder that paths in messages start from. */
  readonly root?: string;
  /** Hears of each dependency, before any error is thrown. */
  readonly watch?: (path: string) => void;
  /** Shows a warning. Without it, warnings go to standard error. */
  readonly warn?: (message: string) => void;
}

const printedByFile = new Map<string, string>();

/** Jest compiles a file again for each test that imports it. */
function printOnce(path: string, warnings: readonly string[]): void {
  const text = warnings.join("\n\n");
  if (text && text !== printedByFile.get(path)) console.error(text);
  printedByFile.set(path, text);
}

/** One file's compilation. */
export class Build {
  readonly compilation: Compilation;
  /** Each other file that the compiler asked for, as it saw it: `undefined` if there was none. */
  private readonly inputs = new Map<string, string | undefined>();

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    const readFile = (input: string): string | undefined => this.inputs.set(input, readFromDisk(input)).get(input);
    readFile(OWN_MANIFEST);
    this.compilation = compile(path, text, { readFile });
  }

  /** The files to watch, also when the build failed: the cure may lie in one of them. */
  get dependencies(): string[] {
    return [...this.inputs].flatMap(([path, text]) => (text === undefined ? [] : [path]));
  }

  get stamp(): Stamp {
    const { code } = this.transformed;
    const inputs = [...this.inputs].map(([path, text]) => [path, digest(text)] as const);
    return { path: this.path, output: digest(code), inputs: Object.fromEntries(inputs) };
  }

  get transformed(): Transformed {
    return transformText(this.path, this.text, this.compilation);
  }

  /** Throws the errors, or else gives the warnings and prints what `showQuery()` steps have to show. */
  report({ root, warn }: Pick<Host, "root" | "warn"> = {}): this {
    const { diagnostics, warnings, notes } = this.compilation;
    if (diagnostics.length) throw new ChainError(`\n${renderDiagnostics(diagnostics, root)}\n`);
    const rendered = warnings.map((warning) => renderWarning(warning, root));
    if (warn) for (const warning of rendered) warn(warning);
    else printOnce(this.path, rendered);
    for (const note of notes) console.error(note);
    return this;
  }
}

/** Compiles and reports, if the file needs it. */
export function buildFile(path: string, text: string, host: Host = {}): Build | undefined {
  if (!mayUseMacro(path, text)) return undefined;
  const build = new Build(path, text);
  for (const dependency of build.dependencies) host.watch?.(dependency);
  return build.report(host);
}

/** Plain JavaScript for a file, from its compiled form if it has one. */
export function toJavaScript(
  path: string,
  text: string,
  compiled: Transformed | undefined,
  options: StripOptions,
): Transformed {
  const { code, map } = stripTypes(path, compiled?.code ?? text, options);
  const { names, mappings } = compiled ? (remapping([map, compiled.map], () => null) as unknown as SourceMap) : map;
  return { code, map: { version: 3, sources: [path], sourcesContent: [text], names, mappings } };
}

export function withInlineMap({ code, map }: Transformed): string {
  const encoded = Buffer.from(JSON.stringify(map)).toString("base64");
  // In two parts, or tools would take it for this file's own map.
  return `${code}\n//# ${"sourceMappingURL"}=data:application/json;base64,${encoded}\n`;
}
