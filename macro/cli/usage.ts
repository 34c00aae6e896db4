/** A fault in how a command was called. The command line prints it with a pointer to --help, and exits with 2. */
export class UsageError extends Error {}

/** Also true for what `parseArgs` of node:util throws. */
export const isUsageError = (error: unknown): error is Error =>
  error instanceof UsageError || String((error as { code?: unknown } | undefined)?.code).startsWith("ERR_PARSE_ARGS_");

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
