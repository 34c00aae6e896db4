// Plain SQL cannot raise an error. An overflow quotes its expression though, and so can carry a message.

/**
 * What goes before and after a condition in parentheses, to be true if that is, and otherwise to fail the statement.
 * The server cuts the expression at 192 characters, and the message must hold no quote or backslash.
 */
export const assertionAround = (code: string, message: string): [before: string, after: string] => [
  `LENGTH('tidychain ${code}: ${message}') * (`,
  " IS NOT TRUE) + ~0 > 0",
];

export function failedAssertion(serverMessage: string): { code: string; message: string } | undefined {
  const [, code, message] = /^[^']*'\(*\w*length\(\w*\\?'tidychain ([A-Z_]+): ([^'\\]*)/.exec(serverMessage) ?? [];
  return code && message ? { code, message } : undefined;
}

/** Starts the name of a hidden column that `copyTo` adds, to index another in lower case. */
export const LOWER_CASE_COLUMN = "tidychain_lower_";
