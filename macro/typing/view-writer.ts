import type { Span } from "../diagnostics/diagnostic.js";
import type { Kept } from "../emit/inputs.js";
import { MappedText } from "./mapped-text.js";
import type { Site, Survey } from "./site.js";

const BREAKS_AND_DIRECTIVES = /\r\n|[\n\r\u2028\u2029]|(?<=\/[/*][\s/*]*)@ts-(?:expect-error|ignore)/g;

/** Writes a file with its macro calls replaced, in TypeScript, or for a JavaScript file in JSDoc. */
export class ViewWriter extends MappedText {
  readonly isJavaScript: boolean;

  constructor(
    readonly survey: Survey,
    private readonly replace: (writer: ViewWriter, site: Site) => void,
  ) {
    super(survey.file.text);
    this.isJavaScript = /\.[cm]?jsx?$/.test(survey.file.fileName);
  }

  /** Copies source text, but for the macro calls in it and the `without` spans. */
  keep({ span: { start, end }, without }: Pick<Kept, "span" | "without">): void {
    const holes: { span: Span; site?: Site }[] = [
      ...this.survey.sites.map((site) => ({ span: site.span, site })),
      ...without.map((span) => ({ span })),
    ].filter(({ span }) => start <= span.start && span.end <= end);
    let position = start;
    for (const { span, site } of holes.sort((a, b) => a.span.start - b.span.start)) {
      if (span.start < position) continue;
      this.copy(position, span.start);
      if (site) this.replacing(span, () => this.replace(this, site));
      position = span.end;
    }
    this.copy(position, end);
  }

  /** Drops source text, but for its line breaks and the comments that tell the checker about the next line. */
  skip(start: number, end: number): void {
    const marks = this.source.slice(start, end).match(BREAKS_AND_DIRECTIVES) ?? [];
    this.write(marks.map((mark) => (mark.startsWith("@") ? `/* ${mark} */` : mark)).join(""));
  }

  /** Gives a type to what `expression` writes, or with none, to nothing. */
  assert(type: string, expression = (): void => this.write("null")): void {
    this.write(this.isJavaScript ? `/** @type {${type.replaceAll("*/", "*\\/")}} */ (/** @type {unknown} */ (` : "(");
    expression();
    this.write(this.isJavaScript ? "))" : ` as unknown as ${type})`);
  }
}
