// As the build of version 0.1.0 left it, without its types.
import * as _tc from "tidychain/runtime";
export const named = (path) => _tcChain1(path);
var _tcCompiled1;
function _tcChain1(value1) {
  _tcCompiled1 ??= {
    at: "files.ts:3:32",
    fingerprint: "MZL62b",
    columns: [
      ["n", "integer"],
      ["it's", "text"],
    ],
    decode: (cells) => ({
      n: _tc.readInteger(cells[0], "n"),
      "it's": _tc.readText(cells[1], "it's"),
    }),
    sql: {
      duckdb: {
        text: 'WITH "step1" AS (\n  SELECT "n", "it\'s"\n  FROM TIDYCHAIN_FILE($1, \'{"columns":[{"name":"n","type":"integer"},{"name":"it\'\'s","type":"text"}]}\')\n)\nSELECT "n", "it\'s"\nFROM "step1"\nORDER BY "n"',
        slots: [0],
        functions: [_tc.fileReader],
      },
    },
  };
  return {
    chain: _tcCompiled1,
    values: [_tc.checkText(value1, "`!!path` at files.ts:3:43")],
  };
}
