// Translates the positions in requests and answers between a file's text and its view.
import { type CodeMapping, createLanguage, type LanguagePlugin } from "@volar/language-core";
import { createProxyLanguageService } from "@volar/typescript";
import type { ts } from "../../typescript.js";
import type { View } from "../../typing/view.js";
import type { TypeScript, Views } from "./views.js";

const EVERY_FEATURE = { verification: true, completion: true, semantic: true, navigation: true, structure: true };

/** They need only a file's syntax, so they are answered from its own text. */
const SYNTACTIC = [
  "commentSelection",
  "getBraceMatchingAtPosition",
  "getBreakpointStatementAtPosition",
  "getDocCommentTemplateAtPosition",
  "getEncodedSyntacticClassifications",
  "getFormattingEditsAfterKeystroke",
  "getFormattingEditsForDocument",
  "getFormattingEditsForRange",
  "getIndentationAtPosition",
  "getJsxClosingTagAtPosition",
  "getLinkedEditingRangeAtPosition",
  "getNameOrDottedNameSpan",
  "getNavigationBarItems",
  "getNavigationTree",
  "getOutliningSpans",
  "getSmartSelectionRange",
  "getSpanOfEnclosingComment",
  "getSyntacticClassifications",
  "isValidBraceCompletionAtPosition",
  "toggleLineComment",
  "toggleMultilineComment",
  "uncommentSelection",
];

/** They move or quote code, and would put a view's text into the user's files. */
const TEXTUAL = [
  "getEditsForRefactor",
  "getMoveToRefactoringFileSuggestions",
  "getPasteEdits",
  "getTodoComments",
  "mapCode",
];

function mappingsOf({ mapped }: View): CodeMapping[] {
  const copies = mapped.copies.map(({ source, generated, length }) => ({
    sourceOffsets: [source],
    generatedOffsets: [generated],
    lengths: [length],
    data: EVERY_FEATURE,
  }));
  // An error about a chain as a whole starts and ends in generated text, outside its brackets or within them.
  const ends = mapped.replacements.map(({ source, generated }) => ({
    sourceOffsets: [source.start, source.start, source.end, source.end],
    generatedOffsets: [generated.start, generated.start + 1, generated.end - 1, generated.end],
    lengths: [0, 0, 0, 0],
    data: { verification: true },
  }));
  return [...copies, ...ends];
}

export function mappedService(typescript: TypeScript, service: ts.LanguageService, views: Views): ts.LanguageService {
  const synced = new Map<string, View | undefined>();
  const { fromString } = typescript.ScriptSnapshot;
  const plugin: LanguagePlugin<string> = {
    getLanguageId: () => "typescript",
    createVirtualCode(path, languageId) {
      const view = synced.get(path)!;
      return { id: "view", languageId, snapshot: fromString(view.mapped.text), mappings: mappingsOf(view) };
    },
    typescript: {
      extraFileExtensions: [],
      getServiceScript: (code) => ({ code, extension: ".ts", scriptKind: typescript.ScriptKind.TS }),
    },
  };
  const language = createLanguage<string>([plugin], new Map(), (path) => {
    const view = views.of(path);
    if (synced.get(path) === view) return;
    synced.set(path, view);
    if (view) language.scripts.set(path, fromString(view.mapped.source));
    else language.scripts.delete(path);
  });
  const { proxy, initialize } = createProxyLanguageService(service as never);
  initialize(language);

  const methods = service as unknown as Record<string, (...args: unknown[]) => unknown>;
  const mapped = { ...proxy } as unknown as typeof methods;
  for (const name of [...SYNTACTIC, ...TEXTUAL].filter((each) => each in service)) {
    mapped[name] = (...args) => views.suspended(TEXTUAL.includes(name), () => methods[name]!(...args));
  }
  // It is asked at every copy, which is too often to build a program for, and only says whether a paste is worth a look.
  mapped.preparePasteEditsForFile = (path, ...args) =>
    views.of(path as string) !== undefined || methods.preparePasteEditsForFile!(path, ...args);
  return mapped as unknown as ts.LanguageService;
}
