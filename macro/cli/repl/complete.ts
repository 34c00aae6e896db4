// What Tab offers. Within a chain it is what an editor would; nothing is run to find out.
import { suggestionsAt } from "../../hosts/editor/completions.js";
import { survey } from "../../typing/site.js";
import { ts } from "../../typescript.js";
import type { Session } from "../session/session.js";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** The brackets that `text` leaves open, closed. */
function closersOf(text: string): string {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, ts.LanguageVariant.Standard, text);
  const open: string[] = [];
  while (scanner.scan() !== ts.SyntaxKind.EndOfFileToken) {
    const token = scanner.getTokenText();
    if (Object.hasOwn(CLOSERS, token)) open.unshift(CLOSERS[token]!);
    else if (token === open[0]) open.shift();
  }
  return open.join("");
}

function membersOf(value: unknown): string[] {
  if (value === null || value === undefined || value === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(value), ...membersOf(Object.getPrototypeOf(value))];
}

function namesOfJavaScript(session: Session, text: string): string[] {
  const owner = /([\w$]+)\.[\w$]*$/.exec(text)?.[1];
  if (!owner) return [...session.names, ...Object.getOwnPropertyNames(globalThis)];
  return membersOf(Reflect.get(globalThis, owner)).filter((name) => name !== "constructor");
}

/** The words that can finish the last one of `text`, and that word. */
export function complete(session: Session, text: string): [completions: string[], begun: string] {
  const [begun] = /[\p{ID_Continue}$]*$/u.exec(text)!;
  const draft = session.draft(text + closersOf(text));
  const view = survey(draft.path, draft.text, draft.readFile);
  const found = suggestionsAt(view, draft.offset + text.length, draft.readFile);
  const ofChain = found?.groups.flat().map(({ name, text: spelling = name }) => spelling) ?? [];
  const ofJavaScript = !found || found.withJavaScript ? namesOfJavaScript(session, text) : [];
  return [[...new Set([...ofChain, ...ofJavaScript])].filter((word) => word.startsWith(begun)), begun];
}
