import { TIMESTAMP_STORAGES, type TimestampStorage, type TypeKind, type TypeSpec } from "../contract/column-types.js";
import { fail } from "../contract/errors.js";

export type { TypeKind as ColumnType, TimestampStorage };

/** What a declaration says about a column. */
export interface ColumnSpec extends TypeSpec {
  readonly primaryKey?: boolean;
  readonly generated?: boolean;
  readonly computed?: boolean;
  /** Its name in the database, where that is not its key. */
  readonly name?: string;
  readonly storedAs?: TimestampStorage;
  readonly native?: boolean;
}

/** Whether the database can supply a column's value, or "computed" if only it can. */
type Generation = boolean | "computed";

/** A column's declaration. Each modifier returns a new one, so a column can be shared between tables. */
export class Column<Value = unknown, Nullable extends boolean = boolean, Generated extends Generation = Generation> {
  /** For the type checker only: there is no such property. */
  declare readonly types: { value: Value; nullable: Nullable; generated: Generated };

  constructor(readonly spec: ColumnSpec) {}

  /** The column may hold null. */
  nullable(): Column<Value, true, Generated> {
    return new Column({ ...this.spec, nullable: true });
  }

  /**
   * A list of such values. `nullable()` before it lets an item be null, and after it, the list.
   *
   * @example
   * text().array(); // string[]
   * text().nullable().array(); // (string | null)[]
   */
  array(): Column<(Value | (true extends Nullable ? null : never))[], false, Generated> {
    const { name, generated, computed, ...item } = this.spec;
    refuseModifiers(item, "The items of a list");
    const own = { ...(name && { name }), ...(generated && { generated }), ...(computed && { computed }) };
    return new Column({ type: "list", item, ...own });
  }

  /** The column is the table's key, or with others that say so, a part of it. */
  primaryKey(): Column<Value, Nullable, Generated> {
    if (this.spec.item ?? this.spec.fields) fail("BAD_SCHEMA", "A list or an object cannot be a key.");
    return new Column({ ...this.spec, primaryKey: true });
  }

  /** The database can supply the value, so a new row may leave it out. */
  generated(): Column<Value, Nullable, true> {
    return new Column({ ...this.spec, generated: true });
  }

  /**
   * The database works the value out from the row's other columns, so no write can set it.
   *
   * @example
   * table("lines", { price: real(), count: integer(), total: real().computed() });
   */
  computed(): Column<Value, Nullable, "computed"> {
    return new Column({ ...this.spec, generated: true, computed: true });
  }

  /**
   * Gives the column's name in the database. Chains and rows go on using its key.
   *
   * @example
   * table("users", { createdAt: timestamp().named("created_at") });
   */
  named(name: string): Column<Value, Nullable, Generated> {
    return new Column({ ...this.spec, name: checkName(name, "The name in named()") });
  }

  /**
   * For a timestamp that an existing database keeps as a count since 1970, or as UTC time with no zone.
   *
   * @example
   * timestamp().storedAs("unixSeconds");
   */
  storedAs(this: Column<Date, Nullable, Generated>, storedAs: TimestampStorage): Column<Date, Nullable, Generated> {
    if (this.spec.type !== "timestamp" || !TIMESTAMP_STORAGES.includes(storedAs)) {
      fail("BAD_SCHEMA", `storedAs() is for timestamp(), and takes one of: ${TIMESTAMP_STORAGES.join(", ")}.`);
    }
    return new Column({ ...this.spec, storedAs });
  }

  /**
   * For text that Postgres keeps in a type of its own, such as `inet`, `time` or an array. Writes convert to that type.
   *
   * @example
   * table("visits", { address: text().native() });
   */
  native(this: Column<string, Nullable, Generated>): Column<string, Nullable, Generated> {
    if (this.spec.type !== "text") fail("BAD_SCHEMA", "native() is for text().");
    return new Column({ ...this.spec, native: true });
  }
}

/** The JavaScript type of a column, with null if it is nullable. */
export type ValueOf<C extends Column> = C["types"]["value"] | (true extends C["types"]["nullable"] ? null : never);

/** What says how a whole column is kept has no meaning for a part of one. */
export function refuseModifiers(spec: ColumnSpec, label: string): void {
  const key = (["primaryKey", "generated", "name", "storedAs", "native"] as const).find((each) => spec[each]);
  if (key) fail("BAD_SCHEMA", `${label} cannot be ${key === "name" ? "named" : key}().`);
}

export const checkName = (name: unknown, label: string): string =>
  typeof name === "string" && name && !name.includes("\0")
    ? name
    : fail("BAD_SCHEMA", `${label} must be a string that is not empty and has no NUL character.`);
