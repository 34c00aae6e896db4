// Cells as the decoders take them, whatever the application has told its client to do with types.
import type { FieldPacket } from "mysql2";
import type { CompiledChain } from "../../contract/query.js";
import { shortest } from "../../engines/singles.js";

export const READ_OPTIONS = {
  rowsAsArray: true,
  nestTables: false,
  namedPlaceholders: false,
  dateStrings: true,
  supportBigNumbers: true,
  bigNumberStrings: false,
  decimalNumbers: false,
  jsonStrings: true,
};

const [FLOAT, BIT, DECIMAL] = [4, 16, 246];

type Mend = (cell: never) => unknown;

const fromBits = (bits: Buffer): bigint => BigInt(`0x${bits.toString("hex")}`);

function mendFor({ columnType }: FieldPacket, declared = ""): Mend | undefined {
  if (columnType === FLOAT) return shortest;
  if (columnType === BIT && !declared.startsWith("bytes")) return fromBits;
  // Raw SQL such as AVG(n) gives a decimal.
  return columnType === DECIMAL && /^(real|boolean)/.test(declared) ? Number : undefined;
}

/** A function that mends a row in place, if any of the columns needs that. */
export function rowMender(
  fields: readonly FieldPacket[],
  chain?: CompiledChain,
): ((row: unknown[]) => void) | undefined {
  const mends = fields.map((field, i) => mendFor(field, chain?.columns[i]?.[1]));
  if (!mends.some(Boolean)) return undefined;
  return (row) => mends.forEach((mend, i) => mend && row[i] !== null && (row[i] = mend(row[i] as never)));
}
