// The answers of the content mapper, in the forms of TypeScript 7's protocol.
import { createHash } from "node:crypto";
import { dirname, relative } from "node:path";
import { compile } from "../../compile.js";
import { locationOf } from "../../diagnostics/render.js";
import { readFromDisk } from "../../read/project.js";
import { ts } from "../../typescript.js";
import { CHAIN_ERROR_CODE, problemsOf } from "../../typing/problems.js";
import type { MappedText } from "../../typing/mapped-text.js";
import { viewOf } from "../../typing/view.js";

type Segment = [
  generated: number,
  generatedLength: number,
  source: number,
  sourceLength: number,
  kind: number,
  features?: number,
];

const [VERBATIM, ATOM] = [0, 1];
const NO_FEATURES = 0;

/** The ends of a chain's replacement stand for the chain, so that an error about it as a whole has a place. */
function segmentsOf({ copies, replacements }: MappedText): Segment[] {
  const segments = [
    ...copies
      .filter(({ length }) => length)
      .map(({ generated, source, length }): Segment => [generated, length, source, length, VERBATIM]),
    ...replacements.flatMap(({ source, generated }): Segment[] => [
      [generated.start, 2, source.start, 1, ATOM, NO_FEATURES],
      [generated.end - 2, 2, source.end - 1, 1, ATOM, NO_FEATURES],
    ]),
  ];
  return segments.sort((a, b) => a[0] - b[0]);
}

export function transform({ fileName, content }: { fileName: string; content: string }): object {
  const view = viewOf(fileName, content);
  // The protocol has no severity, and an error would stop `tsc`.
  const errors = problemsOf(view).filter(({ code }) => code === CHAIN_ERROR_CODE);
  const diagnostics = errors.map(({ span, message, related: [cause] }) => {
    // The protocol has no related places.
    const elsewhere =
      cause && cause.span.file !== span.file ? ` (${locationOf(cause.span, dirname(fileName), true)})` : "";
    return {
      messageText: message + elsewhere,
      start: span.start,
      length: span.end - span.start,
      code: CHAIN_ERROR_CODE,
    };
  });
  return { text: view.mapped.text, extension: ".ts", mappings: segmentsOf(view.mapped), diagnostics };
}

function chainFilesOf(config: string): string[] {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  const extension = { extension: "chain", isMixedContent: false, scriptKind: ts.ScriptKind.Deferred };
  return ts.getParsedCommandLineOfConfigFile(config, {}, host, undefined, undefined, [extension])?.fileNames ?? [];
}

/** TypeScript keeps a file's view until its text or this identity changes, so the identity covers what chains read. */
export function openProject({ configFileName }: { configFileName: string }): object {
  const files = configFileName ? chainFilesOf(configFileName) : [];
  const chains = files.filter((path) => path.endsWith(".chain"));
  const read = new Set(chains.flatMap((path) => compile(path, readFromDisk(path) ?? "").dependencies));
  // A chain that is written later may read a schema that none reads yet.
  const declaring = files.filter((path) => /["'](tidychain|drizzle-orm)["'/]/.test(readFromDisk(path) ?? ""));
  const watchedFiles = [...new Set([...read, ...declaring])].sort();
  const hash = createHash("sha256");
  for (const path of watchedFiles) hash.update(JSON.stringify([relative(configFileName, path), readFromDisk(path)]));
  return { configIdentity: hash.digest("hex"), watchedFiles };
}
