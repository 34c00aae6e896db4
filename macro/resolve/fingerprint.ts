// A reader holds its source's SQL and takes its values at run time, so the two must come from the same text.
import { createHash } from "node:crypto";

/** Where something is written, which a build tool or a formatter may change. */
const PLACES = new Set(["span", "nameSpan", "node", "arrow", "through", "declaredAt", "argument"]);

function withoutPlaces(key: string, value: unknown): unknown {
  if (PLACES.has(key)) return undefined;
  return typeof value === "bigint" ? `${value}n` : value;
}

export const digest = (lines: readonly string[]): string =>
  createHash("sha256").update(lines.join("\n")).digest("base64url").slice(0, 6);

/** All that the build read to give one chain its meaning: syntax, constants, tables, and its sources' fingerprints. */
export class Ingredients {
  private readonly items: unknown[] = [];
  private known?: string;

  add(item: unknown): void {
    this.items.push(item);
    this.known = undefined;
  }

  get digest(): string {
    this.known ??= digest(this.items.map((item) => JSON.stringify(item, withoutPlaces)));
    return this.known;
  }
}
