// Carries a compilation's edits over to the file's text, for the hosts that work on text and not on Babel's tree.
import MagicString from "magic-string";
import type { Compilation } from "../compile.js";
import type { Edit } from "../emit/imports.js";

export type Edits = Pick<Compilation, "edits" | "macroImports" | "unusedImports" | "hoisted">;

export interface TransformOptions {
  /** Whether the code after a chain stays on its line, for tools that drop source maps. On unless `false`. */
  readonly keepLines?: boolean;
}

export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

export interface Transformed {
  readonly code: string;
  readonly map: SourceMap;
}

interface Replacement {
  readonly start: number;
  readonly end: number;
  readonly code: string;
}

/** The stretches of an edit around its kept source, and the `!!` marks within that. Nested edits lie in neither. */
function replacementsOf({ span, pieces }: Edit): Replacement[] {
  const found: Replacement[] = [];
  let [start, code] = [span.start, ""];
  for (const piece of pieces) {
    if (typeof piece === "string") code += piece;
    else {
      found.push({ start, end: piece.span.start, code }, ...piece.without.map((mark) => ({ ...mark, code: "" })));
      [start, code] = [piece.span.end, ""];
    }
  }
  return [...found, { start, end: span.end, code }];
}

/** Line breaks go before a closing bracket, or they could end a statement; and never first, where `return` may stand. */
function withLineBreaks(code: string, replaced: string): string {
  const breaks = replaced.match(/\r\n|[\n\r\u2028\u2029]/g)?.slice(code.split("\n").length - 1) ?? [];
  return code.replace(/[)\]]?$/, (closing) => breaks.join("") + closing);
}

/** The edited text, to which a caller may add edits of its own. */
export function applyEdits(text: string, compilation: Edits, { keepLines = true }: TransformOptions = {}): MagicString {
  const edited = new MagicString(text);
  const imports = [...compilation.macroImports, ...compilation.unusedImports].map(({ span, replacement }) => ({
    ...span,
    // In code without semicolons, the statement's `;` may be the one that guards the next line.
    code: replacement || (/^[([`]/.test(text.charAt(span.end)) ? ";" : ""),
  }));
  for (const { start, end, code } of [...imports, ...compilation.edits.flatMap(replacementsOf)]) {
    if (start === end) edited.appendLeft(start, code);
    else edited.update(start, end, keepLines ? withLineBreaks(code, text.slice(start, end)) : code);
  }
  return compilation.hoisted ? edited.append(`${text.endsWith("\n") ? "" : "\n"}\n${compilation.hoisted}\n`) : edited;
}

/** The compiled module, with its types still in it, and the map back to `text`. */
export function transformText(path: string, text: string, compilation: Edits, options?: TransformOptions): Transformed {
  const edited = applyEdits(text, compilation, options);
  const { names, mappings } = edited.generateMap({ hires: "boundary" });
  return { code: edited.toString(), map: { version: 3, sources: [path], sourcesContent: [text], names, mappings } };
}
