import { OWN_TABLE } from "../../../runtime/contract/clickhouse.js";
import { hasCode } from "../../../runtime/contract/errors.js";
import type { ColumnNote } from "../../../runtime/contract/spark-writes.js";
import { quoteName } from "../../../runtime/contract/spark.js";
import { BACKING_PREFIX } from "../../../runtime/engines/spark/drafts.js";
import { DRAFT_PREFIX } from "../../../runtime/engines/storage.js";
import type { FoundColumn, FoundTable, Introspector, Select } from "./catalog.js";
import { type SparkType, spelled, typeOfSpark } from "./spark-types.js";

interface DescribedColumn {
  readonly name: string;
  readonly type: SparkType;
  readonly nullable: boolean;
  readonly comment?: string;
  readonly default?: string;
}

/** What `DESCRIBE … AS JSON` gives. */
interface Description {
  readonly type: string;
  readonly comment?: string;
  readonly columns: readonly DescribedColumn[];
}

/** In a table that `copyTo` made, `isOwn`, a comment says what Spark does not keep. */
function columnOf(
  { name, type, nullable, comment = "", default: defaultSql }: DescribedColumn,
  isOwn: boolean,
): FoundColumn {
  const notes = (isOwn ? comment.split(", ") : []) as ColumnNote[];
  const kind = notes.find((note) => note === "json" || note === "uuid");
  return {
    name,
    databaseType: spelled(type),
    ...(kind ? { spec: { type: kind } } : typeOfSpark(type)),
    nullable: nullable && !notes.includes("not null"),
    primaryKey: notes.includes("key"),
    generated: defaultSql !== undefined || notes.includes("generated"),
    defaultSql,
  };
}

async function describe(select: Select, schema: string, name: string): Promise<FoundTable> {
  const table = { name, schema, inDefaultSchema: true };
  try {
    const [row] = await select(`DESCRIBE TABLE EXTENDED ${quoteName(schema)}.${quoteName(name)} AS JSON`);
    const { type, comment, columns } = JSON.parse(String(row![0])) as Description;
    const isOwn = comment === OWN_TABLE;
    const found = columns.map((column) => columnOf(column, isOwn));
    return { ...table, isView: type === "VIEW", lacksConstraints: !isOwn, columns: found };
  } catch (error) {
    if (!hasCode(error, "DATABASE")) throw error;
    return { ...table, isView: false, columns: [], problem: error.message.split("\n")[0] };
  }
}

/** Each table takes a statement, and a cluster may have hundreds of schemas, so only the URL's is read. */
export const introspectSpark: Introspector = async (select) => {
  const tables: FoundTable[] = [];
  for (const row of await select("SHOW TABLES")) {
    const [schema, name, isTemporary] = row as [string, string, unknown];
    const isInternal = name.startsWith(DRAFT_PREFIX) || name.startsWith(BACKING_PREFIX);
    if (!isTemporary && !isInternal) tables.push(await describe(select, schema, name));
  }
  return { tables, ignoresCase: true };
};
