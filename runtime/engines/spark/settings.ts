// What chains need of a server and its session, whatever the cluster's own defaults are.
import { fail } from "../../contract/errors.js";

/** The settings that change results. A client sets them in each new session, before its first statement. */
export const SETTINGS: Readonly<Record<string, string>> = {
  // Overflow and a bad cast are errors, and not a wrapped number or a null.
  "spark.sql.ansi.enabled": "true",
  "spark.sql.storeAssignmentPolicy": "ANSI",
  "spark.sql.decimalOperations.allowPrecisionLoss": "false",
  "spark.sql.legacy.decimal.retainFractionDigitsOnTruncate": "true",

  // How the SQL is read.
  "spark.sql.caseSensitive": "false",
  "spark.sql.variable.substitute": "false",
  "spark.sql.parser.escapedStringLiterals": "false",
  "spark.sql.parser.quotedRegexColumnNames": "false",
  "spark.sql.ansi.doubleQuotedIdentifiers": "false",
  "spark.sql.ansi.enforceReservedKeywords": "false",
  "spark.sql.orderByOrdinal": "true",
  "spark.sql.groupByOrdinal": "true",
  "spark.sql.groupByAliases": "true",
  "spark.sql.crossJoin.enabled": "true",
  "spark.sql.ansi.relationPrecedence": "false",
  "spark.sql.legacy.ctePrecedencePolicy": "CORRECTED",
  "spark.sql.legacy.setopsPrecedence.enabled": "false",
  "spark.sql.legacy.exponentLiteralAsDecimal.enabled": "false",
  "spark.sql.legacy.literal.pickMinimumPrecision": "true",
  "spark.sql.legacy.parser.havingWithoutGroupByAsWhere": "false",
  // With this on, Spark Connect 4.1.2 leaves every parameter of a query unbound.
  "spark.sql.legacy.parameterSubstitution.constantsOnly": "false",

  // Dates and times.
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.timestampType": "TIMESTAMP_LTZ",
  "spark.sql.legacy.timeParserPolicy": "CORRECTED",
  "spark.sql.legacy.interval.enabled": "false",

  // What functions give.
  "spark.sql.icu.caseMappings.enabled": "true",
  "spark.sql.variant.allowDuplicateKeys": "true",
  "spark.sql.jsonGenerator.ignoreNullFields": "true",
  "spark.sql.function.concatBinaryAsString": "false",
  "spark.sql.legacy.statisticalAggregate": "false",
  "spark.sql.legacy.percentileDiscCalculation": "false",
  "spark.sql.legacy.nullInEmptyListBehavior": "false",
  "spark.sql.legacy.followThreeValuedLogicInArrayExists": "true",

  // A chain keeps its own limit on recursion.
  "spark.sql.cteRecursionLevelLimit": "1000002",
  "spark.sql.cteRecursionRowLimit": "-1",
  // Below this limit, a sort sets memory aside for that many rows, however few there are.
  "spark.sql.execution.topKSortFallbackThreshold": "1000000",

  // Results come in small batches, which the client can read.
  "spark.sql.execution.arrow.maxRecordsPerBatch": "10000",
  "spark.sql.execution.arrow.compression.codec": "none",

  // A file that cannot be read is an error, and not fewer rows.
  "spark.sql.files.ignoreCorruptFiles": "false",
  "spark.sql.files.ignoreMissingFiles": "false",
  // The folder `zip=007` would give the number 7.
  "spark.sql.sources.partitionColumnTypeInference.enabled": "false",
};

/** The first with recursive CTEs. */
const OLDEST = { major: 4, minor: 1 };

export function requireVersion(version: string | undefined): void {
  if (!version) fail("CONNECTION_FAILED", "What answered is no Spark Connect server.");
  const [major = 0, minor = 0] = version.split(".").map((part) => parseInt(part));
  if (major > OLDEST.major || (major === OLDEST.major && minor >= OLDEST.minor)) return;
  fail("UNSUPPORTED", `tidychain needs Spark ${OLDEST.major}.${OLDEST.minor} or later, and this server is ${version}.`);
}
