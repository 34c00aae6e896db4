import { unescaped } from "../../../runtime/engines/clickhouse/rows.js";
import { type FoundType, WHOLE_NUMBER_FITS } from "./catalog.js";
import { foundList, foundStruct, splitMembers } from "./nested-types.js";

const WRAPPER = /^(?:LowCardinality\(|Nullable\(|SimpleAggregateFunction\(\w+, )(.*)\)$/s;
const LABEL = /'((?:[^'\\]|\\.)*)' = /gs;

const KNOWN: readonly (readonly [RegExp, FoundType])[] = [
  [/^String$/, { spec: { type: "text" }, alsoFits: ["enum", "uuid", "json", "bytes"] }],
  [/^FixedString/, { spec: { type: "text" }, alsoFits: ["bytes"], flag: "ClickHouse pads it with NUL characters" }],
  [/^UUID$/, { spec: { type: "uuid" } }],
  [/^UInt8$/, { spec: { type: "integer" }, alsoFits: [...WHOLE_NUMBER_FITS, "boolean"] }],
  [/^U?Int(8|16|32)$/, { spec: { type: "integer" }, alsoFits: WHOLE_NUMBER_FITS }],
  [/^U?Int64$/, { spec: { type: "bigint" }, alsoFits: WHOLE_NUMBER_FITS }],
  [/^U?Int\d+$/, { spec: { type: "bigint" }, flag: "it can be read whole, but calculated with only within 64 bits" }],
  [/^B?Float/, { spec: { type: "real" } }],
  [/^Bool$/, { spec: { type: "boolean" } }],
  [/^Date(32)?$/, { spec: { type: "date" } }],
  [/^DateTime/, { spec: { type: "timestamp" }, alsoFits: ["withoutZone"] }],
  [/^(JSON|Array|Map|Tuple|Nested|Variant|Dynamic)\b/, { spec: { type: "json" } }],
];

/** `comment` is the column's, in which `copyTo` notes what a String holds. */
export function typeOfClickhouse(databaseType: string, comment: string): FoundType & { nullable: boolean } {
  let type = databaseType;
  let nullable = /^(Variant|Dynamic)\b/.test(type);
  for (let inner; (inner = WRAPPER.exec(type)?.[1]); type = inner) nullable ||= type.startsWith("Nullable");
  return { ...bareType(type, comment), nullable };
}

const QUOTED = /`(?:[^`\\]|\\.)*`|'(?:[^'\\]|\\.)*'/;

function nestedType(type: string): FoundType | undefined {
  const [, kind, inner = ""] = /^(Array|Tuple)\((.*)\)$/s.exec(type) ?? [];
  if (kind === "Array") return foundList(typeOfClickhouse(inner, ""), ["json"]);
  const fields = splitMembers(inner, QUOTED).map((member) => {
    const [, quoted, bare, own] = /^(?:`((?:[^`\\]|\\.)*)`|(\w+)) (.*)$/s.exec(member) ?? [];
    return [bare ?? unescaped(quoted ?? ""), own && typeOfClickhouse(own, "")] as [string, FoundType];
  });
  return kind && fields.every(([, field]) => field) ? foundStruct(new Map(fields), ["json"]) : undefined;
}

const holdsJson = ({ spec, item, fields }: FoundType): boolean =>
  spec.type === "json" || [...(item ? [item] : []), ...(fields?.values() ?? [])].some(holdsJson);

function bareType(type: string, comment: string): FoundType {
  const nested = nestedType(type);
  if (nested && !nested.flag && !holdsJson(nested)) return nested;
  if (type === "String" && (comment === "json" || comment === "bytes")) return { spec: { type: comment } };
  if (type.startsWith("Enum")) {
    return { spec: { type: "enum", labels: [...type.matchAll(LABEL)].map(([, label]) => unescaped(label!)) } };
  }
  const [, precision, scale] = /^Decimal\((\d+), (\d+)\)$/.exec(type) ?? [];
  if (precision) return { spec: { type: "decimal", precision: Number(precision), scale: Number(scale) } };
  const flag = `tidychain has no ${type.replace(/\(.*/s, "")}, so it is read as text, and text functions may refuse it`;
  return KNOWN.find(([pattern]) => pattern.test(type))?.[1] ?? { spec: { type: "text" }, flag };
}
