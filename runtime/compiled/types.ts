// Types that the build writes into compiled chains. None of them exists at run time.
import type { Query } from "../contract/query.js";

type Declared<Column> = Column extends { readonly types: { value: infer Value } }
  ? Value
  : Column extends { readonly _: { data: infer DrizzleValue } }
    ? DrizzleValue
    : unknown;

/**
 * The `T` of a `json<T>()` column, which may have no name where a chain stands.
 * `Source` is a chain, a table, or an object of columns.
 */
export type JsonIn<Source, Name extends string> =
  Source extends Query<infer Row>
    ? Exclude<Row[Name & keyof Row], null>
    : Source extends { readonly loaders: object; readonly columns: infer Columns }
      ? Declared<Columns[Name & keyof Columns]>
      : Declared<Source[Name & keyof Source]>;

/** A JSON value as a chain takes it. It is only read, so it may be readonly at any depth. */
export type JsonInput<Value> = Value extends { toJSON: unknown }
  ? Value
  : Value extends object
    ? { readonly [Key in keyof Value]: JsonInput<Value[Key]> }
    : Value;

/** Mentions declarations that only the build reads, so that they do not count as unused. */
export type Reads<Declarations> = Declarations | object;
