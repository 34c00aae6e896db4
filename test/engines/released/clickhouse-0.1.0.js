// As the build of version 0.1.0 left it, without its types.
import { decimal, integer, real, table, text } from "tidychain";
import * as _tc from "tidychain/runtime";
export const items = table("items", {
  id: integer().primaryKey().generated(),
  name: text(),
  share: real(),
  price: decimal(10, 2),
});
export const all = _tcChain1();
export const add = (rows) => _tcChain2(rows);
export const among = (ids, most) => _tcChain3(ids, most);
export const priced = (label, least) => _tcChain4(label, least);
export const moving = (n) => _tcChain5(n);
export const paired = _tcChain6();
export const rename = (to) => _tcChain7(to);
export const drop = (ids) => _tcChain8(ids);
var _tcCompiled1;
function _tcChain1() {
  _tcCompiled1 ??= {
    at: "src/released.ts:9:20",
    fingerprint: "47DEQp",
    columns: [
      ["id", "integer"],
      ["name", "text"],
      ["share", "real"],
      ["price", "decimal"],
    ],
    decode: (cells) => ({
      id: _tc.readInteger(cells[0], "id"),
      name: _tc.readText(cells[1], "name"),
      share: _tc.readReal(cells[2], "share"),
      price: _tc.readDecimal(cells[3], "price", 2),
    }),
    sql: {
      clickhouse: {
        text: `SELECT "items"."id", "items"."name", "items"."share" + 0.0 AS "share", "items"."price"
FROM "items"
ORDER BY "items"."id"`,
        slots: [],
      },
    },
  };
  return { chain: _tcCompiled1, values: [] };
}
var _tcCompiled2;
function _tcChain2(value1) {
  _tcCompiled2 ??= {
    at: "src/released.ts:10:30",
    fingerprint: "_qo_nr",
    checks: [
      _tc.checkRows(
        [
          ["id", _tc.checkInteger, "default"],
          ["name", _tc.checkText],
          ["share", _tc.checkReal],
          ["price", _tc.checkStoredDecimal(10, 2)],
        ],
        true,
        (check0, check1, check2, check3) => (row, cells, at) => {
          cells[at + 0] = row["id"] === undefined ? undefined : check0(row["id"], "");
          cells[at + 1] = check1(row["name"], "");
          cells[at + 2] = check2(row["share"], "");
          cells[at + 3] = check3(row["price"], "");
        },
      ),
    ],
    columns: [],
    writes: true,
    decode: () => ({}),
    sql: {
      clickhouse: {
        template: [
          `INSERT INTO "items" (`,
          {
            prefix: "",
            separator: ", ",
            items: [[{ slot: 4, options: [[], [`"id"`]] }], [`"name"`], [`"share"`], [`"price"`]],
          },
          ")",
          {
            prefix: `
SELECT `,
            separator: `,
  `,
            items: [
              [
                {
                  slot: 4,
                  options: [
                    [],
                    [
                      "if(throwIf(ifNull(CAST(",
                      { slot: 4, options: [[], ["toInt64(tc_0)"]] },
                      `, toTypeName(toNullable((SELECT "id" FROM "items" LIMIT 0)))) <> (`,
                      { slot: 4, options: [[], ["toInt64(tc_0)"]] },
                      `), FALSE), 'Overflow: the column "id" cannot hold a value.'), NULL, `,
                      { slot: 4, options: [[], ["toInt64(tc_0)"]] },
                      ")",
                    ],
                  ],
                },
              ],
              ["tc_1"],
              ["toFloat64(tc_2)"],
              [
                `if(throwIf(ifNull(CAST(toDecimal256(tc_3, 2), toTypeName(toNullable((SELECT "price" FROM "items" LIMIT 0)))) <> toDecimal256(tc_3, 2) OR abs(toDecimal256(tc_3, 2)) >= toDecimal256('100000000', 0), FALSE), 'Overflow: the column "price" cannot hold a value.'), NULL, toDecimal256(tc_3, 2))`,
              ],
            ],
          },
          {
            prefix: `
FROM system.one
ARRAY JOIN `,
            separator: ", ",
            items: [
              [{ slot: 4, options: [[], ["CAST({", 0, ":String} AS Array(Nullable(String))) AS tc_0"]] }],
              ["CAST({", 1, ":String} AS Array(Nullable(String))) AS tc_1"],
              ["CAST({", 2, ":String} AS Array(Nullable(String))) AS tc_2"],
              ["CAST({", 3, ":String} AS Array(Nullable(String))) AS tc_3"],
            ],
          },
        ],
        choices: [4],
        placeholder: "p{n}",
        finish: _tc.finishedSql,
        bulk: { ...{ layout: "columns", width: 4 }, writer: _tc.bulkWriter },
      },
    },
  };
  return { chain: _tcCompiled2, values: [_tcCompiled2.checks[0](value1, "`!!rows` at src/released.ts:10:50")] };
}
var _tcCompiled3;
function _tcChain3(value1, value2) {
  _tcCompiled3 ??= {
    at: "src/released.ts:11:37",
    fingerprint: "4_hoju",
    checks: [_tc.checkList(_tc.checkReal)],
    columns: [["id", "integer"]],
    decode: (cells) => ({
      id: _tc.readInteger(cells[0], "id"),
    }),
    sql: {
      clickhouse: {
        template: [
          `SELECT "items"."id"
FROM "items"
WHERE "items"."id" IN `,
          {
            slot: 1,
            options: [
              ["(SELECT toFloat64(arrayJoin(CAST({", 0, ":String} AS Array(String)))))"],
              ["(SELECT toInt64(arrayJoin(CAST({", 0, ":String} AS Array(String)))))"],
            ],
          },
          `
  AND "items"."share" + 0.0 < toFloat64({`,
          2,
          `:String})
ORDER BY "items"."id"`,
        ],
        choices: [1],
        placeholder: "p{n}",
        finish: _tc.finishedSql,
      },
    },
  };
  let local1;
  return {
    chain: _tcCompiled3,
    values: [
      (local1 = _tcCompiled3.checks[0](value1, "`!!ids` at src/released.ts:11:66")),
      _tc.isWhole(local1),
      _tc.checkReal(value2, "`!!most` at src/released.ts:11:82"),
    ],
  };
}
var _tcCompiled4;
function _tcChain4(value1, value2) {
  _tcCompiled4 ??= {
    at: "src/released.ts:12:41",
    fingerprint: "YQpZzS",
    columns: [["id", "integer"]],
    decode: (cells) => ({
      id: _tc.readInteger(cells[0], "id"),
    }),
    sql: {
      clickhouse: {
        text: `SELECT "items"."id"
FROM "items"
WHERE "items"."name" = {p1:String}
  AND "items"."price" > toDecimal256({p2:String}, length(extract(ifNull({p2:String}, ''), '[.](.*)')))`,
        slots: [0, 1],
      },
    },
  };
  return {
    chain: _tcCompiled4,
    values: [
      _tc.checkText(value1, "`!!label` at src/released.ts:12:69"),
      _tc.checkDecimal(value2, "`!!least` at src/released.ts:12:86"),
    ],
  };
}
var _tcCompiled5;
function _tcChain5(value1) {
  _tcCompiled5 ??= {
    at: "src/released.ts:13:30",
    fingerprint: "blfKhe",
    columns: [["sum", "integer"]],
    decode: (cells) => ({
      sum: _tc.readInteger(cells[0], "sum"),
    }),
    sql: {
      clickhouse: {
        text: `SELECT accurateCast(sumOrNull(toInt128("items"."id")) OVER (ORDER BY "items"."id" ROWS BETWEEN {p1:Int64} PRECEDING AND CURRENT ROW), 'Nullable(Int64)') AS "sum"
FROM "items"
ORDER BY "items"."id"
LIMIT 3`,
        slots: [0],
      },
    },
  };
  return { chain: _tcCompiled5, values: [_tc.checkCount(value1, "`!!n` at src/released.ts:13:92")] };
}
var _tcCompiled6;
function _tcChain6() {
  _tcCompiled6 ??= {
    at: "src/released.ts:14:23",
    fingerprint: "47DEQp",
    columns: [["other", "text?"]],
    decode: (cells) => ({
      other: cells[0] === null ? null : _tc.readText(cells[0], "other"),
    }),
    sql: {
      clickhouse: {
        text: `WITH "step1" AS (
  SELECT "items"."id", "items"."name" AS "other"
  FROM "items"
  WHERE "items"."id" > 1
)
SELECT "step1"."other" AS "other"
FROM "items"
LEFT JOIN "step1" ON "items"."id" = "step1"."id"
ORDER BY "items"."id"
LIMIT 2`,
        slots: [],
      },
    },
  };
  return { chain: _tcCompiled6, values: [] };
}
var _tcCompiled7;
function _tcChain7(value1) {
  _tcCompiled7 ??= {
    at: "src/released.ts:15:31",
    fingerprint: "AuHP6D",
    columns: [],
    writes: true,
    decode: () => ({}),
    sql: {
      clickhouse: {
        text: `WITH "step1" AS (
  SELECT "items"."id"
  FROM "items"
  ORDER BY "items"."id"
  LIMIT 2
)
SELECT count(), toString(groupUniqArray(hex(toString(tuple(ifNull(concat('=', toString("items"."id")), '')))))), max(ignore(CAST({p1:String}, toTypeName("name"))))
FROM "items"
WHERE "items"."id" IN (
  SELECT "step1"."id"
  FROM "step1"
);
-- and if that found rows:
ALTER TABLE "items"
UPDATE "name" = {p1:String}
WHERE hex(toString(tuple(ifNull(concat('=', toString("items"."id")), '')))) IN (SELECT arrayJoin(CAST({matched:String} AS Array(String))))`,
        slots: [0],
      },
    },
  };
  return { chain: _tcCompiled7, values: [_tc.checkText(value1, "`!!to` at src/released.ts:15:109")] };
}
var _tcCompiled8;
function _tcChain8(value1) {
  _tcCompiled8 ??= {
    at: "src/released.ts:16:30",
    fingerprint: "0k6oqS",
    checks: [_tc.checkList(_tc.checkReal)],
    columns: [],
    writes: true,
    decode: () => ({}),
    sql: {
      clickhouse: {
        template: [
          `SELECT count(), ''
FROM "items"
WHERE "items"."id" IN `,
          {
            slot: 1,
            options: [
              ["(SELECT toFloat64(arrayJoin(CAST({", 0, ":String} AS Array(String)))))"],
              ["(SELECT toInt64(arrayJoin(CAST({", 0, ":String} AS Array(String)))))"],
            ],
          },
          `;
-- and if that found rows:
DELETE FROM "items"
WHERE "items"."id" IN `,
          {
            slot: 1,
            options: [
              ["(SELECT toFloat64(arrayJoin(CAST({", 0, ":String} AS Array(String)))))"],
              ["(SELECT toInt64(arrayJoin(CAST({", 0, ":String} AS Array(String)))))"],
            ],
          },
        ],
        choices: [1],
        placeholder: "p{n}",
        finish: _tc.finishedSql,
      },
    },
  };
  let local1;
  return {
    chain: _tcCompiled8,
    values: [(local1 = _tcCompiled8.checks[0](value1, "`!!ids` at src/released.ts:16:59")), _tc.isWhole(local1)],
  };
}
