// As the build of version 0.1.0 left it. Applications keep such code, from `tidychain emit`, while the runtime moves on.
import * as _tc from "tidychain/runtime";
import { date, integer, table, text } from "tidychain";
export const visits = table("visits", {
  id: integer().primaryKey().generated(),
  day: date(),
  note: text().nullable(),
});
export const add = (rows) => _tcChain1(rows);
export const save = (rows) => _tcChain2(rows);
export const among = (rows) => _tcChain3(rows);
var _tcCompiled1;
function _tcChain1(value1) {
  _tcCompiled1 ??= {
    at: "released.ts:4:30",
    fingerprint: "ZQEBdD",
    checks: [
      _tc.checkRows(
        [
          ["id", _tc.checkInteger, "default"],
          ["day", _tc.checkDate],
          ["note", _tc.orNull(_tc.checkText), null],
        ],
        true,
      ),
    ],
    columns: [],
    writes: true,
    decode: () => ({}),
    sql: {
      sqlite: {
        template: [
          'INSERT INTO "visits" (',
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ['"id"']],
                },
              ],
              ['"day"'],
              ['"note"'],
            ],
          },
          ")\nVALUES (",
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ["CAST(", 0, " AS INTEGER)"]],
                },
              ],
              [1],
              [2],
            ],
          },
          ")",
        ],
        choices: [3],
        placeholder: "?",
        finish: _tc.finishedSql,
        bulk: {
          ...{
            layout: "row",
            width: 3,
          },
          writer: _tc.bulkWriter,
        },
      },
      postgres: {
        template: [
          'INSERT INTO "visits" (',
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ['"id"']],
                },
              ],
              ['"day"'],
              ['"note"'],
            ],
          },
          ")\nSELECT ",
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ["UNNEST(", 0, "::bigint[])"]],
                },
              ],
              ["UNNEST(", 1, "::date[])"],
              ["UNNEST(", 2, "::text[])"],
            ],
          },
        ],
        choices: [3],
        placeholder: "${n}",
        finish: _tc.finishedSql,
        bulk: {
          ...{
            layout: "columns",
            width: 3,
            copy: {
              table: '"visits"',
              columns: ['"id"', '"day"', '"note"'],
            },
          },
          writer: _tc.bulkWriter,
        },
      },
      duckdb: {
        template: [
          'INSERT INTO "visits" (',
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ['"id"']],
                },
              ],
              ['"day"'],
              ['"note"'],
            ],
          },
          ")\nSELECT ",
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ["UNNEST(", 0, "::JSON::VARCHAR[])::BIGINT"]],
                },
              ],
              ["UNNEST(", 1, "::JSON::VARCHAR[])::DATE"],
              ["UNNEST(", 2, "::JSON::VARCHAR[])"],
            ],
          },
        ],
        choices: [3],
        placeholder: "${n}",
        finish: _tc.finishedSql,
        bulk: {
          ...{
            layout: "columns",
            width: 3,
            copy: {
              table: '"visits"',
              columns: ['"id"', '"day"', '"note"'],
            },
          },
          writer: _tc.bulkWriter,
        },
      },
    },
  };
  return {
    chain: _tcCompiled1,
    values: [_tcCompiled1.checks[0](value1, "`!!rows` at released.ts:4:51")],
  };
}
var _tcCompiled2;
function _tcChain2(value1) {
  _tcCompiled2 ??= {
    at: "released.ts:5:31",
    fingerprint: "pjiVrJ",
    checks: [
      _tc.checkRows(
        [
          ["id", _tc.checkInteger, "default"],
          ["day", _tc.checkDate],
          ["note", _tc.orNull(_tc.checkText), "default"],
        ],
        true,
      ),
    ],
    columns: [],
    writes: true,
    decode: () => ({}),
    sql: {
      sqlite: {
        template: [
          'INSERT INTO "visits" (',
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ['"id"']],
                },
              ],
              ['"day"'],
              [
                {
                  slot: 5,
                  options: [[], ['"note"']],
                },
              ],
            ],
          },
          ")\nVALUES (",
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ["CAST(", 0, " AS INTEGER)"]],
                },
              ],
              [1],
              [
                {
                  slot: 5,
                  options: [[], [2]],
                },
              ],
            ],
          },
          ")",
          {
            prefix: '\nON CONFLICT ("id") DO UPDATE SET ',
            separator: ", ",
            items: [
              ['"day" = EXCLUDED."day"'],
              [
                {
                  slot: 5,
                  options: [[], ['"note" = EXCLUDED."note"']],
                },
              ],
            ],
          },
        ],
        choices: [3, 5],
        placeholder: "?",
        finish: _tc.finishedSql,
        bulk: {
          ...{
            layout: "row",
            width: 3,
            key: [0],
          },
          writer: _tc.bulkWriter,
        },
      },
      postgres: {
        template: [
          'INSERT INTO "visits" (',
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ['"id"']],
                },
              ],
              ['"day"'],
              [
                {
                  slot: 5,
                  options: [[], ['"note"']],
                },
              ],
            ],
          },
          ")\nSELECT ",
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ["UNNEST(", 0, "::bigint[])"]],
                },
              ],
              ["UNNEST(", 1, "::date[])"],
              [
                {
                  slot: 5,
                  options: [[], ["UNNEST(", 2, "::text[])"]],
                },
              ],
            ],
          },
          {
            prefix: '\nON CONFLICT ("id") DO UPDATE SET ',
            separator: ", ",
            items: [
              ['"day" = EXCLUDED."day"'],
              [
                {
                  slot: 5,
                  options: [[], ['"note" = EXCLUDED."note"']],
                },
              ],
            ],
          },
        ],
        choices: [3, 5],
        placeholder: "${n}",
        finish: _tc.finishedSql,
        bulk: {
          ...{
            layout: "columns",
            width: 3,
            key: [0],
          },
          writer: _tc.bulkWriter,
        },
      },
      duckdb: {
        template: [
          'INSERT INTO "visits" (',
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ['"id"']],
                },
              ],
              ['"day"'],
              [
                {
                  slot: 5,
                  options: [[], ['"note"']],
                },
              ],
            ],
          },
          ")\nSELECT ",
          {
            prefix: "",
            separator: ", ",
            items: [
              [
                {
                  slot: 3,
                  options: [[], ["UNNEST(", 0, "::JSON::VARCHAR[])::BIGINT"]],
                },
              ],
              ["UNNEST(", 1, "::JSON::VARCHAR[])::DATE"],
              [
                {
                  slot: 5,
                  options: [[], ["UNNEST(", 2, "::JSON::VARCHAR[])"]],
                },
              ],
            ],
          },
          {
            prefix: '\nON CONFLICT ("id") DO UPDATE SET ',
            separator: ", ",
            items: [
              ['"day" = EXCLUDED."day"'],
              [
                {
                  slot: 5,
                  options: [[], ['"note" = EXCLUDED."note"']],
                },
              ],
            ],
          },
        ],
        choices: [3, 5],
        placeholder: "${n}",
        finish: _tc.finishedSql,
        bulk: {
          ...{
            layout: "columns",
            width: 3,
            key: [0],
          },
          writer: _tc.bulkWriter,
        },
      },
    },
  };
  return {
    chain: _tcCompiled2,
    values: [_tcCompiled2.checks[0](value1, "`!!rows` at released.ts:5:52")],
  };
}
var _tcCompiled3;
function _tcChain3(value1) {
  _tcCompiled3 ??= {
    at: "released.ts:6:32",
    fingerprint: "hxFbTC",
    checks: [_tc.checkRows([["id", _tc.checkInteger]], false)],
    columns: [
      ["id", "integer"],
      ["day", "date"],
      ["note", "text?"],
    ],
    decode: (cells) => ({
      id: _tc.readInteger(cells[0], "id"),
      day: _tc.readDate(cells[1], "day"),
      note: cells[2] === null ? null : _tc.readText(cells[2], "note"),
    }),
    sql: {
      sqlite: {
        text: 'WITH "step1" AS MATERIALIZED (\n  SELECT value ->> 0 AS "id" FROM JSONB_EACH(?)\n)\nSELECT "visits"."id", "visits"."day", "visits"."note"\nFROM "visits"\nWHERE "visits"."id" IN (\n  SELECT "step1"."id"\n  FROM "step1"\n)\nORDER BY "visits"."id"',
        slots: [0],
      },
      postgres: {
        text: 'WITH "step1" AS MATERIALIZED (\n  SELECT (cells ->> 0)::bigint AS "id" FROM JSON_ARRAY_ELEMENTS($1::text::json) AS cells\n)\nSELECT "visits"."id", "visits"."day", "visits"."note"\nFROM "visits"\nWHERE EXISTS (\n  SELECT 1\n  FROM "step1"\n  WHERE "visits"."id" = "step1"."id"\n)\nORDER BY "visits"."id"',
        slots: [0],
      },
      duckdb: {
        text: 'WITH "step1" AS MATERIALIZED (\n  SELECT cells[1]::BIGINT AS "id" FROM (SELECT UNNEST($1::JSON::VARCHAR[][]) AS cells)\n)\nSELECT "visits"."id", "visits"."day", "visits"."note"\nFROM "visits"\nWHERE EXISTS (\n  SELECT 1\n  FROM "step1"\n  WHERE "visits"."id" = "step1"."id"\n)\nORDER BY "visits"."id"',
        slots: [0],
      },
    },
  };
  return {
    chain: _tcCompiled3,
    values: [_tcCompiled3.checks[0](value1, "`!!rows` at released.ts:6:62")],
  };
}
