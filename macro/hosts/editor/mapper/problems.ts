// A chain's errors and warnings, in the ways that TypeScript 7 leaves to a mapper.
import { dirname } from "node:path";
import { contains, textOf } from "../../../diagnostics/diagnostic.js";
import { locationOf } from "../../../diagnostics/render.js";
import { quoted } from "../../../emit/javascript.js";
import { CHAIN_ERROR_CODE, type ChainProblem, problemsOf } from "../../../typing/problems.js";
import type { Site, Survey } from "../../../typing/site.js";
import { columnNamesIn } from "../column-names.js";
import { type Appendix, docComment } from "./appendix.js";
import { isPlainlyTyped, type LiveTable, savedNames, tableDeclaring } from "./live-tables.js";
import { FEATURES } from "./protocol.js";

export interface MapperDiagnostic {
  readonly messageText: string;
  readonly start: number;
  readonly length: number;
  readonly code: number;
}

type TablesBySite = ReadonlyMap<Site, readonly LiveTable[]>;

function diagnosticOf({ span, code, message, related: [cause] }: ChainProblem): MapperDiagnostic {
  // The protocol has no related places.
  const isElsewhere = cause && cause.span.file !== span.file;
  const place = isElsewhere ? ` (${locationOf(cause.span, dirname(span.file.fileName), true)})` : "";
  return { messageText: message + place, start: span.start, length: span.end - span.start, code };
}

/** A mapper's own diagnostics are all errors, which stop `tsc`. The use of something deprecated is only a hint. */
function writeWarning(appendix: Appendix, { span, message }: ChainProblem): void {
  const key = quoted(`${message} As written, this`);
  const holder = appendix.variable(`{ ${docComment("tidychain", "@deprecated ")}${key}: 0 }`);
  appendix.write(`${holder}[`, { span, features: FEATURES.none, as: key }, "]");
}

/** For a column that the saved schema lacks, which an unsaved edit may have added. Tells whether it is such a one. */
function writeUnlessAdded(appendix: Appendix, { span, code, message }: ChainProblem, tables: TablesBySite): boolean {
  const name = textOf(span);
  if (!message.startsWith(`There is no column \`${name}\`.`)) return false;
  const own = [...tables].flatMap(([site, each]) => (contains(site.span, span) ? each : []));
  const candidates = own.filter((table) => isPlainlyTyped(table) && !savedNames(table).includes(name));
  if (!candidates.length) return false;
  const keys = candidates.map(({ columns }) => `keyof typeof ${columns}`).join(" | ");
  appendix.errorUnless(
    `string extends ${keys} ? false : ${quoted(name)} extends ${keys} ? true : false`,
    span,
    code,
    message,
  );
  return true;
}

/** For the columns that the saved schema has, which an unsaved edit may have removed. */
function writeIfRemoved(appendix: Appendix, survey: Survey, tables: readonly LiveTable[]): void {
  const plain = tables.filter(isPlainlyTyped);
  for (const { span, origin } of columnNamesIn([survey])) {
    const table = span.file === survey.file ? tableDeclaring(plain, origin) : undefined;
    if (!table) continue;
    const name = textOf(span);
    const message = `There is no column \`${name}\` after the unsaved edit of its table.`;
    appendix.errorUnless(
      `${quoted(name)} extends keyof typeof ${table.columns} ? true : false`,
      span,
      CHAIN_ERROR_CODE,
      message,
    );
  }
}

/** Writes those problems that the checker is to report, and returns the others. */
export function writeProblems(appendix: Appendix, survey: Survey, tables: TablesBySite): MapperDiagnostic[] {
  const diagnostics: MapperDiagnostic[] = [];
  for (const problem of problemsOf(survey)) {
    if (problem.code !== CHAIN_ERROR_CODE) writeWarning(appendix, problem);
    else if (!writeUnlessAdded(appendix, problem, tables)) diagnostics.push(diagnosticOf(problem));
  }
  writeIfRemoved(appendix, survey, [...tables.values()].flat());
  return diagnostics;
}
