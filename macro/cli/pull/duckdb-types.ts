import { type FoundType, WHOLE_NUMBER_FITS } from "./catalog.js";
import { foundList, foundStruct, splitMembers } from "./nested-types.js";

const TEXT: FoundType = { spec: { type: "text" }, alsoFits: ["enum"] };
const BIGINT: FoundType = { spec: { type: "bigint" }, alsoFits: WHOLE_NUMBER_FITS };

const KNOWN: readonly (readonly [RegExp, FoundType])[] = [
  [/^VARCHAR$/, TEXT],
  [/^UUID$/, { spec: { type: "uuid" } }],
  [/^U?(TINYINT|SMALLINT|INTEGER)$/, { spec: { type: "integer" }, alsoFits: WHOLE_NUMBER_FITS }],
  [/^BIGINT$/, BIGINT],
  [/^(UBIGINT|U?HUGEINT)$/, { ...BIGINT, flag: "a value past 64 bits cannot be written or calculated with" }],
  [/^(DOUBLE|FLOAT)$/, { spec: { type: "real" } }],
  [/^BOOLEAN$/, { spec: { type: "boolean" } }],
  [/^DATE$/, { spec: { type: "date" } }],
  [/^TIMESTAMP(_S|_MS|_NS)?$/, { spec: { type: "timestamp" }, alsoFits: ["withoutZone"] }],
  [/^TIMESTAMP WITH TIME ZONE$/, { spec: { type: "timestamp" } }],
  [/^BLOB$/, { spec: { type: "bytes" } }],
  [/^JSON$|^(STRUCT|MAP)\(|\]$/, { spec: { type: "json" } }],
];

/** The texts of a list such as `'low', 'high'`. */
export const labelsIn = (list: string): string[] =>
  Array.from(list.matchAll(/'((?:[^']|'')*)'/g), ([, label]) => label!.replaceAll("''", "'"));

/** The declaration for a type as DuckDB spells it. */
export function typeOfDuckdb(type: string): FoundType {
  const found = nestedType(type);
  // A member that tidychain lacks has no exact JSON form.
  return found && !found.flag ? found : plainType(type);
}

const QUOTED = /"(?:[^"]|"")*"|'(?:[^']|'')*'/;

function nestedType(type: string): FoundType | undefined {
  const [, item] = /^(.*)\[\d*\]$/s.exec(type) ?? [];
  if (item) return foundList(typeOfDuckdb(item), ["json"]);
  const [, list] = /^STRUCT\((.*)\)$/s.exec(type) ?? [];
  if (!list) return undefined;
  const fields = splitMembers(list, QUOTED).map((member) => {
    const [, quoted, bare, own] = /^(?:"((?:[^"]|"")*)"|(\S+)) (.*)$/s.exec(member) ?? [];
    return [quoted?.replaceAll('""', '"') ?? bare, own && typeOfDuckdb(own)] as [string, FoundType];
  });
  return fields.every(([, field]) => field) ? foundStruct(new Map(fields), ["json"]) : undefined;
}

function plainType(type: string): FoundType {
  if (/^ENUM\(.*\)$/s.test(type)) {
    return { spec: { type: "enum", labels: labelsIn(type) }, alsoFits: ["text"], ordered: true };
  }
  const [, precision, scale] = /^DECIMAL\((\d+), ?(\d+)\)$/.exec(type) ?? [];
  if (precision) return { spec: { type: "decimal", precision: Number(precision), scale: Number(scale) } };
  const known = KNOWN.find(([pattern]) => pattern.test(type));
  return (
    known?.[1] ?? { spec: { type: "text" }, flag: "the type is unknown to tidychain. It is read as DuckDB spells it" }
  );
}
