// Go to definition, references and rename: each use of a column becomes a use of the property that declares it.
import { type Span, textOf } from "../../../diagnostics/diagnostic.js";
import type { Survey } from "../../../typing/site.js";
import { columnNamesIn, placeOf } from "../column-names.js";
import { type Appendix, isName, type Piece } from "./appendix.js";
import { type LiveTable, tableDeclaring } from "./live-tables.js";
import { FEATURES } from "./protocol.js";

const features = FEATURES.definition | FEATURES.references | FEATURES.highlights | FEATURES.rename;

const keyAt = (span: Span): Piece[] => (isName(textOf(span)) ? [{ span, features }] : ['"', { span, features }, '"']);

const accessAt = (span: Span): Piece[] => (isName(textOf(span)) ? [".", ...keyAt(span)] : ["[", ...keyAt(span), "]"]);

export function writeNavigation(appendix: Appendix, survey: Survey, tables: readonly LiveTable[]): void {
  /** A column that a chain of this file makes is declared in an object of its own. */
  function ownerOf(origin: Span): string | undefined {
    const table = tableDeclaring(tables, origin);
    if (table || origin.file !== survey.file) return table?.columns;
    return appendix.nameFor(placeOf(origin), (name) => appendix.write(`const ${name} = { `, ...keyAt(origin), ": 0 }"));
  }

  for (const { span, origin } of columnNamesIn([survey])) {
    if (span.file !== survey.file || /["\\]/.test(textOf(span))) continue;
    const owner = ownerOf(origin);
    if (owner && placeOf(span) !== placeOf(origin)) appendix.write(owner, ...accessAt(span));
  }
}
