// Where chains spell a column's name, and which declaration each such place goes back to.
import { type Span, textOf } from "../../diagnostics/diagnostic.js";
import type { Column } from "../../plan/expr.js";
import type { Survey } from "../../typing/site.js";

export interface ColumnName {
  /** The name alone, without `col("")` or quotes. */
  readonly span: Span;
  /** The name in the schema, or in the entry that first made the column. */
  readonly origin: Span;
}

export const placeOf = ({ file, start }: Span): string => `${file.fileName}:${start}`;

/** The part of `span` that spells `name`. There is none in a selector, or after `rename` has changed the name. */
export function spellingIn(span: Span, name: string): Span | undefined {
  const text = textOf(span);
  if (text === name) return span;
  const [, opening, quoted] = /^((?:col\(\s*)?["'`])(.*)["'`]\s*\)?$/.exec(text) ?? [];
  if (opening === undefined || quoted !== name) return undefined;
  const start = span.start + opening.length;
  return { file: span.file, start, end: start + name.length };
}

/** `mutate({ mass: mass / 1000 })` changes a column and makes no other, so the schema's `mass` is still its origin. */
export function originOf({ declaredAt, name }: Column): Span | undefined {
  return declaredAt && spellingIn(declaredAt.replaces ?? declaredAt, name);
}

/**
 * Each place once. One that names two columns, as a join's key does, is left out: no single name would be right after
 * one of them is renamed.
 */
export function columnNamesIn(surveys: readonly Survey[]): ColumnName[] {
  const byPlace = new Map<string, ColumnName | undefined>();
  const references = surveys.flatMap(({ compilation }) => compilation.chains.flatMap((each) => each.analysis.uses));
  for (const { span: whole, column } of references) {
    const span = spellingIn(whole, column.name);
    if (!span) continue;
    const origin = originOf(column);
    const place = placeOf(span);
    const known = byPlace.get(place);
    const agrees = origin && (!byPlace.has(place) || (known && placeOf(known.origin) === placeOf(origin)));
    byPlace.set(place, agrees ? { span, origin } : undefined);
  }
  return [...byPlace.values()].filter((each) => each !== undefined);
}
