import { strToU8, zipSync } from "fflate";

const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';

/** A cell that holds a count of days, and is formatted as a date and time. */
export const serial = (days) => ({ attributes: 's="1"', content: `<v>${days}</v>` });

function cellOf(value) {
  if (typeof value === "number") return { attributes: "", content: `<v>${value}</v>` };
  if (typeof value === "boolean") return { attributes: 't="b"', content: `<v>${Number(value)}</v>` };
  if (typeof value === "string") return { attributes: 't="inlineStr"', content: `<is><t>${value}</t></is>` };
  return value;
}

function sheetOf(rows) {
  const lines = rows.map((row, index) => {
    const cells = row.map((value, position) => {
      if (value === null) return "";
      const { attributes, content, at = `${"ABCDEFGHIJ"[position]}${index + 1}` } = cellOf(value);
      return `<c r="${at}" ${attributes}>${content}</c>`;
    });
    return `<row r="${index + 1}">${cells.join("")}</row>`;
  });
  return `<worksheet ${MAIN}><sheetData>${lines.join("")}</sheetData></worksheet>`;
}

/** The bytes of an .xlsx file. `sheets` has each one's rows by its name; a cell may be `{ attributes, content }`. */
export function workbook(sheets, { date1904 = false } = {}) {
  const names = Object.keys(sheets);
  const listed = names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`);
  const related = names.map(
    (_, i) => `<Relationship Id="r${i}" Type="${RELATIONS}/worksheet" Target="worksheets/${i}.xml"/>`,
  );
  const parts = {
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATIONS}"><workbookPr date1904="${Number(date1904)}"/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${related.join("")}<Relationship Id="s" Type="${RELATIONS}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet ${MAIN}><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(names.map((name, i) => [`xl/worksheets/${i}.xml`, sheetOf(sheets[name])])),
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))));
}
