export interface SourceText {
  readonly fileName: string;
  readonly text: string;
}

export interface Span {
  readonly file: SourceText;
  readonly start: number;
  readonly end: number;
  /** Other places that explain this one, such as the use of the definition that it stands in. */
  readonly related?: readonly Related[];
  /** What messages call it, where its text does not say: the column that a selector stands for at the moment. */
  readonly label?: string;
}

export interface Related {
  readonly span: Span;
  readonly message: string;
}

/** A replacement for the diagnostic's span that an editor can offer. */
export interface Fix {
  readonly title: string;
  readonly replacement: string;
}

export interface Diagnostic {
  readonly span: Span;
  readonly message: string;
  readonly hint?: string;
  readonly fixes?: readonly Fix[];
  /** The name of a warning, also of one that the settings have made an error. */
  readonly warning?: string;
}

export type Advice = Pick<Diagnostic, "hint" | "fixes">;

/** Carries a diagnostic up to the nearest place that can go on without the failed part. */
export class BuildError extends Error {
  /** With no diagnostic, the failure follows from one that is reported already. */
  constructor(readonly diagnostic?: Diagnostic) {
    super(diagnostic?.message);
  }
}

export function fail(span: Span, message: string, advice?: string | Advice): never {
  throw new BuildError({ span, message, ...(typeof advice === "string" ? { hint: advice } : advice) });
}

export function failSilently(): never {
  throw new BuildError();
}

export const textOf = (span: Span): string => span.file.text.slice(span.start, span.end);

/** The text of a span on one line, cut short for use in a message. */
export function excerpt(span: Span): string {
  const text = span.label ?? textOf(span).replace(/\s+/g, " ");
  return text.length > 60 ? `${text.slice(0, 57).toWellFormed()}...` : text;
}

export const contains = (outer: Span, inner: Span): boolean =>
  outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;

export const withRelated = (span: Span, ...related: readonly Related[]): Span => ({
  ...span,
  related: [...(span.related ?? []), ...related],
});

/** Runs `work`. An error in it that lies outside `place` also shows `place`, so that the reader sees how it arose. */
export function showing<T>(place: Span, message: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof BuildError) || !error.diagnostic || contains(place, error.diagnostic.span)) throw error;
    throw new BuildError({ ...error.diagnostic, span: withRelated(error.diagnostic.span, { span: place, message }) });
  }
}
