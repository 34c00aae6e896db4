// The index at the end of docs/dplyr.md, from the table that the build takes its hints from.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const require = createRequire(import.meta.url);
const { R_SECTIONS } = require("../dist/cjs/macro/resolve/r-names/index.js");
const { isSentence } = require("../dist/cjs/macro/resolve/hints.js");

export const DPLYR_PAGE = join(import.meta.dirname, "../docs/dplyr.md");

const listed = (names) =>
  names
    .split(/\s+/)
    .map((name) => `\`${name}\``)
    .join(", ");

function section({ title, same, others }) {
  const rows = Object.entries(others).map(([names, ours]) => {
    const cell = isSentence(ours) ? ours.replace(/^Write (`[^`]*`)\.$/, "$1") : listed(ours);
    return `| ${listed(names)} | ${cell.replaceAll("|", "\\|")} |`;
  });
  const table = ["| R | tidychain |", "|---|---|", ...rows].join("\n");
  return [`### ${title}`, ...(same ? [`The same, in camel case: ${listed(same)}.`] : []), table].join("\n\n");
}

/** The page, with all from its first section of the index on written anew. */
export function dplyrPage() {
  const [written] = readFileSync(DPLYR_PAGE, "utf8").split("\n### ");
  return `${written}\n${R_SECTIONS.map(section).join("\n\n")}\n`;
}
