// The careful reader. It checks each declared cell of a CSV that is not clean, and writes a clean copy of them.
import type { TextFile } from "../decode.js";
import type { Save } from "../scratch.js";
import { type FileSpec, refuseFile, shown } from "../spec.js";
import { cellReader, conventionsOf, describeMisfit } from "./cells.js";
import { type Doubt, Misfit } from "./convention.js";
import type { Layout } from "./layout.js";
import { rowsOf } from "./rows.js";

export interface Copy {
  readonly path: string;
  readonly longestLine: number;
  readonly hasLineBreaksInCells: boolean;
}

function describeDoubt({ cell, column, meanings }: Doubt, option: string): string {
  const choices = meanings.map(([choice, value]) => `{ $${option}: "${choice}" } for ${value}`).join(", or ");
  return `The column ${shown(column)} holds ${shown(cell)}, which is ambiguous, and nothing else in the file decides it. Set ${choices}.`;
}

/** The copy has no header. A row is a 0, so that it is never an empty line, and then the declared columns in order. */
export async function cleanCopy(file: TextFile, layout: Layout, spec: FileSpec, save: Save): Promise<Copy> {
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
    longestLine = Math.max(longestLine, text.length);
    return `${text}\n`;
  }

  async function* pieces(): AsyncGenerator<string> {
    for await (const rows of rowsOf(file, layout, spec)) {
      yield rows.map(({ cells, line }) => lineOf(cells, line)).join("");
    }
  }

  const path = await save(pieces());
  const all = [conventions.decimal, conventions.dateOrder];
  const waited = all.some((convention) => convention.waited);
  for (const convention of all) {
    const doubt = convention.settle();
    if (doubt) refuseFile(file.path, describeDoubt(doubt, convention.option), doubt.line);
  }
  if (waited) await save(pieces());
  return { path, longestLine, hasLineBreaksInCells };
}
