/** An engine may cut a name at 63 bytes, and this leaves room for a number. */
const MAX_BYTES = 54;

/** Hands out names that no engine confuses: they differ in more than case, and within the length that counts. */
export class Namespace {
  private readonly counts = new Map<string, number>();

  claim(wish: string): string {
    // Rows are decoded by position, so an alias may drop what some engine would trip on.
    let stem =
      wish
        .toWellFormed()
        .replace(/[\p{Cc}\u{10000}-\u{10ffff}]/gu, "_")
        // A client may refuse a result with such a name.
        .replace(/^__(proto|(define|lookup)[GS]etter)__$/, "$1")
        .trim() || "_";
    if (stem.length > MAX_BYTES) stem = stem.slice(0, MAX_BYTES);
    while (Buffer.byteLength(stem) > MAX_BYTES) stem = stem.slice(0, -1);
    let name = stem;
    let count = this.counts.get(stem.toLowerCase()) ?? 1;
    while (this.counts.has(name.toLowerCase())) name = `${stem}_${++count}`;
    this.counts.set(stem.toLowerCase(), count);
    if (name !== stem) this.counts.set(name.toLowerCase(), 1);
    return name;
  }
}
