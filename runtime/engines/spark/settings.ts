// What chains need of a server and its session, whatever the cluster's own defaults are.
import { fail } from "../../contract/errors.js";

/** The settings that change results. A client sets them in each new session, before its first statement. */
export const SETTINGS: Readonly<Record<string, string>> = {
  // Overflow and a bad cast are errors, and not a wrapped number or a null.
  "spark.sql.ansi.enabled": "true",
  "spark.sql.storeAssignmentPolicy": "ANSI",
  "spark.sql.decimalOperations.allowPrecisionLoss": "false",

  // How the SQL is read.
  "spark.sql.caseSensitive": "false",
  "spark.sql.variable.substitute": "false",
  "spark.sql.parser.escapedStringLiterals": "false",
  "spark.sql.parser.quotedRegexColumnNames": "false",
  "spark.sql.ansi.doubleQuotedIdentifiers": "false",
  "spark.sql.ansi.enforceReservedKeywords": "false",
  "spark.sql.orderByOrdinal": "true",
  "spark.sql.groupByOrdinal": "true",
  // With this on, Spark Connect 4.1.2 leaves every parameter of a query unbound.
  "spark.sql.legacy.parameterSubstitution.constantsOnly": "false",

  // Dates and times.
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.timestampType": "TIMESTAMP_LTZ",
  "spark.sql.legacy.timeParserPolicy": "CORRECTED",

  // A file that cannot be read is an error, and not fewer rows.
  "spark.sql.files.ignoreCorruptFiles": "false",
  "spark.sql.files.ignoreMissingFiles": "false",
};

/** The first with recursive CTEs. */
const OLDEST = { major: 4, minor: 1 };

export function requireVersion(version: string | undefined): void {
  if (!version) fail("CONNECTION_FAILED", "What answered is no Spark Connect server.");
  const [major = 0, minor = 0] = version.split(".").map((part) => parseInt(part));
  if (major > OLDEST.major || (major === OLDEST.major && minor >= OLDEST.minor)) return;
  fail("UNSUPPORTED", `tidychain needs Spark ${OLDEST.major}.${OLDEST.minor} or later, and this server is ${version}.`);
}
