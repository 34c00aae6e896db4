// A warning is for code that builds, and that may well give other rows than its author meant.
import type { Advice, Diagnostic, Span } from "./diagnostic.js";

/** The names by which users silence warnings. docs/warnings.md explains each. */
export const WARNING_NAMES = [
  // A bare column has the name of a parameter or a variable that nothing uses.
  "unused-variable",
  // A join with no `by` matches on more than one column.
  "implicit-join-keys",
  // A step that means all columns leaves out one whose Drizzle type cannot be read.
  "unreadable-column",
  // A write leaves out a column that Drizzle would fill by calling a function.
  "drizzle-function",
  // JavaScript reads an escape in raw SQL, such as `\b`, as one character.
  "sql-escape",
  // Raw SQL calls an aggregate where each row needs a value.
  "sql-aggregate",
] as const;

export type WarningName = (typeof WARNING_NAMES)[number];

export const WARNING_LEVELS = ["off", "warn", "error"] as const;

export type WarningLevel = (typeof WARNING_LEVELS)[number];

/** What package.json says of each warning. `*` stands for those that it does not name. */
export type WarningLevels = Readonly<Partial<Record<WarningName | "*", WarningLevel>>>;

export interface Warning extends Diagnostic {
  readonly warning: WarningName;
}

export function warningAt(warning: WarningName, span: Span, message: string, advice?: string | Advice): Warning {
  return { warning, span, message, ...(typeof advice === "string" ? { hint: advice } : advice) };
}

export const levelOf = ({ warning }: Warning, levels: WarningLevels): WarningLevel =>
  levels[warning] ?? levels["*"] ?? "warn";

/** The text of the comment that silences a warning. */
export const ignoreDirective = (warning: string): string => `tidychain-ignore ${warning}`;
