// As the build of version 0.1.0 left it, without its types.
import * as _tc from "tidychain/runtime";
import {
  bigint,
  boolean,
  bytes,
  date,
  decimal,
  enumOf,
  integer,
  json,
  real,
  table,
  text,
  timestamp,
  uuid,
} from "tidychain";
export const kinds = table("kinds", {
  id: integer().primaryKey().generated(),
  name: text(),
  key: uuid(),
  big: bigint(),
  share: real(),
  price: decimal(12, 2),
  ok: boolean(),
  day: date(),
  at: timestamp(),
  seen: timestamp().storedAs("unixMillis"),
  level: enumOf("low", "high"),
  meta: json(),
  blob: bytes().nullable(),
});
export const ticks = table("ticks", {
  id: integer().primaryKey().generated(),
});
export const all = () => _tcChain1();
export const search = (names, least) => _tcChain2(names, least !== undefined ? [least] : undefined);
export const tick = (rows) => _tcChain3(rows);
export const plus = (rows) => _tcChain4(rows);
var _tcCompiled1;
function _tcChain1() {
  _tcCompiled1 ??= {
    at: "kinds.ts:8:26",
    fingerprint: "47DEQp",
    columns: [
      ["id", "integer"],
      ["name", "text"],
      ["key", "uuid"],
      ["big", "bigint"],
      ["share", "real"],
      ["price", "decimal"],
      ["ok", "boolean"],
      ["day", "date"],
      ["at", "timestamp"],
      ["seen", "timestamp"],
      ["level", "enum"],
      ["meta", "json"],
      ["blob", "bytes?"],
    ],
    decode: (cells) => ({
      id: _tc.readInteger(cells[0], "id"),
      name: _tc.readText(cells[1], "name"),
      key: _tc.readUuid(cells[2], "key"),
      big: _tc.readBigint(cells[3], "big"),
      share: _tc.readReal(cells[4], "share"),
      price: _tc.readDecimal(cells[5], "price", 2),
      ok: _tc.readBoolean(cells[6], "ok"),
      day: _tc.readDate(cells[7], "day"),
      at: _tc.readTimestamp(cells[8], "at"),
      seen: _tc.readTimestamp(cells[9], "seen"),
      level: _tc.readEnum(cells[10], "level", ["low", "high"]),
      meta: _tc.readJson(cells[11], "meta"),
      blob: cells[12] === null ? null : _tc.readBytes(cells[12], "blob"),
    }),
    sql: {
      sqlite: {
        text: 'SELECT\n  "id",\n  "name",\n  "key",\n  "big",\n  "share",\n  "price",\n  "ok",\n  "day",\n  "at",\n  STRFTIME(\'%Y-%m-%dT%H:%M:%fZ\', "kinds"."seen" / 1000.0, \'unixepoch\') AS "seen",\n  "level",\n  "meta",\n  "blob"\nFROM "kinds"\nORDER BY "id"',
        slots: [],
      },
      postgres: {
        text: 'SELECT\n  "id",\n  "name",\n  "key",\n  "big",\n  "share",\n  "price",\n  "ok",\n  "day",\n  "at",\n  TO_TIMESTAMP("kinds"."seen" / 1000.0) AS "seen",\n  "level"::text AS "level",\n  "meta"::text AS "meta",\n  "blob"\nFROM "kinds"\nORDER BY "id"',
        slots: [],
      },
      duckdb: {
        text: 'SELECT\n  "id",\n  "name",\n  "key",\n  "big",\n  "share",\n  "price",\n  "ok",\n  "day",\n  "at",\n  EPOCH_MS("kinds"."seen"::BIGINT) AS "seen",\n  "level"::VARCHAR AS "level",\n  "meta"::JSON AS "meta",\n  "blob"\nFROM "kinds"\nORDER BY "id"',
        slots: [],
      },
    },
  };
  return {
    chain: _tcCompiled1,
    values: [],
  };
}
var _tcCompiled2;
function _tcChain2(value1, value2) {
  _tcCompiled2 ??= {
    at: "kinds.ts:9:41",
    fingerprint: "ZncdqW",
    checks: [_tc.checkList(_tc.checkText)],
    columns: [
      ["id", "integer"],
      ["loud", "text"],
    ],
    decode: (cells) => ({
      id: _tc.readInteger(cells[0], "id"),
      loud: _tc.readText(cells[1], "loud"),
    }),
    sql: {
      sqlite: {
        template: [
          'SELECT "id", tc_upper("name") AS "loud"\nFROM "kinds"',
          {
            prefix: "\nWHERE ",
            separator: " AND ",
            items: [
              ['"name" IN (SELECT value FROM JSON_EACH(', 0, "))"],
              [
                {
                  slot: 1,
                  options: [[], ['tc_decimal_key("price") >= tc_decimal_key(', 2, ")"]],
                },
              ],
            ],
          },
        ],
        choices: [1],
        placeholder: "?",
        finish: _tc.finishedSql,
        functions: [_tc.sqliteUpper, _tc.sqliteDecimalKey],
      },
      postgres: {
        template: [
          'SELECT "id", UPPER("name" COLLATE "und-x-icu") COLLATE "C" AS "loud"\nFROM "kinds"',
          {
            prefix: "\nWHERE ",
            separator: " AND ",
            items: [
              ['"name" = ANY(', 0, ")"],
              [
                {
                  slot: 1,
                  options: [[], ['"price" >= ', 2, "::numeric"]],
                },
              ],
            ],
          },
        ],
        choices: [1],
        placeholder: "${n}",
        finish: _tc.finishedSql,
      },
      duckdb: {
        template: [
          'SELECT\n  "id",\n  UPPER(CASE WHEN STRLEN("name") > LENGTH("name") AND REGEXP_MATCHES("name", \'[ßŉǰΐΰևẖ-ẚὐ-ῼﬀ-ﬗ]\') THEN LIST_REDUCE(STRING_SPLIT(\'ßSS ŉʼN ǰJ̌ ΐΪ́ ΰΫ́ ևԵՒ ẖH̱ ẗT̈ ẘW̊ ẙY̊ ẚAʾ ὐΥ̓ ὒΥ̓̀ ὔΥ̓́ ὖΥ̓͂ ᾀἈΙ ᾁἉΙ ᾂἊΙ ᾃἋΙ ᾄἌΙ ᾅἍΙ ᾆἎΙ ᾇἏΙ ᾈἈΙ ᾉἉΙ ᾊἊΙ ᾋἋΙ ᾌἌΙ ᾍἍΙ ᾎἎΙ ᾏἏΙ ᾐἨΙ ᾑἩΙ ᾒἪΙ ᾓἫΙ ᾔἬΙ ᾕἭΙ ᾖἮΙ ᾗἯΙ ᾘἨΙ ᾙἩΙ ᾚἪΙ ᾛἫΙ ᾜἬΙ ᾝἭΙ ᾞἮΙ ᾟἯΙ ᾠὨΙ ᾡὩΙ ᾢὪΙ ᾣὫΙ ᾤὬΙ ᾥὭΙ ᾦὮΙ ᾧὯΙ ᾨὨΙ ᾩὩΙ ᾪὪΙ ᾫὫΙ ᾬὬΙ ᾭὭΙ ᾮὮΙ ᾯὯΙ ᾲᾺΙ ᾳΑΙ ᾴΆΙ ᾶΑ͂ ᾷΑ͂Ι ᾼΑΙ ῂῊΙ ῃΗΙ ῄΉΙ ῆΗ͂ ῇΗ͂Ι ῌΗΙ ῒΪ̀ ΐΪ́ ῖΙ͂ ῗΪ͂ ῢΫ̀ ΰΫ́ ῤΡ̓ ῦΥ͂ ῧΫ͂ ῲῺΙ ῳΩΙ ῴΏΙ ῶΩ͂ ῷΩ͂Ι ῼΩΙ ﬀFF ﬁFI ﬂFL ﬃFFI ﬄFFL ﬅST ﬆST ﬓՄՆ ﬔՄԵ ﬕՄԻ ﬖՎՆ ﬗՄԽ\', \' \'), lambda tc_text, tc_pair: REPLACE(tc_text, tc_pair[1], tc_pair[2:]), "name") ELSE "name" END) AS "loud"\nFROM "kinds"',
          {
            prefix: "\nWHERE ",
            separator: " AND ",
            items: [
              ['"name" IN (SELECT UNNEST(', 0, "::JSON::VARCHAR[]))"],
              [
                {
                  slot: 1,
                  options: [[], ['"price" >= ', 2, " /* decimal */"]],
                },
              ],
            ],
          },
        ],
        choices: [1],
        placeholder: "${n}",
        finish: _tc.finishedSql,
      },
    },
  };
  let local1;
  return {
    chain: _tcCompiled2,
    values: [
      _tcCompiled2.checks[0](value1, "`!!names` at kinds.ts:9:72"),
      (local1 = value2 ? 1 : 0),
      local1 ? _tc.checkDecimal(value2[0], "`!!least` at kinds.ts:9:129") : null,
    ],
  };
}
var _tcCompiled3;
function _tcChain3(value1) {
  _tcCompiled3 ??= {
    at: "kinds.ts:10:31",
    fingerprint: "oEdGQ6",
    checks: [
      _tc.checkRows([["id", _tc.checkInteger, "default"]], true, (check0) => (row, cells, at) => {
        cells[at + 0] = row["id"] === undefined ? undefined : check0(row["id"], "");
      }),
    ],
    columns: [],
    writes: true,
    decode: () => ({}),
    sql: {
      sqlite: {
        template: [
          'INSERT INTO "ticks"',
          {
            slot: 1,
            options: [
              [" DEFAULT VALUES"],
              [
                " (",
                {
                  prefix: "",
                  separator: ", ",
                  items: [
                    [
                      {
                        slot: 1,
                        options: [[], ['"id"']],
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
                        slot: 1,
                        options: [
                          [],
                          [
                            {
                              slot: 2,
                              options: [["CAST(", 0, " AS INTEGER)"], [0]],
                            },
                          ],
                        ],
                      },
                    ],
                  ],
                },
                ")",
              ],
            ],
          },
        ],
        choices: [1, 2],
        placeholder: "?",
        finish: _tc.finishedSql,
        bulk: {
          ...{
            layout: "row",
            width: 1,
            integers: {
              table: "ticks",
              columns: ["id"],
            },
          },
          writer: _tc.bulkWriter,
        },
      },
      postgres: {
        template: [
          'INSERT INTO "ticks"',
          {
            slot: 1,
            options: [
              ["\nSELECT FROM UNNEST(", 0, "::text[])"],
              [
                " (",
                {
                  prefix: "",
                  separator: ", ",
                  items: [
                    [
                      {
                        slot: 1,
                        options: [[], ['"id"']],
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
                        slot: 1,
                        options: [[], ["UNNEST(", 0, "::bigint[])"]],
                      },
                    ],
                  ],
                },
              ],
            ],
          },
        ],
        choices: [1],
        placeholder: "${n}",
        finish: _tc.finishedSql,
        bulk: {
          ...{
            layout: "columns",
            width: 1,
            copy: {
              table: '"ticks"',
              columns: ['"id"'],
            },
          },
          writer: _tc.bulkWriter,
        },
      },
      duckdb: {
        template: [
          'INSERT INTO "ticks"',
          {
            slot: 1,
            options: [
              [' ("id") VALUES (DEFAULT) /* for each row */'],
              [
                " (",
                {
                  prefix: "",
                  separator: ", ",
                  items: [
                    [
                      {
                        slot: 1,
                        options: [[], ['"id"']],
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
                        slot: 1,
                        options: [[], ["UNNEST(", 0, "::JSON::VARCHAR[])::BIGINT"]],
                      },
                    ],
                  ],
                },
              ],
            ],
          },
        ],
        choices: [1],
        placeholder: "${n}",
        finish: _tc.finishedSql,
        bulk: {
          ...{
            layout: "columns",
            width: 1,
            copy: {
              table: '"ticks"',
              columns: ['"id"'],
              types: ["integer"],
            },
          },
          writer: _tc.bulkWriter,
        },
      },
    },
  };
  return {
    chain: _tcCompiled3,
    values: [_tcCompiled3.checks[0](value1, "`!!rows` at kinds.ts:10:51")],
  };
}
var _tcCompiled4;
function _tcChain4(value1) {
  _tcCompiled4 ??= {
    at: "kinds.ts:11:31",
    fingerprint: "KEGM_0",
    checks: [_tc.checkRows([["n", _tc.checkInteger]], false)],
    columns: [["total", "integer"]],
    decode: (cells) => ({
      total: _tc.readInteger(cells[0], "total"),
    }),
    sql: {
      sqlite: {
        text: 'WITH "step1" AS MATERIALIZED (\n  SELECT value ->> 0 AS "n" FROM JSONB_EACH(?)\n)\nSELECT COALESCE(SUM("n"), 0) AS "total"\nFROM "step1"',
        slots: [0],
      },
      postgres: {
        text: 'WITH "step1" AS MATERIALIZED (\n  SELECT (cells ->> 0)::bigint AS "n" FROM JSON_ARRAY_ELEMENTS($1::text::json) AS cells\n)\nSELECT COALESCE(SUM("n")::bigint, 0) AS "total"\nFROM "step1"',
        slots: [0],
      },
      duckdb: {
        text: 'WITH "step1" AS MATERIALIZED (\n  SELECT cells[1]::BIGINT AS "n" FROM (SELECT UNNEST($1::JSON::VARCHAR[][]) AS cells)\n)\nSELECT COALESCE(SUM("n")::BIGINT, 0) AS "total"\nFROM "step1"',
        slots: [0],
      },
    },
  };
  return {
    chain: _tcCompiled4,
    values: [_tcCompiled4.checks[0](value1, "`!!rows` at kinds.ts:11:44")],
  };
}
