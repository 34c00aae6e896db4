// Rename and find references for columns. TypeScript finds a column's uses outside chains, and this adds the rest.
import { resolve } from "node:path";
import { type Span, textOf } from "../../diagnostics/diagnostic.js";
import type { ts } from "../../typescript.js";
import { type ColumnName, columnNamesIn, placeOf } from "./column-names.js";
import { holds, textSpanOf } from "./cursor.js";
import type { TypeScript, Views } from "./views.js";

type Requests = Pick<ts.LanguageService, "getRenameInfo" | "findRenameLocations" | "findReferences">;

const locationOf = (span: Span): ts.DocumentSpan => ({
  fileName: span.file.fileName.replaceAll("\\", "/"),
  textSpan: textSpanOf(span),
});

const placeOfLocation = ({ fileName, textSpan }: ts.DocumentSpan): string => `${resolve(fileName)}:${textSpan.start}`;

export function columnRenaming(typescript: TypeScript, service: ts.LanguageService, views: Views): Requests {
  /** A definition's columns are known only from the chains that use it, which may be in any file. */
  const allNames = (): ColumnName[] => columnNamesIn(views.all(service));

  const nameAt = (names: readonly ColumnName[], path: string, position: number): ColumnName | undefined =>
    names.find(({ span }) => span.file.fileName === resolve(path) && holds(span, position));

  /** Asks TypeScript at the declaration if the position is a column's. Then finds the names that it does not know. */
  function search<Answer>(
    path: string,
    position: number,
    ask: (path: string, position: number) => Answer,
    locationsIn: (answer: Answer) => readonly ts.DocumentSpan[],
  ): { answer: Answer; inChains: ts.DocumentSpan[]; origin?: Span } {
    const names = allNames();
    const origin = nameAt(names, path, position)?.origin;
    const answer = origin ? ask(locationOf(origin).fileName, origin.start) : ask(path, position);
    const found = new Set(locationsIn(answer).map(placeOfLocation));
    const origins = new Set([...found, origin && placeOf(origin)]);
    const uses = names.filter((each) => origins.has(placeOf(each.origin))).map(({ span }) => span);
    const spans = new Map([...(origin ? [origin] : []), ...uses].map((span) => [placeOf(span), span]));
    const inChains = [...spans].flatMap(([place, span]) => (found.has(place) ? [] : [locationOf(span)]));
    return { answer, inChains, origin };
  }

  const { memberVariableElement: kind, unknown: containerKind } = typescript.ScriptElementKind;
  return {
    getRenameInfo(path, position, ...rest: [ts.UserPreferences?]) {
      const { span, origin } = nameAt(allNames(), path, position) ?? {};
      if (!span || /[\\/]node_modules[\\/]/.test(origin!.file.fileName)) {
        return service.getRenameInfo(path, position, ...rest);
      }
      const name = textOf(span);
      const triggerSpan = textSpanOf(span);
      return { canRename: true, kind, kindModifiers: "", displayName: name, fullDisplayName: name, triggerSpan };
    },
    findRenameLocations(path, position, inStrings, inComments, preferences) {
      const ask = (file: string, at: number): readonly ts.RenameLocation[] | undefined =>
        service.findRenameLocations(file, at, inStrings, inComments, preferences as ts.UserPreferences);
      const { answer, inChains } = search(path, position, ask, (locations) => locations ?? []);
      return inChains.length ? [...(answer ?? []), ...inChains] : answer;
    },
    findReferences(path, position) {
      const { answer, inChains, origin } = search(
        path,
        position,
        (file, at) => service.findReferences(file, at),
        (symbols) => symbols?.flatMap(({ references }) => references) ?? [],
      );
      const added = inChains.map((location) => ({ ...location, isWriteAccess: false }));
      const [first, ...others] = answer ?? [];
      if (first) return [{ ...first, references: [...first.references, ...added] }, ...others];
      if (!origin) return answer;
      const definition = { ...locationOf(origin), name: textOf(origin), kind, containerKind, containerName: "" };
      return [{ definition: { ...definition, displayParts: [] }, references: added }];
    },
  };
}
