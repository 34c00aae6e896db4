// The session that the dialect's SQL is written for, whatever the server's defaults are.

/** Only MariaDB runs the first comment, and only MySQL the second. */
export const either = (mariadb: string, mysql: string): string => `/*M! ${mariadb} */ /*!80017 ${mysql} */`;

/** Compares code points, and unlike utf8mb4_bin, counts trailing spaces. */
export const EXACT_COLLATION = either("utf8mb4_nopad_bin", "utf8mb4_0900_bin");

const SQL_MODE = [
  "STRICT_ALL_TABLES",
  "NO_ENGINE_SUBSTITUTION",
  "NO_AUTO_VALUE_ON_ZERO",
  "NO_UNSIGNED_SUBTRACTION",
  // Raw SQL then reads as it does on the other engines.
  "ANSI_QUOTES",
  "PIPES_AS_CONCAT",
];

const SETTINGS = {
  time_zone: "'+00:00'",
  sql_mode: `'${SQL_MODE.join()}'`,
  collation_connection: EXACT_COLLATION,
  // Past these two, a result is cut and a sort key ignored. A sort needs room for 15 keys.
  group_concat_max_len: "1073741824",
  max_sort_length: "65536",
  // MySQL's GREATEST of a signed and an unsigned number is a decimal, which it refuses here.
  sort_buffer_size: "CAST(GREATEST(@@sort_buffer_size, 16777216) AS UNSIGNED)",
  sql_select_limit: "18446744073709551615",
  sql_auto_is_null: "0",
  default_storage_engine: "InnoDB",
  default_tmp_storage_engine: "InnoDB",
  // The server would hang up on a stream whose reader pauses for a minute.
  net_write_timeout: "86400",
  // The driver reads errors and warnings.
  lc_messages: "'en_US'",
  sql_notes: "0",
};

const MARIADB_SETTINGS = {
  default_regex_flags: "0",
  // A long IN list would become a subquery, with other rules for collations.
  in_predicate_conversion_threshold: "0",
  // Past this it ends a recursion with only a warning. Chains have a limit of their own.
  max_recursive_iterations: "4294967295",
};

const MYSQL_SETTINGS = {
  // A condition that is pushed into a subquery is parsed again, and then compares its text without regard to case.
  // MySQL 8 rounds or cuts a value to fit the key of a materialized subquery, and then takes the two for equal.
  optimizer_switch: "'derived_condition_pushdown=off,materialization=off'",
  cte_max_recursion_depth: "4294967295",
};

export interface SessionStatements {
  readonly enter: string;
  /** Gives a connection of the application its own settings back. */
  readonly leave?: string;
}

function setEach(shared: object, spell: (name: string, value: string) => string): string {
  const all = (settings: object): string =>
    Object.entries(settings)
      .map(([name, value]) => spell(name, value as string))
      .join(", ");
  return `${all(shared)} ${either(`, ${all(MARIADB_SETTINGS)}`, `, ${all(MYSQL_SETTINGS)}`)}`;
}

const assign = (name: string, value: string): string => `${name} = ${value}`;

function borrowed(settings: object): SessionStatements {
  return {
    enter: `SET ${setEach(settings, (name) => `@tidychain_${name} = @@${name}`)}, ${setEach(settings, assign)}`,
    leave: `SET ${setEach(settings, (name) => `${name} = @tidychain_${name}`)}`,
  };
}

const POOLED = { ...SETTINGS, autocommit: "1" };

export const SET_SESSION = `SET ${setEach(POOLED, assign)}`;
export const OWN_SESSION: SessionStatements = { enter: SET_SESSION.replace("SET ", "SET NAMES utf8mb4, ") };
export const BORROWED_FROM_POOL = borrowed(POOLED);
/** Turning autocommit on would commit a transaction that the application has open. */
export const BORROWED_CONNECTION = borrowed(SETTINGS);
