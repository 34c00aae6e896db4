import { type FoundType, WHOLE_NUMBER_FITS } from "./catalog.js";
import { foundList, foundStruct } from "./nested-types.js";

export interface PostgresType {
  /** With domains resolved, as `format_type` spells it. */
  readonly baseType: string;
  /** How many an array was declared with. */
  readonly dimensions?: number;
  /** Those of a native enum. */
  readonly labels: readonly string[] | null;
  /** The CHECK constraints on this column alone. */
  readonly checks: readonly string[] | null;
}

const TEXT: FoundType = { spec: { type: "text" }, alsoFits: ["enum"] };
const INTEGER: FoundType = { spec: { type: "integer" }, alsoFits: WHOLE_NUMBER_FITS };

const KNOWN = new Map<string, FoundType>([
  ["text", TEXT],
  ["character varying", TEXT],
  ["name", TEXT],
  ["citext", TEXT],
  ["character", { ...TEXT, flag: "Postgres pads it with spaces, and drops them when it compares" }],
  ["bpchar", TEXT],
  ["uuid", { spec: { type: "uuid" } }],
  ["smallint", INTEGER],
  ["integer", INTEGER],
  ["bigint", { spec: { type: "bigint" }, alsoFits: WHOLE_NUMBER_FITS }],
  ["double precision", { spec: { type: "real" } }],
  ["real", { spec: { type: "real" } }],
  ["boolean", { spec: { type: "boolean" } }],
  ["date", { spec: { type: "date" } }],
  ["timestamp with time zone", { spec: { type: "timestamp" } }],
  ["timestamp without time zone", { spec: { type: "timestamp", storedAs: "withoutZone" } }],
  ["json", { spec: { type: "json" } }],
  ["jsonb", { spec: { type: "json" } }],
  ["bytea", { spec: { type: "bytes" } }],
]);

const LITERAL = /E?'(?:[^']|'')*'/g;
/** `CHECK (column IN (...))` as Postgres prints it, once literals are `?` and casts and brackets are gone. */
const LIST_CHECK = /^CHECK (\w+|"") = (\?|ANY ARRAY\?(, \?)*)$/;

function labelsIn(check: string): string[] | undefined {
  const labels: string[] = [];
  const shape = check
    .replace(new RegExp(`"(?:[^"]|"")*"|${LITERAL.source}`, "g"), (quoted) => {
      if (quoted.startsWith('"')) return '""';
      const body = quoted.slice(quoted.indexOf("'") + 1, -1).replaceAll("''", "'");
      labels.push(quoted.startsWith("E") ? body.replaceAll("\\\\", "\\") : body);
      return "?";
    })
    .replace(/::(text|character varying)|[()[\]]/g, "");
  return LIST_CHECK.test(shape) ? [...new Set(labels)] : undefined;
}

function decimalOf(baseType: string): FoundType {
  const [precision, scale] = (baseType.match(/-?\d+/g) ?? []).map(Number);
  if (precision !== undefined && scale !== undefined) {
    // Since Postgres 15 a scale may be negative, or greater than the precision.
    const digits = { precision: Math.max(precision, precision - scale, scale), scale: Math.max(scale, 0) };
    return { spec: { type: "decimal", ...digits } };
  }
  const flag = "it has no fixed scale. Set the digits that it needs: a value with more is an error when read";
  return { spec: { type: "decimal", precision: 38, scale: 10 }, alsoFits: ["decimal"], flag };
}

/** The database's own types that an array or a composite may hold, by the name that `format_type` gives. */
export type OwnTypes = ReadonlyMap<string, OwnType>;

export interface OwnType {
  readonly labels: readonly string[] | null;
  /** Of a domain. */
  readonly base: string | null;
  readonly fields: readonly (readonly [name: string, type: string])[] | null;
}

function memberType(name: string, types: OwnTypes): FoundType {
  const { labels = null, base } = types.get(name) ?? {};
  return base ? memberType(base, types) : typeOfPostgres({ baseType: name, labels, checks: null }, types);
}

function nestedType({ baseType, dimensions = 1 }: PostgresType, types: OwnTypes): FoundType | undefined {
  if (baseType.endsWith("[]")) {
    let found = memberType(baseType.slice(0, -2), types);
    for (let level = 0; level < Math.max(dimensions, 1); level++) found = foundList(found, ["text"]);
    return found;
  }
  const fields = types.get(baseType)?.fields?.map(([name, type]) => [name, memberType(type, types)] as const);
  return fields && foundStruct(new Map(fields), ["text"]);
}

export function typeOfPostgres(type: PostgresType, types: OwnTypes): FoundType {
  const { baseType, labels, checks } = type;
  const nested = nestedType(type, types);
  if (nested) return nested;
  if (labels) return { spec: { type: "enum", labels }, alsoFits: [], ordered: true };
  const name = baseType.replace(/\([-\d,]+\)/, "");
  if (name === "numeric") return decimalOf(baseType);
  const known = KNOWN.get(name);
  const listed = known === TEXT && checks?.map(labelsIn).find(Boolean);
  if (listed) return { spec: { type: "enum", labels: listed }, alsoFits: ["text"] };
  const flag = "the type is unknown to tidychain. It is read as Postgres spells it";
  return known ?? { spec: { type: "text", native: true }, alsoFits: ["text"], flag };
}
