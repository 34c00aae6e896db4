// A text file as strings, whatever its encoding and whether or not it is gzipped.
import { TidychainError } from "../contract/errors.js";
import { fs, streams, zlib } from "./builtins.js";
import { refuseFile } from "./spec.js";

/** Small, so that the rows of a chunk are garbage before the collector has to move them. */
const CHUNK_BYTES = 1 << 16;

export interface TextFile {
  readonly path: string;
  readonly gzipped: boolean;
  readonly encoding: string;
  /** It starts with a byte-order mark. */
  readonly marked: boolean;
  /** For a workbook: its sheet as CSV, in pieces. */
  readonly sheetText?: readonly string[];
}

async function* bytesOf(path: string, gzipped: boolean): AsyncGenerator<Buffer> {
  const source = fs().createReadStream(path, { highWaterMark: CHUNK_BYTES });
  try {
    yield* gzipped ? streams().pipeline(source, zlib().createGunzip({ chunkSize: CHUNK_BYTES }), () => {}) : source;
  } catch (error) {
    refuseFile(path, `It cannot be read: ${(error as Error).message}.`);
  } finally {
    source.destroy();
  }
}

async function firstBytes(path: string, gzipped: boolean): Promise<string> {
  for await (const chunk of bytesOf(path, gzipped)) return chunk.toString("hex", 0, 4);
  return "";
}

async function* decoded({ path, gzipped, encoding }: TextFile, fatal: boolean): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal });
  // With no `stream`, some versions of Node read Windows-1252 as Latin-1, and lose its euro sign and quotes.
  for await (const chunk of bytesOf(path, gzipped)) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

async function refuseEncoding(file: TextFile): Promise<never> {
  let line = 1;
  for await (const text of decoded(file, false)) {
    const [before = "", after] = text.split("\ufffd", 2);
    line += before.match(/\r\n?|\n/g)?.length ?? 0;
    if (after !== undefined) break;
  }
  const advice =
    'Name its encoding, as in { $encoding: "windows-1252" }, which Excel uses in Western Europe and America.';
  return refuseFile(file.path, `The text is not ${file.encoding.toUpperCase()}. ${advice}`, line);
}

/** The text in pieces, without its byte-order mark. */
export async function* textOf(file: TextFile): AsyncGenerator<string> {
  try {
    yield* file.sheetText ?? decoded(file, true);
  } catch (error) {
    if (error instanceof TidychainError) throw error;
    await refuseEncoding(file);
  }
}

export async function isValid(file: TextFile): Promise<boolean> {
  try {
    for await (const text of decoded(file, true)) void text;
    return true;
  } catch (error) {
    if (error instanceof TidychainError) throw error;
    return false;
  }
}

/** `fallback` is the encoding of a file that has no mark and is not UTF-8. Other text hardly ever passes for UTF-8. */
export async function openText(path: string, fallback?: string): Promise<TextFile> {
  const outer = await firstBytes(path, false);
  const gzipped = outer.startsWith("1f8b");
  const start = gzipped ? await firstBytes(path, true) : outer;
  if (/^(504b0304|d0cf11e0)/.test(start)) {
    refuseFile(path, "It is a spreadsheet or a zip archive. Save it as CSV, or name it .xlsx.");
  }
  if (start === "28b52ffd") refuseFile(path, "It is compressed with zstd. Unpack it, or use gzip.");
  if (/^(fffe0000|0000feff)/.test(start)) refuseFile(path, "Its encoding is UTF-32. Save it as UTF-8.");
  const file = { path, gzipped, marked: /^(efbbbf|fffe|feff)/.test(start), encoding: "utf-8" };
  if (/^(fffe|(?!00)..00)/.test(start)) return { ...file, encoding: "utf-16le" };
  if (/^(feff|00(?!00))/.test(start)) return { ...file, encoding: "utf-16be" };
  return !fallback || file.marked || (await isValid(file)) ? file : { ...file, encoding: fallback };
}
