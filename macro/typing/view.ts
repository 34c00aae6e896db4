// A file as the type checker must see it. Each chain is the JavaScript in it, checked against what its place needs,
// under an assertion of its row type. The view is never run.
import { contains, type Span } from "../diagnostics/diagnostic.js";
import { type Branch, branchesOf, keptOf } from "../emit/inputs.js";
import { MACRO_MODULE, RUNTIME_MODULE } from "../read/macro-uses.js";
import { type ReadFile, spanOf } from "../read/project.js";
import { ts } from "../typescript.js";
import { inputTypes } from "./inputs.js";
import { typesCarriedBy } from "./json.js";
import type { MappedText } from "./mapped-text.js";
import { type Mention, typesIn, variablesIn } from "./mentions.js";
import { resultType, type Site, survey, type Survey } from "./site.js";
import type { Vocabulary } from "./spell.js";
import { ViewWriter } from "./view-writer.js";

export interface View extends Survey {
  readonly mapped: MappedText;
}

export interface ViewOptions extends Pick<Vocabulary, "namesJson"> {
  readonly readFile?: ReadFile;
}

const RUNTIME = `import("${RUNTIME_MODULE}")`;

/** Whether it is evaluated where it stands, and so may `await`. The build alone reads the other mentions. */
const isEvaluated = (mention: Mention): boolean =>
  mention.kind === "value" ||
  (mention.kind === "declared" && mention.declared.kind === "chain" && mention.syntax.kind === "call");

/** Writes `chain(() => [names], values`, for the mentions outside `taken`. The function lets them be declared later. */
function writeHead(writer: ViewWriter, site: Site, taken: readonly Span[]): void {
  const mentions = site.mentions.filter(({ syntax }) => !taken.some((span) => contains(span, spanOf(syntax.node))));
  const item = (span: Span, before = ""): void => {
    writer.write(before);
    writer.copy(span.start, span.end);
    writer.write(", ");
  };
  item(spanOf(site.node.expression), "[");
  // The 0 keeps an empty list from being an implicit `any[]`.
  writer.write("() => [0, ");
  for (const { kind, syntax } of mentions.filter((each) => !isEvaluated(each))) {
    if (kind !== "columns") item(spanOf(syntax.node));
    else {
      for (const variable of variablesIn(syntax.node)) item(spanOf(variable));
      for (const type of writer.isJavaScript ? [] : typesIn(syntax.node)) item(type, "null as unknown as ");
    }
  }
  for (const inner of writer.survey.sites) {
    const isPart =
      inner !== site && contains(site.span, inner.span) && !taken.some((span) => contains(span, inner.span));
    if (isPart) item(spanOf(inner.node.expression));
  }
  // In a chain with errors any name may be meant as a variable, and calling that unused would be a second error.
  if (site.macro === "chain" && site.report?.failed !== false) {
    writer.write([...new Set(variablesIn(site.node).map(({ text }) => text))].join(", "));
  }
  writer.write("]");
  for (const { syntax } of mentions.filter(isEvaluated)) {
    writer.write(", ");
    writer.keep(keptOf(syntax));
  }
}

function writeChain(writer: ViewWriter, site: Site, namesJson?: boolean): void {
  const vocabulary: Vocabulary = { runtime: RUNTIME, json: (type) => site.json(type, RUNTIME).text, namesJson };
  const slots = site.report?.parameters.slots ?? [];
  const typeOf = inputTypes(slots, vocabulary);
  const branches = branchesOf(slots);
  const spansOf = ({ kept, inner }: Branch): Span[] => [kept.span, ...inner.flatMap(spansOf)];
  let reached = site.span.start;

  // Each value has a call of its own, as the checker reports only the first bad argument of a call.
  function writeBranch({ input, kept, inner }: Branch): void {
    writer.write(", ");
    writer.skip(reached, kept.span.start);
    reached = kept.span.end;
    if (!inner.length) writer.assert(`(...value: [${typeOf(input)}]) => unknown`);
    writer.write("(");
    writer.keep(kept);
    writer.write(")");
    if (!inner.length) return;
    writer.write(" && [0");
    inner.forEach(writeBranch);
    writer.write("]");
  }

  writer.assert(resultType(site, vocabulary), () => {
    writeHead(writer, site, branches.flatMap(spansOf));
    branches.forEach(writeBranch);
    writer.skip(reached, site.span.end);
    writer.write("]");
  });
}

/** As in the build, a definition is a list of functions. The chains that use it check what they return. */
function writeDefinition(writer: ViewWriter, site: Site): void {
  const captures = site.captures.map((capture) => keptOf(capture));
  writer.assert("<Parts extends unknown[]>(head: unknown, ...parts: Parts) => Parts");
  writer.write("(");
  writeHead(
    writer,
    site,
    captures.map(({ span }) => span),
  );
  writer.write("]");
  let reached = site.span.start;
  for (const capture of captures) {
    writer.write(", ");
    writer.skip(reached, capture.span.start);
    reached = capture.span.end;
    writer.write("() => (");
    writer.keep(capture);
    writer.write(")");
  }
  for (const { node } of site.carried) writer.write(`, () => ${node.getText()}`);
  for (const type of writer.isJavaScript ? [] : typesCarriedBy(site.node)) {
    writer.write(`, () => null as unknown as ${type.getText()}`);
  }
  writer.skip(reached, site.span.end);
  writer.write(")");
}

function writeSite(writer: ViewWriter, site: Site, { namesJson }: ViewOptions): void {
  // A bracket at the start of a statement would continue the line before.
  if (ts.findAncestor(site.node, ts.isExpressionStatement)?.getStart() === site.span.start) writer.write("void ");
  if (site.macro === "chain") writeChain(writer, site, namesJson);
  else writeDefinition(writer, site);
}

/** Whether some text holds what a view has in the place of a chain or a definition. */
export const holdsGenerated = (text: string): boolean => /,\s*\(\) => \[\s*0,/.test(text);

/** Whether the file may hold chains. It is cheap, so hosts ask it of every file. */
export const mayHoldChains = (path: string, text: string): boolean =>
  /\.([cm]?[jt]sx?|chain)$/.test(path) && !/\.d\.([cm]?ts|\w+\.ts)$/.test(path) && text.includes(MACRO_MODULE);

export function viewOf(path: string, text: string, options: ViewOptions = {}): View {
  const surveyed = survey(path, text, options.readFile);
  const writer = new ViewWriter(surveyed, (self, site) => writeSite(self, site, options));
  writer.keep({ span: { file: surveyed.file, start: 0, end: text.length }, without: [] });
  return { ...surveyed, mapped: writer };
}
