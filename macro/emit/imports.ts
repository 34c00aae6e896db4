// Replaces the macro's import, and drops the imports that only chains used: the app then ships no schema.
import { contains, type Span } from "../diagnostics/diagnostic.js";
import { RUNTIME_MODULE } from "../read/macro-uses.js";
import { spanOf } from "../read/project.js";
import { referencesTo } from "../read/scopes.js";
import { ts } from "../typescript.js";
import type { Piece } from "./inputs.js";

export interface Edit {
  readonly span: Span;
  readonly pieces: readonly Piece[];
}

/** An import statement, and the local names that it no longer needs. */
export interface UnusedImport {
  readonly span: Span;
  readonly names: readonly string[];
  /** The statement without them; empty if nothing is left. */
  readonly replacement: string;
}

export const runtimeImport = (macroImport: ts.Statement, runtime: string): string =>
  ts.isImportDeclaration(macroImport)
    ? `import * as ${runtime} from "${RUNTIME_MODULE}";`
    : `const ${runtime} = require("${RUNTIME_MODULE}");`;

/** Tells whether an edit removes the text at a span. Edits are in source order, an outer one before those in it. */
function removalTest(edits: readonly Edit[]): (span: Span) => boolean {
  return (span) => {
    let [low, high] = [0, edits.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (edits[middle]!.span.start <= span.start) low = middle + 1;
      else high = middle;
    }
    // Nested edits are rare, so the innermost one that holds the span is at most a few places back.
    const edit = edits.slice(Math.max(low - 50, 0), low).findLast((each) => contains(each.span, span));
    return edit !== undefined && !edit.pieces.some((piece) => typeof piece !== "string" && contains(piece.span, span));
  };
}

/** `hoistedNames` are those that the code at the end of the module reads. */
export function unusedImports(
  file: ts.SourceFile,
  edits: readonly Edit[],
  macroImports: readonly ts.Statement[],
  hoistedNames: ReadonlySet<string>,
): UnusedImport[] {
  const isRemoved = removalTest(edits);
  const isUnused = (declaration: ts.ImportClause | ts.NamespaceImport | ts.ImportSpecifier): boolean => {
    if (hoistedNames.has(declaration.name!.text)) return false;
    const references = referencesTo(declaration.name!.text, declaration);
    return references.length > 0 && references.every((reference) => isRemoved(spanOf(reference)));
  };
  return file.statements.filter(ts.isImportDeclaration).flatMap((statement) => {
    const clause = statement.importClause;
    if (!clause || macroImports.includes(statement)) return [];
    const { namedBindings } = clause;
    const named = namedBindings && ts.isNamedImports(namedBindings) ? namedBindings.elements : [];
    const others = [
      ...(clause.name ? [clause] : []),
      ...(namedBindings && ts.isNamespaceImport(namedBindings) ? [namedBindings] : []),
    ];
    const unused = new Set([...others, ...named].filter(isUnused));
    if (!unused.size) return [];
    const braced = named.filter((each) => !unused.has(each)).map((each) => each.getText());
    const left = [
      ...others.filter((each) => !unused.has(each)).map((each) => (each === clause ? clause.name! : each).getText()),
      ...(braced.length ? [`{ ${braced.join(", ")} }`] : []),
    ];
    const onlyTypes = clause.phaseModifier === ts.SyntaxKind.TypeKeyword ? "type " : "";
    const replacement = left.length
      ? `import ${onlyTypes}${left.join(", ")}${file.text.slice(clause.end, statement.end)}`
      : "";
    return [{ span: spanOf(statement), names: [...unused].map((each) => each.name!.text), replacement }];
  });
}
