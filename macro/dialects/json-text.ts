// Makes lists and objects by joining texts, for an engine whose own JSON functions would round or reorder.
import type { Operand, Spelling } from "../sql/dialect.js";
import { fn, type Sql } from "../sql/text.js";
import { entriesOf } from "./standard.js";

/** `member` gives the JSON of a value, also of null. `quote` makes a literal. */
export function jsonTextMakers(
  member: (value: Operand) => Sql,
  quote: (text: string) => Sql,
): Record<"makeList" | "makeStruct", Spelling> {
  return {
    makeList: (...items) =>
      fn("CONCAT", ...items.flatMap((item, i) => [quote(i ? "," : "["), member(item)]), quote("]")),
    makeStruct(...args) {
      const entries = entriesOf(args).flatMap(([name, value], i) => [
        quote(`${i ? "," : "{"}${JSON.stringify(name)}:`),
        member(value),
      ]);
      return fn("CONCAT", ...entries, quote("}"));
    },
  };
}
