// For each engine, the cells that a column can hold and its declaration cannot read.
import { isNested, typeOfSpec } from "../../../runtime/contract/column-types.js";
import type { DialectName } from "../../../runtime/contract/statement.js";
import { clickhouse } from "../../dialects/clickhouse/index.js";
import { backquoted } from "../../dialects/mysql/types.js";
import { doubleQuoted } from "../../dialects/standard.js";
import { scalarsIn } from "../../plan/types.js";
import type { FoundColumn } from "./catalog.js";
import { type Probe, type Prober, retyped, unreadable } from "./misfits.js";

const NO_JSON = "JSON that JavaScript does not take, such as NaN";
const NO_DAY = "infinity or a year outside 1 to 9999";

/** Postgres gives an average or a quotient 16 to 20 digits after the point. */
const QUOTIENT_SCALE = 20;
const WHOLE_DIGITS = 18;

function longerFraction(cell: string, declared: number): Probe {
  return {
    measure: `MIN_SCALE(${cell}) - ${declared}`,
    verdict(excess) {
      const scale = Math.max(declared + excess, QUOTIENT_SCALE);
      const spec = { type: "decimal", precision: scale + WHOLE_DIGITS, scale } as const;
      return { spec, flag: `its values have up to ${declared + excess} digits after the point` };
    },
  };
}

function onPostgres({ spec, alsoFits }: FoundColumn, cell: string): Probe[] {
  switch (spec.type) {
    case "real":
      return [unreadable(`${cell} = 'NaN'`, "NaN")];
    case "decimal": {
      const notFinite = unreadable(`${cell} IN ('NaN', 'Infinity', '-Infinity')`, "NaN or infinity");
      const hasOpenScale = alsoFits?.includes("decimal");
      return hasOpenScale ? [longerFraction(cell, spec.scale!), notFinite] : [notFinite];
    }
    case "date":
    case "timestamp":
      return [unreadable(`${cell} < '0001-01-01' OR ${cell} >= '10000-01-01'`, NO_DAY)];
    default:
      return [];
  }
}

function holdsReals(spec: FoundColumn["spec"]): boolean {
  const type = typeOfSpec(spec);
  return isNested(type) && scalarsIn(type).some(({ kind }) => kind === "real");
}

function onDuckdb({ spec }: FoundColumn, cell: string): Probe[] {
  if (spec.type === "date" || spec.type === "timestamp") {
    return [unreadable(`NOT ISFINITE(${cell}) OR YEAR(${cell}) NOT BETWEEN 1 AND 9999`, NO_DAY)];
  }
  const hasReals = holdsReals(spec);
  if (spec.type !== "json" && !hasReals) return [];
  const withoutTexts = String.raw`REGEXP_REPLACE(${cell}::JSON::VARCHAR, '"(\\.|[^"\\])*"', '0', 'g')`;
  if (hasReals) return [unreadable(`CONTAINS(${withoutTexts}, 'NaN')`, "NaN")];
  // DuckDB also takes a comma at the end of a list.
  return [unreadable(String.raw`REGEXP_MATCHES(${withoutTexts}, '(?i)nan|inf|,\s*[\]}]')`, NO_JSON)];
}

function onMysql({ spec, databaseType }: FoundColumn, cell: string): Probe[] {
  switch (spec.type) {
    case "boolean":
      return [retyped(`${cell} NOT IN (0, 1)`, "values other than 0 and 1", { type: "integer" })];
    case "date":
    case "timestamp": {
      const isNoDay = `CAST(${cell} AS CHAR) REGEXP '^0000|-00' OR (DAY(${cell}) <= DAY(LAST_DAY(${cell}))) IS NOT TRUE`;
      return [unreadable(isNoDay, "a zero date or a day that does not exist")];
    }
    case "enum":
      // Outside strict mode, a value that is no label is stored as the number 0.
      return databaseType.startsWith("enum(") ? [unreadable(`${cell} + 0 = 0`, "a value that is no label")] : [];
    case "json":
      return [unreadable(`NOT JSON_VALID(${cell})`, NO_JSON)];
    default:
      return [];
  }
}

function onClickhouse({ spec, databaseType }: FoundColumn, cell: string): Probe[] {
  const isString = /^(LowCardinality\(|Nullable\()*(Fixed)?String/.test(databaseType);
  if (spec.type === "text" && isString) {
    const flag = "it holds bytes that are not UTF-8, which only bytes() reads as they are";
    return [{ measure: `1 - isValidUTF8(${cell})`, verdict: () => ({ flag }) }];
  }
  if (holdsReals(spec)) return [unreadable(`match(toString(${cell}), '[[(,]-?nan[]),]')`, "NaN")];
  if (spec.type !== "json") return [];
  if (isString) return [unreadable(`NOT isValidJSON(${cell})`, NO_JSON)];
  const hasNan = `match(toString(${cell}), '[[(,:]-?(nan|inf)[]),}]')`;
  return databaseType.includes("Float") ? [unreadable(hasNan, NO_JSON)] : [];
}

function onSpark({ spec, databaseType }: FoundColumn, cell: string): Probe[] {
  if (spec.type === "date" || spec.type === "timestamp") {
    return [unreadable(`YEAR(${cell}) NOT BETWEEN 1 AND 9999`, "a year outside 1 to 9999")];
  }
  if (spec.type === "real") return [unreadable(`ISNAN(${cell})`, "NaN")];
  if (holdsReals(spec)) return [unreadable(`STRING(${cell}) RLIKE '(^|[\\\\[{ ])NaN[\\\\]},]'`, "NaN")];
  const isJsonText = spec.type === "json" && databaseType === "string";
  return isJsonText ? [unreadable(`TRY_PARSE_JSON(${cell}) IS NULL`, NO_JSON)] : [];
}

/** SQLite keeps any value in any column. */
function misfitOnSqlite({ spec }: FoundColumn, cell: string): string {
  const isNot = (...kinds: string[]): string => `TYPEOF(${cell}) NOT IN ('${kinds.join("', '")}')`;
  const isNoNumber = `${cell} <> CAST(${cell} AS NUMERIC)`;
  switch (spec.type) {
    case "integer":
    case "bigint":
      return `${isNot("integer", "real")} OR ${cell} <> CAST(${cell} AS INTEGER)`;
    case "real":
      return isNot("integer", "real");
    case "decimal": {
      const fraction = `RTRIM(SUBSTR(${cell}, INSTR(${cell} || '.', '.') + 1), '0')`;
      const hasMoreDigits = `TYPEOF(${cell}) = 'real' AND ROUND(${cell}, ${spec.scale}) <> ${cell}`;
      return `${isNoNumber} OR LENGTH(${fraction}) > ${spec.scale} OR ${hasMoreDigits}`;
    }
    case "boolean":
      return `${cell} NOT IN (0, 1)`;
    case "bytes":
      return isNot("blob");
    case "date":
      return `DATE(${cell}) IS NOT ${cell}`;
    case "json":
      return `TYPEOF(${cell}) = 'blob' OR NOT JSON_VALID(${cell})`;
    case "enum":
      return `${cell} COLLATE BINARY NOT IN (${spec.labels!.map((label) => `'${label.replaceAll("'", "''")}'`).join(", ")})`;
    case "timestamp": {
      if (!spec.storedAs || spec.storedAs === "withoutZone") {
        return `JULIANDAY(${cell}) IS NULL OR DATE(SUBSTR(${cell}, 1, 10)) IS NOT SUBSTR(${cell}, 1, 10)`;
      }
      const seconds = spec.storedAs === "unixMillis" ? `${cell} / 1000.0` : cell;
      return `${isNoNumber} OR ${seconds} NOT BETWEEN -62135596800 AND 253402300799.999`;
    }
    default:
      return isNot("text");
  }
}

function onSqlite(column: FoundColumn, cell: string): Probe[] {
  const misfit = unreadable(
    misfitOnSqlite(column, cell),
    column.spec.type === "json" ? NO_JSON : "a value of another type or form",
  );
  if (column.spec.type !== "integer") return [misfit];
  const isLarge = `TYPEOF(${cell}) = 'integer' AND ${cell} NOT BETWEEN -${Number.MAX_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`;
  return [retyped(isLarge, "a number past 2^53", { type: "bigint" }), misfit];
}

export const PROBERS: Readonly<Record<DialectName, Prober>> = {
  clickhouse: { quote: clickhouse.quote, probesOf: onClickhouse },
  duckdb: { quote: doubleQuoted, probesOf: onDuckdb },
  mysql: { quote: backquoted, probesOf: onMysql },
  postgres: { quote: doubleQuoted, probesOf: onPostgres },
  spark: { quote: backquoted, probesOf: onSpark },
  sqlite: { quote: doubleQuoted, probesOf: onSqlite },
};
