// What the runtime has to know of a statement. Spellings, rewrites and raw SQL can each bring these in, so they are
// found in the finished text.
import type { Feature } from "../../../runtime/contract/statement.js";
import type { Note } from "../../sql/text.js";

const SIGNS: readonly (readonly [Feature, RegExp])[] = [
  ["subquery", /.\bSELECT\b/s],
  // On failing, these give null or a part of their result, with only a warning.
  ["warning", /CONCAT\(|REPEAT\(|REPLACE\(|REGEXP|INTERVAL|AS DECIMAL/i],
];

export const factsOf = (sql: string): Note => ({
  features: SIGNS.flatMap(([feature, sign]) => (sign.test(sql) ? [feature] : [])),
});
