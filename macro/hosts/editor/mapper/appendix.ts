// TypeScript 7 asks a mapper for one thing only: a file's TypeScript. So each answer that the plugin would give on
// request is written beforehand as a piece of code, in a function at the end of the view, and a place in a chain is mapped
// to its piece. Hovering on `mass` then hovers on `hover3.mass`.
import { type Span, textOf } from "../../../diagnostics/diagnostic.js";
import { quoted } from "../../../emit/javascript.js";
import { ATOM, type Directive, EXPECT, IGNORE, type Segment, VERBATIM } from "./protocol.js";

/** Code, or the text of a span. With `as`, other code stands for the span. */
export type Piece = string | { readonly span: Span; readonly features: number; readonly as?: string };

export const isName = (text: string): boolean => /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text);

/** A doc comment, which must start a line. An `@` would start a tag. */
export const docComment = (text: string | undefined, tag = ""): string =>
  text
    ? `\n/** ${tag}${text.replaceAll("*/", "*\u200B/").replaceAll("@", "@\u200B").replaceAll("\n", "\n * ")}\n */ `
    : "";

export const keyOf = (name: string): string => (isName(name) ? name : quoted(name));

export class Appendix {
  readonly segments: Segment[] = [];
  readonly messages: { code: number; messageText: string }[] = [];
  private readonly directives: Directive[] = [];
  private readonly names = new Map<string, string>();
  private text = "\n;(() => {\n";
  private ignoredFrom: number;

  /** `start` is the length of the view. */
  constructor(private readonly start: number) {
    this.ignoredFrom = start;
  }

  private get position(): number {
    return this.start + this.text.length;
  }

  /** Writes a statement. TypeScript's errors in it are ignored. */
  write(...pieces: readonly Piece[]): void {
    for (const piece of pieces) {
      if (typeof piece === "string") {
        this.text += piece;
        continue;
      }
      const { span, features, as } = piece;
      const code = as ?? textOf(span);
      const kind = as === undefined ? VERBATIM : ATOM;
      this.segments.push([this.position, code.length, span.start, span.end - span.start, kind, features]);
      this.text += code;
    }
    this.text += ";\n";
  }

  /** The name for `key`. `declare` is called the first time. */
  nameFor(key: string, declare: (name: string) => void): string {
    let name = this.names.get(key);
    if (name === undefined) {
      name = `__tidychain${this.names.size}`;
      this.names.set(key, name);
      declare(name);
    }
    return name;
  }

  /** The name of a variable of this type. */
  variable(type: string): string {
    return this.nameFor(type, (name) => this.write(`let ${name}!: ${type}`));
  }

  /** Reports an error at `span`, unless the type `test` is `true`. It is the checker that works that out. */
  errorUnless(test: string, span: Span, code: number, messageText: string): void {
    const outcome = this.variable(test);
    this.ignoreSoFar();
    // The directive turns it round: its message is shown if there is no error here.
    this.write(`${outcome} satisfies false`);
    const message = this.messages.push({ code, messageText }) - 1;
    this.directives.push([span.start, span.end - span.start, this.ignoredFrom, this.position, EXPECT, message]);
    this.ignoredFrom = this.position;
  }

  private ignoreSoFar(): void {
    if (this.ignoredFrom < this.position) this.directives.push([0, 0, this.ignoredFrom, this.position, IGNORE]);
    this.ignoredFrom = this.position;
  }

  finish(): { text: string; directives: readonly Directive[] } {
    this.write("})");
    this.ignoreSoFar();
    return { text: this.text, directives: this.directives };
  }
}
