// TypeScript's parser recurses, and runs out of stack some hundreds of levels past our own limit.
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import type { ts } from "../typescript.js";

const faults = new WeakMap<ts.SourceFile, Diagnostic>();

/** Where brackets first pass the limit, or else the start of the longest line. Strings may put it a little off. */
function placeOfFault(text: string): number {
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[()[\]{}]/g)) {
    depth += "([{".includes(bracket) ? 1 : -1;
    if (depth > LIMITS.nesting) return index;
  }
  return text.indexOf(text.split("\n").reduce((longest, line) => (line.length > longest.length ? line : longest)));
}

/** Text that nests too deeply gives a file with no statements, and with a fault. */
export function parseWithinStack(text: string, parse: (source: string) => ts.SourceFile): ts.SourceFile {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  const file = parse("");
  file.text = text;
  const start = placeOfFault(text);
  faults.set(file, {
    span: { file, start, end: start + 1 },
    message: `This nests more than ${LIMITS.nesting} levels deep, which is the limit.`,
    hint: "Split it over several columns or steps.",
  });
  return file;
}

export const nestingFaultOf = (file: ts.SourceFile): Diagnostic | undefined => faults.get(file);
