// The language service that an editor talks to: TypeScript's own outside chains and in their values, and ours within.
import type { ts } from "../../typescript.js";
import { holdsGenerated } from "../../typing/view.js";
import { suggestionsAt } from "./completions.js";
import { columnAt, isJavaScript, siteAt, textSpanOf } from "./cursor.js";
import { CHAIN_CODES, chainDiagnostics, chainFixes, isAboutPrivateJson } from "./diagnostics.js";
import { hoverAt, signatureAt, textParts } from "./hover.js";
import { mappedService } from "./mapping.js";
import { columnRenaming } from "./rename.js";
import type { Suggestion, Suggestions } from "./suggestions.js";
import type { TypeScript, Views } from "./views.js";

function entriesOf({ groups }: Suggestions): ts.CompletionEntry[] {
  const entryOf = ({ name, kind, text = name }: Suggestion, rank: number): ts.CompletionEntry => ({
    name,
    kind: kind as ts.ScriptElementKind,
    kindModifiers: "",
    // Below TypeScript's own, which start at "10".
    sortText: `0${rank}`,
    ...(text !== name && { insertText: text, filterText: name }),
  });
  return groups.flatMap((group, rank) => group.map((each) => entryOf(each, rank)));
}

/** A fix that prints whole statements again, as "convert to async function" does, would print a chain's view. */
const isFaithful = ({ changes }: { readonly changes: readonly ts.FileTextChanges[] }): boolean =>
  !changes.some(({ textChanges }) => textChanges.some(({ newText }) => holdsGenerated(newText)));

export function chainService(typescript: TypeScript, own: ts.LanguageService, views: Views): ts.LanguageService {
  const mapped = mappedService(typescript, own, views);

  function suggestions(path: string, position: number): Suggestions | undefined {
    const view = views.of(path);
    return view && suggestionsAt(view, position, views.read);
  }

  /** A name that has not begun is no part of the view, so it is completed in the file's own text. */
  const inViewOrText = <T>(ask: (service: ts.LanguageService) => T | undefined): T | undefined =>
    ask(mapped) ?? views.suspended(true, () => ask(own));

  function declarationAt(path: string, position: number): ts.DefinitionInfoAndBoundSpan | undefined {
    const view = views.of(path);
    const site = view && siteAt(view, position);
    const { span, column } = (site && !isJavaScript(site, position) && columnAt(site, position)) || {};
    if (!span || !column?.declaredAt) return undefined;
    const { memberVariableElement: kind, unknown: containerKind } = typescript.ScriptElementKind;
    const fileName = column.declaredAt.file.fileName.replaceAll("\\", "/");
    const definition = { fileName, textSpan: textSpanOf(column.declaredAt), name: column.name, kind };
    return { textSpan: textSpanOf(span), definitions: [{ ...definition, containerKind, containerName: "" }] };
  }

  return {
    ...mapped,
    ...columnRenaming(typescript, mapped, views),
    getSemanticDiagnostics(path) {
      const found = mapped.getSemanticDiagnostics(path);
      const view = views.of(path);
      if (!view) return found;
      return [
        ...found.filter((each) => !isAboutPrivateJson(view, each)),
        ...chainDiagnostics(view, [...found, ...mapped.getSyntacticDiagnostics(path)], typescript),
      ];
    },
    // It would answer for a part of the file first, by positions that are not mapped.
    ...{ getRegionSemanticDiagnostics: () => undefined },
    getCodeFixesAtPosition(path, start, end, codes, ...rest) {
      const view = codes.some((code) => CHAIN_CODES.includes(code)) ? views.of(path) : undefined;
      const others = codes.filter((code) => !CHAIN_CODES.includes(code));
      return [
        ...(view ? chainFixes(view, path, start, end) : []),
        ...mapped.getCodeFixesAtPosition(path, start, end, others, ...rest).filter(isFaithful),
      ];
    },
    getCombinedCodeFix(...args) {
      const fix = mapped.getCombinedCodeFix(...args);
      return isFaithful(fix) ? fix : { changes: [] };
    },
    getCompletionsAtPosition(path, position, ...rest) {
      const found = suggestions(path, position);
      if (!found) return mapped.getCompletionsAtPosition(path, position, ...rest);
      const trigger = rest[0]?.triggerCharacter;
      // Editors also ask after a space or `<`, where a list would only be in the way.
      if (trigger && !`."'`.includes(trigger)) return undefined;
      const scripts = found.withJavaScript
        ? inViewOrText((each) => each.getCompletionsAtPosition(path, position, ...rest))
        : undefined;
      const entries = [...entriesOf(found), ...(scripts?.entries ?? [])];
      const flags = { isGlobalCompletion: false, isMemberCompletion: false, isNewIdentifierLocation: true };
      return entries.length ? { ...flags, ...scripts, entries } : undefined;
    },
    getCompletionEntryDetails(path, position, name, format, source, ...rest) {
      const ask = (service: ts.LanguageService): ts.CompletionEntryDetails | undefined =>
        service.getCompletionEntryDetails(path, position, name, format, source, ...rest);
      const found = suggestions(path, position);
      if (!found) return ask(mapped);
      const suggestion = source ? undefined : found.groups.flat().find((each) => each.name === name);
      if (!suggestion) return inViewOrText(ask);
      const { kind, detail = name, summary } = suggestion;
      const parts = { displayParts: textParts(detail), documentation: textParts(summary) };
      return { name, kind: kind as ts.ScriptElementKind, kindModifiers: "", ...parts };
    },
    getQuickInfoAtPosition(path, position, ...rest) {
      const view = views.of(path);
      return (view && hoverAt(view, position)) ?? mapped.getQuickInfoAtPosition(path, position, ...rest);
    },
    getSignatureHelpItems(path, position, options) {
      const view = views.of(path);
      const help = view ? signatureAt(view, position) : "javascript";
      return help === "javascript" ? mapped.getSignatureHelpItems(path, position, options) : help;
    },
    getDefinitionAndBoundSpan: (path, position) =>
      declarationAt(path, position) ?? mapped.getDefinitionAndBoundSpan(path, position),
    getDefinitionAtPosition: (path, position, ...rest: []) =>
      declarationAt(path, position)?.definitions ?? mapped.getDefinitionAtPosition(path, position, ...rest),
  };
}
