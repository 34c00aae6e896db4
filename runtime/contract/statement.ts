// One statement for one engine, as data. The compiler writes it, with all that the runtime must know of the SQL, so
// that nothing at run time has to look into the text.
import type { TypeKind } from "./column-types.js";

export type DialectName = "sqlite" | "postgres" | "duckdb" | "mysql" | "clickhouse" | "spark";

/** The format that this release writes. Format 1 had no number, and `compiled/format1/` reads it. */
export const FORMAT = 2;

/** A checked value in the form that all engines start from: timestamps as ISO text, JSON as its text. */
export type Scalar = string | number | bigint | boolean | Uint8Array | null;

/** A scalar, a list of scalars, or rows or blocks of them. Only a cell to insert is ever `undefined` (left out). */
export type Value = Scalar | readonly Scalar[] | readonly (readonly (Scalar | undefined)[])[];

/** What a slot holds: one value of a column type, a list of them, or the rows of `inline`. */
export type SlotType = TypeKind | `${TypeKind}[]` | "rows";

/** What a stretch of the SQL is, where an engine has to repeat it, replace it or send it by itself. */
export type Meaning =
  /** The tuple after VALUES. It holds every placeholder, and is repeated to insert several rows. */
  | { readonly kind: "row" }
  /** A table that is read from the files at `path`, or at the path in `slot`. `spec` is a `FileSpec`. */
  | { readonly kind: "file"; readonly path?: string; readonly slot?: number; readonly spec: object }
  /** One statement of a script. What lies between the steps is not sent. */
  | { readonly kind: "step"; readonly role: Role }
  /** The part of a write whose plan `explain` shows. */
  | { readonly kind: "plan" }
  /** Spark: the table that an insert fills, and the list of its columns, each with its declared type. No name is quoted. */
  | {
      readonly kind: "target";
      readonly name: string;
      readonly schema?: string;
      readonly columns: readonly (readonly [name: string, type: string])[];
    }
  /** Spark: the word DEFAULT, which stands for the default of the target's `column`, or if it has none, `fallback`. */
  | { readonly kind: "default"; readonly column: string; readonly fallback: string }
  /** MySQL and Spark: one item of `IN (…)`, which is repeated for each value of the list that it binds. */
  | { readonly kind: "item" }
  /** MySQL: the size of a window's frame, for which MariaDB takes no placeholder. */
  | { readonly kind: "frame" }
  /** MySQL: a real that is all of one side of `<` or its kin, where the largest real can stand for infinity. */
  | { readonly kind: "bound" }
  /** MySQL: a LIMIT or a locking clause, after which no LIMIT can stand. */
  | { readonly kind: "limit" }
  /** MySQL: a call of `LAST_INSERT_ID()`. */
  | { readonly kind: "lastId" }
  /** ClickHouse: the keywords of an inner or left join, or the IN of a semi join, which need GLOBAL on shards. */
  | { readonly kind: "join" }
  /** ClickHouse: a whole `{name:Type}`. With no placeholder inside, it takes what the step "count" matched. */
  | { readonly kind: "parameter"; readonly type: string; readonly isList?: boolean };

/** What a step of a script is for. */
export type Role =
  /** It gives nothing that the caller sees. */
  | "prepare"
  /** It fails if the write must not go ahead. One run does for all batches of rows. */
  | "check"
  /** It gives the script's rows. */
  | "read"
  /** The engine counts the rows that it changes. */
  | "write"
  /** It changes as many rows as it binds, whatever the engine counts. */
  | "writeRows"
  /** MySQL: it gives the number of the rows, among those counted so far, that were left out. */
  | "skipped"
  /** ClickHouse: it gives the number of rows that the next step will change, and their keys. */
  | "count";

/** A meaning, and the offsets in the text between which it holds. */
export type Mark = Meaning & { readonly start: number; readonly end: number };

/** Where a placeholder stands in the text, and the index in `slots` of its value. */
export type Place = readonly [start: number, end: number, index: number];

/** What a statement holds, where some engine has to treat it in a way of its own. */
export type Feature =
  /** SQL that the user wrote. */
  | "raw"
  /** A right or a full join in such SQL. */
  | "rawRightJoin"
  /** A SELECT within the statement, a CTE too. */
  | "subquery"
  | "window"
  /** A table with its schema's name before it. */
  | "schema"
  /** MySQL: a function that gives null or a part of its result on failing, with only a warning. */
  | "warning"
  /** MySQL: an upsert from a chain, whose rows only the server's note counts rightly. */
  | "upsertFromChain";

/** What is true of a statement, whichever of its parts run-time values choose. */
export interface Facts {
  /** By slot. */
  readonly types?: Readonly<Record<number, SlotType>>;
  /** The tables that it may read or write, in lower case. Every name in raw SQL counts as one. */
  readonly tables?: readonly string[];
  readonly features?: readonly Feature[];
  /** ClickHouse: the settings that it depends on, beyond those that all statements do. */
  readonly settings?: readonly string[];
  /** Spark: the declared tables that it reads, quoted. */
  readonly reads?: readonly string[];
  /** What it calls that the engine lacks. These come with the statement, so an app ships only those that it needs. */
  readonly functions?: readonly SqliteFunction[];
}

/** SQL as the engine takes it. */
export interface Statement extends Facts {
  readonly text: string;
  /** For each parameter in order, the index of its value. */
  readonly slots: readonly number[];
  /** Each placeholder, in the order of the text. One parameter can have several. */
  readonly places?: readonly Place[];
  /** In the order of their starts. One may lie within another. */
  readonly marks?: readonly Mark[];
}

/** Finished SQL text, the index of a value to bind, or a way to put finished pieces together. */
export type Fragment = string | number | Choice | List | Marked;

/** `options[values[slot] ?? 0]`. */
export interface Choice {
  readonly slot: number;
  readonly options: readonly (readonly Fragment[])[];
}

/** The items that are not empty, joined by `separator`, after `prefix`; nothing if all are empty. */
export interface List {
  readonly prefix: string;
  readonly separator: string;
  readonly items: readonly (readonly Fragment[])[];
}

/** Pieces that get a mark in the finished statement. */
export interface Marked {
  readonly meaning: Meaning;
  readonly parts: readonly Fragment[];
}

/** SQL with parts that run-time values choose. `choices` lists the slots that do. */
export interface Template extends Facts {
  readonly template: readonly Fragment[];
  readonly choices: readonly number[];
  /** `{n}` stands for the position from 1; a placeholder without it is repeated for each use of a value. */
  readonly placeholder: string;
  /** Puts the pieces together. It comes with the statement, so that an app with no such statement does not ship it. */
  readonly finish: (template: Template, values: readonly Value[]) => Statement;
}

/** A function that SQLite lacks. It has either `scalar` or `aggregate`. */
export interface SqliteFunction {
  readonly name: string;
  readonly scalar?: (...args: never[]) => unknown;
  /** `start`, `step`, `result`, and for a window `inverse`, as SQLite's clients take them. */
  readonly aggregate?: object;
  /** Later versions of SQLite have it built in, and it is defined only for the others. */
  readonly isFallback?: boolean;
}

/**
 * How to run `insert(!!rows)` and `upsert`. `values[0]` holds blocks of rows, each row with `width` cells. The
 * statement's slots then index a batch and not the query's values: `width` cells, then `width` flags (1 if the cell is
 * given), one flag that is 1 if integers need no cast, and then the query's other values. In the layout "row" a batch is one row. In "columns" it is a
 * run of rows that leave out the same cells, and each of its cells is a list. In "whole" it is all the rows, and each
 * cell and each cell's flag is a list.
 */
export interface BulkWrite {
  readonly layout: "row" | "columns" | "whole";
  readonly width: number;
  /** An upsert's key cells. One batch must not repeat a key, as Postgres refuses to change a row twice. */
  readonly key?: readonly number[];
  /** On DuckDB: more keys that a batch must not repeat. A row that leaves a cell of one out repeats nothing. */
  readonly otherKeys?: readonly (readonly number[])[];
  /** On DuckDB: cells that only one row of a batch may have null in, as it takes two nulls for a repeated key. */
  readonly loneNulls?: readonly number[];
  /** For a plain insert on Postgres or DuckDB: the quoted names to load by, and for DuckDB the declared types. */
  readonly copy?: { readonly table: string; readonly columns: readonly string[]; readonly types?: readonly string[] };
  /** On SQLite: the columns whose cells the statement casts to integers. No name is quoted. */
  readonly integers?: { readonly table: string; readonly columns: readonly string[] };
}

/** What the build leaves of a chain for one engine. */
export type CompiledStatement = (Statement | Template) & {
  readonly format?: typeof FORMAT;
  /** `writer` is the code that runs the batches, which an app that only reads does not ship. Only the database looks into it. */
  readonly bulk?: BulkWrite & { readonly writer: object };
};
