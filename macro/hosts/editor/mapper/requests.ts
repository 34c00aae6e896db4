// The answers of the content mapper, in the forms of TypeScript 7's protocol.
import { createHash } from "node:crypto";
import { relative } from "node:path";
import { compile } from "../../../compile.js";
import { readFromDisk } from "../../../read/project.js";
import { ts } from "../../../typescript.js";
import type { Copy, MappedText } from "../../../typing/mapped-text.js";
import { viewOf } from "../../../typing/view.js";
import { Appendix } from "./appendix.js";
import { liveTables } from "./live-tables.js";
import { writeNavigation } from "./navigation.js";
import { writeProblems } from "./problems.js";
import { ATOM, FEATURES, type Segment, VERBATIM } from "./protocol.js";
import { Words } from "./words.js";

/** The ends of a chain's replacement stand for the chain, so that an error about it as a whole has a place. */
function segmentsOf({ source: text, copies, replacements }: MappedText): Segment[] {
  // An empty copy is of use only where a value is still to be typed.
  const isPlace = ({ source, length }: Copy): boolean => length > 0 || text.endsWith("!!", source);
  const segments = [
    ...copies
      .filter(isPlace)
      .map(({ generated, source, length }): Segment => [generated, length, source, length, VERBATIM]),
    ...replacements.flatMap(({ source, generated }): Segment[] => [
      [generated.start, 2, source.start, 1, ATOM, FEATURES.none],
      [generated.end - 2, 2, source.end - 1, 1, ATOM, FEATURES.none],
    ]),
  ];
  return segments.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

export function transform({ fileName, content }: { fileName: string; content: string }): object {
  const view = viewOf(fileName, content);
  const appendix = new Appendix(view.mapped.text.length);
  const tables = new Map(view.sites.map((site) => [site, liveTables(appendix, view, site)]));
  const diagnostics = writeProblems(appendix, view, tables);
  writeNavigation(appendix, view, [...tables.values()].flat());
  for (const [site, own] of tables) new Words(appendix, view, site, own).write();
  const { text, directives } = appendix.finish();
  return {
    text: view.mapped.text + text,
    extension: ".ts",
    mappings: [...segmentsOf(view.mapped), ...appendix.segments],
    diagnostics,
    diagnosticDirectives: { unusedExpectDirectiveDiagnostics: appendix.messages, directives },
  };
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
