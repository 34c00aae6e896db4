// Text that is partly copied from a source and partly generated, and the way back to the source.

/** A stretch of text that was copied as it is. */
export interface Copy {
  readonly source: number;
  readonly generated: number;
  readonly length: number;
}

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Generated text that stands for a stretch of the source as a whole. */
export interface Replacement {
  readonly source: Range;
  readonly generated: Range;
}

export class MappedText {
  text = "";
  /** In the order of `text`. */
  readonly copies: Copy[] = [];
  /** One comes before those that it lies within. */
  readonly replacements: Replacement[] = [];

  constructor(readonly source: string) {}

  write(code: string): void {
    this.text += code;
  }

  copy(start: number, end: number): void {
    this.copies.push({ source: start, generated: this.text.length, length: end - start });
    this.text += this.source.slice(start, end);
  }

  /** What `work` writes stands for `source`. */
  replacing(source: Range, work: () => void): void {
    const start = this.text.length;
    work();
    this.replacements.push({ source, generated: { start, end: this.text.length } });
  }

  /** Where a range of `text` comes from. An end that lies in generated text goes to that of what it replaces. */
  toSource({ start, end }: Range): Range {
    const locate = (offset: number, side: keyof Range): number => {
      // An end belongs to the text before it.
      const inside = side === "end" && end > start ? offset - 1 : offset;
      const copy = this.copies.find(({ generated, length }) => generated <= inside && inside < generated + length);
      if (copy) return copy.source + offset - copy.generated;
      const around = this.replacements.find(({ generated }) => generated.start <= inside && inside < generated.end);
      return around ? around.source[side] : this.source.length;
    };
    const first = locate(start, "start");
    return { start: first, end: Math.max(first, locate(end, "end")) };
  }
}
