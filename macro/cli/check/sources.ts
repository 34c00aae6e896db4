import { resolve } from "node:path";
import { readFromDisk } from "../../read/project.js";
import { survey, type Survey } from "../../typing/site.js";
import { mayHoldChains, type View, viewOf } from "../../typing/view.js";

/** The files of one run. Each is read once, so that the compiler and the checker see the same text. */
export class Sources {
  readonly startedAt = Date.now();
  readonly texts = new Map<string, string | undefined>();
  private readonly views = new Map<string, View | undefined>();

  readonly original = (path: string): string | undefined => {
    const absolute = resolve(path);
    if (!this.texts.has(absolute)) this.texts.set(absolute, readSource(absolute));
    return this.texts.get(absolute);
  };

  /** A `.chain` file has none here, as the content mapper makes its view. */
  view(path: string): View | undefined {
    const absolute = resolve(path);
    if (!this.views.has(absolute)) {
      const text = this.original(absolute);
      const hasView = text !== undefined && !absolute.endsWith(".chain") && mayHoldChains(absolute, text);
      this.views.set(absolute, hasView ? viewOf(absolute, text, { readFile: this.original }) : undefined);
    }
    return this.views.get(absolute);
  }

  /** What the compiler finds in a file of either kind, if it may hold chains. */
  survey(path: string): Survey | undefined {
    if (!path.endsWith(".chain")) return this.view(path);
    const text = this.original(path);
    return text === undefined ? undefined : survey(path, text, this.original);
  }

  readonly checked = (path: string): string | undefined => this.view(path)?.mapped.text ?? this.original(path);
}

/** Without a byte-order mark, as TypeScript counts its offsets from after one. */
export const readSource = (path: string): string | undefined => readFromDisk(path)?.replace(/^\uFEFF/, "");
