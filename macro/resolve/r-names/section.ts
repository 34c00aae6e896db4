/** A family of R's names. The build takes its hints from these, and docs/dplyr.md its index. */
export interface Section {
  readonly title: string;
  /** Where in a chain somebody would type them. */
  readonly place: "source" | "verb" | "selector" | "function";
  /** The names that a chain has too, in camel case. */
  readonly same: string;
  /** A key lists names. A value is one of ours that takes the same arguments, or else a sentence. */
  readonly others: Readonly<Record<string, string>>;
}
