import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./app.js";

/** The fenced blocks of a page. `follows` is set if nothing but space lies between a block and the one before. */
export function blocksOf(page) {
  const text = readFileSync(join(ROOT, page), "utf8");
  let end = -1;
  return [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)].map(({ 0: whole, 1: language, 2: code, index }) => {
    const follows = end >= 0 && !text.slice(end, index).trim();
    end = index + whole.length;
    return { language, code, follows, file: /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1] };
  });
}
