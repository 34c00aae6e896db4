// What `tidychain check` needs of a TypeScript compiler, whichever version the application has.
import type { ts } from "../../typescript.js";

/** A diagnostic. Its offsets are in the text that the compiler was given. */
export interface Finding {
  readonly fileName?: string;
  readonly start: number;
  readonly end: number;
  readonly code: number;
  readonly category: ts.DiagnosticCategory;
  readonly message: string;
  readonly related: readonly Finding[];
}

export interface CheckRequest {
  /** The path of a tsconfig.json. */
  readonly config: string;
  /** Compiler options from the command line, as they would be written in it. */
  readonly overrides: Readonly<Record<string, unknown>>;
  readonly runExternalCode: boolean;
  /** The text that the compiler must see for a file. */
  readonly read: (path: string) => string | undefined;
}

export interface CheckResult {
  readonly findings: readonly Finding[];
  /** The files of the program. */
  readonly files: readonly string[];
}

export type Checker = (request: CheckRequest) => CheckResult;

/** As tsc does, stops at the first stage that finds something, as the later ones would only echo it. */
export function firstFound<Item>(...stages: (() => readonly Item[])[]): readonly Item[] {
  for (const stage of stages) {
    const found = stage();
    if (found.length) return found;
  }
  return [];
}
