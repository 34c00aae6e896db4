import { assertionAround } from "../../contract/mysql.js";
import { quoteText } from "../storage.js";

export const quote = (name: string): string => `\`${name.replaceAll("`", "``")}\``;

export const literal = (text: string): string => quoteText(text.replaceAll("\\", "\\\\"));

/** True if the condition is, and otherwise the statement fails with this error. */
export const asserting = (condition: string, code: string, message: string): string =>
  assertionAround(code, message).join(`(${condition})`);
