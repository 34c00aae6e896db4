// Checks with TypeScript 7, whose compiler is another process that asks this one for the text of each file.
import { dirname, resolve } from "node:path";
import { ts } from "../../typescript.js";
import { type Checker, type CheckRequest, type Finding, firstFound } from "./checker.js";

// The part of `typescript/sync` that is used here. Its own types come with TypeScript 7 only.
interface NativeDiagnostic {
  readonly fileName?: string;
  readonly pos: number;
  readonly end: number;
  readonly code: number;
  readonly category: number;
  /** Set for an error of a content mapper. */
  readonly source?: string;
  readonly text: string;
  readonly messageChain?: readonly NativeDiagnostic[];
  readonly relatedInformation?: readonly NativeDiagnostic[];
}

type Stage = "ConfigFileParsing" | "Syntactic" | "Program" | "Global" | "Semantic" | "Declaration";

type NativeProgram = Record<`get${Stage}Diagnostics`, () => readonly NativeDiagnostic[]> & {
  getSourceFileNames(): readonly string[];
  getCompilerOptions(): { declaration?: boolean; composite?: boolean };
};

interface NativeApi {
  createSnapshot(changes: { openProjects: string[] }): {
    getConfiguredProject(config: string): { program: NativeProgram } | undefined;
  };
  close(): void;
}

const HOST_OPERATIONS = ["directoryExists", "fileExists", "getAccessibleEntries", "realpath", "stat"];

const messageOf = ({ text, messageChain = [] }: NativeDiagnostic, depth = 1): string =>
  [text, ...messageChain.map((each) => "  ".repeat(depth) + messageOf(each, depth + 1))].join("\n");

const findingOf = (each: NativeDiagnostic): Finding => ({
  fileName: each.fileName || undefined,
  start: each.pos,
  end: each.end,
  code: each.code,
  category: each.category,
  message: messageOf(each),
  related: each.relatedInformation?.map(findingOf) ?? [],
});

/** The API takes options from a tsconfig.json only. They are added at its end, so its errors keep their places. */
function withOverrides({ config, overrides }: CheckRequest, text: string): string {
  const root = ts.parseJsonText(config, text).statements[0]?.expression;
  if (!root || !ts.isObjectLiteralExpression(root)) return text;
  const settings = Object.entries({ ...overrides, noEmit: true }).map(
    ([name, value]) => `"${name}":${JSON.stringify(value)}`,
  );
  const own = root.properties.findLast(({ name }) => (name as ts.StringLiteral).text === "compilerOptions");
  const options =
    own && ts.isPropertyAssignment(own) && ts.isObjectLiteralExpression(own.initializer) && own.initializer;
  const { properties } = options || root;
  const added = options ? settings.join() : `"compilerOptions":{${settings.join()}}`;
  const comma = properties.length && !properties.hasTrailingComma ? "," : "";
  return text.slice(0, properties.end) + comma + added + text.slice(properties.end);
}

export function nativeChecker(load: (name: string) => unknown): Checker {
  const { API } = load("typescript/sync") as { API: new (options: object) => NativeApi };
  const { serverFS } = load("typescript/fs") as { serverFS: Record<"useOS" | "noop", symbol> };
  return (request) => {
    const { config, read, runExternalCode } = request;
    function readFile(path: string): string | symbol {
      // The compiler's own libraries are no files of this machine.
      const text = path.startsWith("bundled:") ? undefined : read(path);
      if (text === undefined) return serverFS.useOS;
      return resolve(path) === config ? withOverrides(request, text) : text;
    }
    const fs = {
      ...Object.fromEntries(HOST_OPERATIONS.map((name) => [name, serverFS.useOS])),
      readFile,
      writeFile: serverFS.noop,
      removeFile: serverFS.noop,
    };
    const api = new API({ cwd: dirname(config), fs, runExternalCode });
    try {
      const program = api.createSnapshot({ openProjects: [config] }).getConfiguredProject(config)?.program;
      if (!program) throw new Error(`TypeScript could not open ${config}.`);
      const { declaration, composite } = program.getCompilerOptions();
      // A mapper's errors come with those of syntax, but its text is sound, so they hide no others.
      const syntactic = program.getSyntacticDiagnostics();
      const mapped = syntactic.filter(({ source }) => source === "tidychain");
      const found = firstFound(
        () => syntactic.filter((each) => !mapped.includes(each)),
        () => [...program.getProgramDiagnostics(), ...program.getGlobalDiagnostics()],
        () => program.getSemanticDiagnostics(),
        () => (declaration || composite ? program.getDeclarationDiagnostics() : []),
      );
      return {
        findings: [...program.getConfigFileParsingDiagnostics(), ...mapped, ...found].map(findingOf),
        files: program.getSourceFileNames(),
      };
    } finally {
      api.close();
    }
  };
}
