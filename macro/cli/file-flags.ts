// The flags with which `pull`, `query` and `repl` take the options of `file`.
import type { FileOptions } from "../../runtime/contract/files.js";
import { suggest } from "../diagnostics/suggest.js";
import { FILE_OPTION_RULES } from "../resolve/file-source.js";
import { UsageError } from "./usage.js";

export const FILE_FLAGS = {
  sheet: { type: "string" },
  set: { type: "string", multiple: true },
} as const;

export const FILE_FLAGS_HELP = `\
      --sheet NAME       The sheet of a workbook, by its name. The default is the first
      --set NAME=VALUE   An option of file(), such as dateOrder=dmy or footer=1; may be repeated`;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export function fileOptionsOf(flags: { sheet?: string; set?: string[] }): FileOptions {
  const options: Record<string, unknown> = flags.sheet === undefined ? {} : { sheet: flags.sheet };
  for (const setting of flags.set ?? []) {
    const [, name = "", text = ""] = /^\$?(\w+)=(.*)$/s.exec(setting) ?? [];
    if (!name) throw new UsageError("--set takes a name and a value, as in --set dateOrder=dmy.");
    if (!Object.hasOwn(FILE_OPTION_RULES, name)) {
      const { hint } = suggest(name, Object.keys(FILE_OPTION_RULES), "options");
      throw new UsageError(`A file has no option '${name}'. ${hint}`);
    }
    const { accepts, wanted } = FILE_OPTION_RULES[name as keyof FileOptions];
    const value = [parsed(text), text].find(accepts);
    if (value === undefined) throw new UsageError(`${name} must be ${wanted}.`);
    options[name] = name === "null" ? [options.null ?? [], value].flat() : value;
  }
  return options;
}
