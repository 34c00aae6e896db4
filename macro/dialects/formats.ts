/** The format of `formatTime`, with an engine's own spelling for each code that `codes` lists by its letter. */
export const formatWith = (format: string, codes: Readonly<Record<string, string>>): string =>
  format.replace(/%(.)/g, (code, letter: string) => codes[letter] ?? code);
