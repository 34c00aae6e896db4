import { plainText } from "../contract/plot-settings.js";

/** A value as an expression of Vega's. JSON is one, but for two characters that end a line there. */
export const expressionOf = (value: unknown): string =>
  JSON.stringify(value, (_, each: unknown) => (typeof each === "string" ? plainText(each) : each)).replace(
    /[\u2028\u2029]/g,
    " ",
  );

/** As `expressionOf`, for a list whose texts must stay exactly what they are. */
export function exactList(values: readonly unknown[]): string {
  const items = values.map((value) => {
    if (typeof value !== "string") return JSON.stringify(value);
    const isSafe = plainText(value) === value && !/[\u2028\u2029]/.test(value);
    const escaped = JSON.stringify(` ${value}`)
      .replace(/\u2028/g, "\\u2028")
      .replace(/\u2029/g, "\\u2029");
    return isSafe ? JSON.stringify(value) : `substring(${escaped}, 1)`;
  });
  return `[${items.join(", ")}]`;
}
