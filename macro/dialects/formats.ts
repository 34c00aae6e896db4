import type { Operand } from "../sql/dialect.js";
import { constantOf } from "./standard.js";

/** The format of `formatTime`, with an engine's own spelling for each code that `codes` lists by its letter. */
export const formatWith = (format: Operand, codes: Readonly<Record<string, string>>): string =>
  (constantOf(format) as string).replace(/%(.)/g, (code, letter: string) => codes[letter] ?? code);
