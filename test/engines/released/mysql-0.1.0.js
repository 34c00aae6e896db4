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
export const save = (rows) => _tcChain9(rows);
export const added = (rows) => _tcChain10(rows);
export const bump = (key) => _tcChain11(key);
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
      mysql: {
        text: `SELECT \`id\`, \`name\`, \`share\`, \`price\`
FROM \`items\`
ORDER BY \`id\``,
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
      mysql: {
        template: [
          "INSERT INTO `items` (",
          {
            prefix: "",
            separator: ", ",
            items: [[{ slot: 4, options: [[], ["`id`"]] }], ["`name`"], ["`share`"], ["`price`"]],
          },
          `)
VALUES (`,
          { prefix: "", separator: ", ", items: [[{ slot: 4, options: [[], [0]] }], [1], [2], [3]] },
          ")",
        ],
        choices: [4],
        placeholder: "?",
        finish: _tc.finishedSql,
        bulk: { ...{ layout: "row", width: 4 }, writer: _tc.bulkWriter },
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
      mysql: {
        template: [
          `SELECT \`id\`
FROM \`items\`
WHERE \`id\` IN (CAST(`,
          0,
          " AS ",
          { slot: 1, options: [["DOUBLE"], ["SIGNED"]] },
          ")) AND `share` < CAST(",
          2,
          ` AS DOUBLE)
ORDER BY \`id\``,
        ],
        choices: [1],
        placeholder: "?",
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
      mysql: {
        text: `SELECT \`id\`
FROM \`items\`
WHERE \`name\` = ? AND \`price\` > CAST(? AS DECIMAL(65, 30))`,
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
      mysql: {
        text: `SELECT SUM(\`id\`) OVER (ORDER BY \`id\` ROWS BETWEEN ? PRECEDING AND CURRENT ROW) DIV 1 AS \`sum\`
FROM \`items\`
ORDER BY \`id\`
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
      mysql: {
        text: `SELECT \`items_2\`.\`name\` AS \`other\`
FROM \`items\`
LEFT JOIN \`items\` AS \`items_2\` ON \`items\`.\`id\` = \`items_2\`.\`id\` AND \`items_2\`.\`id\` > 1
ORDER BY \`items\`.\`id\`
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
      mysql: {
        text: `UPDATE \`items\` JOIN (
WITH \`step1\` AS (
  SELECT \`id\`
  FROM \`items\`
  ORDER BY \`id\`
  LIMIT 2
)
SELECT \`items\`.\`id\` AS tidychain_0, ? AS tidychain_1
FROM \`items\`
WHERE EXISTS (
  SELECT 1
  FROM \`step1\`
  WHERE \`items\`.\`id\` = \`step1\`.\`id\`
)
LIMIT 18446744073709551615 FOR UPDATE
) AS tidychain_changes ON \`items\`.\`id\` = tidychain_changes.tidychain_0
SET \`items\`.\`name\` = tidychain_changes.tidychain_1`,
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
      mysql: {
        template: [
          `DELETE FROM \`items\`
WHERE \`id\` IN (CAST(`,
          0,
          " AS ",
          { slot: 1, options: [["DOUBLE"], ["SIGNED"]] },
          "))",
        ],
        choices: [1],
        placeholder: "?",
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
var _tcCompiled9;
function _tcChain9(value1) {
  _tcCompiled9 ??= {
    at: "src/released.ts:17:31",
    fingerprint: "-DPJRA",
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
      mysql: {
        template: [
          "INSERT INTO `items` (",
          {
            prefix: "",
            separator: ", ",
            items: [[{ slot: 4, options: [[], ["`id`"]] }], ["`name`"], ["`share`"], ["`price`"]],
          },
          `)
VALUES (`,
          { prefix: "", separator: ", ", items: [[{ slot: 4, options: [[], [0]] }], [1], [2], [3]] },
          `)
ON DUPLICATE KEY UPDATE \`items\`.\`id\` = IF(LENGTH('tidychain CONSTRAINT: Duplicate entry for a unique key other than $by.') * ((\`items\`.\`id\` = VALUES(\`items\`.\`id\`)) IS NOT TRUE) + ~0 > 0, \`items\`.\`id\`, NULL), \`items\`.\`name\` = VALUES(\`items\`.\`name\`), \`items\`.\`share\` = VALUES(\`items\`.\`share\`), \`items\`.\`price\` = VALUES(\`items\`.\`price\`)`,
        ],
        choices: [4],
        placeholder: "?",
        finish: _tc.finishedSql,
        bulk: { ...{ layout: "row", width: 4 }, writer: _tc.bulkWriter },
      },
    },
  };
  return { chain: _tcCompiled9, values: [_tcCompiled9.checks[0](value1, "`!!rows` at src/released.ts:17:51")] };
}
var _tcCompiled10;
function _tcChain10(value1) {
  _tcCompiled10 ??= {
    at: "src/released.ts:18:32",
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
    columns: [["id", "integer"]],
    writes: true,
    decode: (cells) => ({
      id: _tc.readInteger(cells[0], "id"),
    }),
    sql: {
      mysql: {
        template: [
          "INSERT INTO `items` (",
          {
            prefix: "",
            separator: ", ",
            items: [[{ slot: 4, options: [[], ["`id`"]] }], ["`name`"], ["`share`"], ["`price`"]],
          },
          `)
VALUE (`,
          { prefix: "", separator: ", ", items: [[{ slot: 4, options: [[], [0]] }], [1], [2], [3]] },
          `);
SELECT \`id\`
FROM \`items\`
WHERE \`id\` = `,
          { slot: 4, options: [["LAST_INSERT_ID()"], [{ slot: 4, options: [[], [0]] }]] },
        ],
        choices: [4],
        placeholder: "?",
        finish: _tc.finishedSql,
        bulk: { ...{ layout: "row", width: 4 }, writer: _tc.bulkWriter },
      },
    },
  };
  return { chain: _tcCompiled10, values: [_tcCompiled10.checks[0](value1, "`!!rows` at src/released.ts:18:52")] };
}
var _tcCompiled11;
function _tcChain11(value1) {
  _tcCompiled11 ??= {
    at: "src/released.ts:19:30",
    fingerprint: "5KCodU",
    columns: [["share", "real"]],
    writes: true,
    decode: (cells) => ({
      share: _tc.readReal(cells[0], "share"),
    }),
    sql: {
      mysql: {
        template: [
          `DROP TEMPORARY TABLE IF EXISTS tidychain_changes;
CREATE TEMPORARY TABLE tidychain_changes AS
SELECT \`id\` AS tidychain_0, \`share\` + 1e0 AS tidychain_1
FROM \`items\`
WHERE \`id\` = CAST(`,
          0,
          " AS ",
          { slot: 1, options: [["DOUBLE"], ["SIGNED"]] },
          `)
LIMIT 0;
INSERT INTO tidychain_changes
SELECT \`id\` AS tidychain_0, \`share\` + 1e0 AS tidychain_1
FROM \`items\`
WHERE \`id\` = CAST(`,
          0,
          " AS ",
          { slot: 1, options: [["DOUBLE"], ["SIGNED"]] },
          `)
LIMIT 18446744073709551615 FOR UPDATE;
UPDATE \`items\` JOIN tidychain_changes ON \`items\`.\`id\` = tidychain_changes.tidychain_0
SET \`items\`.\`share\` = tidychain_changes.tidychain_1;
SELECT \`share\`
FROM \`items\` JOIN tidychain_changes ON \`items\`.\`id\` = tidychain_changes.tidychain_0;
DROP TEMPORARY TABLE IF EXISTS tidychain_changes`,
        ],
        choices: [1],
        placeholder: "?",
        finish: _tc.finishedSql,
      },
    },
  };
  let local1;
  return {
    chain: _tcCompiled11,
    values: [(local1 = _tc.checkReal(value1, "`!!key` at src/released.ts:19:56")), _tc.isWhole(local1)],
  };
}
