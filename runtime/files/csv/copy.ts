// The careful reader. It checks each declared cell of a CSV that is not clean, and writes a clean copy of them.
import type { FileSpec } from "../../contract/files.js";
import type { TextFile } from "../decode.js";
import type { Copier } from "../scratch.js";
import { refuseFile, shown } from "../spec.js";
import { cellReader, conventionsOf, describeMisfit } from "./cells.js";
import { type Doubt, Misfit } from "./convention.js";
import type { Layout } from "./layout.js";
import { rowsOf } from "./rows.js";

const DEFAULT_LINE_BYTES = 2 ** 21;

export interface Copy {
  readonly path: string;
  /** What DuckDB has to be told about it. */
  readonly settings: string;
}

function describeDoubt({ cell, column, meanings }: Doubt, option: string): string {
  const choices = meanings.map(([choice, value]) => `{ $${option}: "${choice}" } for ${value}`).join(", or ");
  return `The column ${shown(column)} holds ${shown(cell)}, which is ambiguous, and nothing else in the file decides it. Set ${choices}.`;
}

function settingsFor(longestLine: number, hasLineBreaksInCells: boolean): string {
  // In steps, so that copies seldom differ in it.
  const lineBytes = Math.max(DEFAULT_LINE_BYTES, 2 ** Math.ceil(Math.log2(longestLine + 100)));
  // DuckDB's own choice of buffer is sixteen lines.
  const buffer = lineBytes > DEFAULT_LINE_BYTES ? `, buffer_size = ${2 * lineBytes}` : "";
  // A thread that starts in the middle of the file cannot tell a line break in a cell from the end of a row.
  return `header = false, new_line = '\\n', max_line_size = ${lineBytes}${buffer}, parallel = ${!hasLineBreaksInCells}`;
}

/** The copy has no header. A row is a 0, so that it is never an empty line, and then the declared columns in order. */
export async function cleanCopy(file: TextFile, layout: Layout, spec: FileSpec, copier: Copier): Promise<Copy> {
  const { columns } = spec;
  const conventions = conventionsOf(spec, layout.delimiter);
  const readers = columns.map((column) => cellReader(column, conventions, spec));
  let [longestLine, hasLineBreaksInCells] = [0, false];

  function lineOf(cells: readonly string[], line: number): string {
    let text = "0";
    for (let index = 0; index < readers.length; index++) {
      const cell = cells[layout.positions[index]!] ?? "";
      try {
        const value = readers[index]!(cell, line) ?? "";
        const needsQuotes = /[",\r\n]|^ | $/.test(value);
        hasLineBreaksInCells ||= needsQuotes && /[\r\n]/.test(value);
        text += needsQuotes ? `,"${value.replaceAll('"', '""')}"` : `,${value}`;
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        refuseFile(file.path, describeMisfit(cell, columns[index]!, error.message), line);
      }
    }
    // A character takes at most three bytes, so most lines need no measuring.
    if (text.length * 3 > longestLine) longestLine = Math.max(longestLine, Buffer.byteLength(text));
    return `${text}\n`;
  }

  async function* pieces(): AsyncGenerator<string> {
    for await (const rows of rowsOf(file, layout, spec)) {
      yield rows.map(({ cells, line }) => lineOf(cells, line)).join("");
    }
  }

  await copier.write(pieces());
  const all = [conventions.decimal, conventions.dateOrder];
  const waited = all.some((convention) => convention.waited);
  for (const convention of all) {
    const doubt = convention.settle();
    if (doubt) refuseFile(file.path, describeDoubt(doubt, convention.option), doubt.line);
  }
  if (waited) await copier.write(pieces());
  const settings = settingsFor(longestLine, hasLineBreaksInCells);
  return { path: copier.keep(settings), settings };
}
