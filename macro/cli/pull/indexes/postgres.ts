import type { IndexPart } from "../../../plan/table.js";
import { tokensOf } from "../tokens.js";
import type { FoundIndex, IndexReader } from "./found.js";
import { partIn } from "./parts.js";

// The columns of INCLUDE come after the first `indnkeyatts`.
const INDEXES = `
SELECT json_build_object(
  'schema', n.nspname, 'table', t.relname, 'unique', i.indisunique, 'method', m.amname,
  'parts', (
    SELECT json_agg(json_build_object('sql', pg_get_indexdef(i.indexrelid, k, true), 'class', o.opcname) ORDER BY k)
    FROM generate_series(1, i.indnkeyatts) AS k JOIN pg_catalog.pg_opclass o ON o.oid = i.indclass[k - 1])
)::text
FROM pg_catalog.pg_index i
JOIN pg_catalog.pg_class t ON t.oid = i.indrelid
JOIN pg_catalog.pg_class c ON c.oid = i.indexrelid
JOIN pg_catalog.pg_am m ON m.oid = c.relam
JOIN pg_catalog.pg_namespace n ON n.oid = t.relnamespace
WHERE NOT i.indisprimary AND i.indisvalid AND i.indpred IS NULL AND n.nspname !~ '^pg_'`;

interface RawPart {
  readonly sql: string;
  readonly class: string;
}

type RawIndex = Omit<FoundIndex, "parts"> & { readonly method: string; readonly parts: readonly RawPart[] };

const isTrigrams = (part: RawPart): boolean => /^gi(n|st)_trgm_ops$/.test(part.class);

function partOf(raw: RawPart): IndexPart | undefined {
  // Of a varchar, Postgres prints lower(email::text).
  const part = partIn(tokensOf(raw.sql.replace(/::text\)$/, ")")));
  if (!isTrigrams(raw)) return part;
  return part && !part.form ? { ...part, form: "trigrams" } : undefined;
}

export const postgresIndexes: IndexReader = async (select) =>
  (await select(INDEXES))
    .map(([json]) => JSON.parse(json as string) as RawIndex)
    .filter(({ method, parts }) => method === "btree" || parts.some(isTrigrams))
    .map((index) => ({ ...index, parts: index.parts.map(partOf) }));
