// COPY's text format, written straight into bytes. Joining strings would take twice as long, most of it as garbage.
import type { Run } from "../../contract/blocks.js";
import type { Scalar } from "../../contract/statement.js";
import { toHex } from "../hex.js";

/** Small, so that the server stores one chunk while the next is being spelled. */
const CHUNK_BYTES = 32_000;
/** More than any number and its separator take. */
const NUMBER_BYTES = 32;
/** Past this length, a call into Node is faster than a loop. */
const SHORT_TEXT = 40;
const [TAB, NEWLINE, SPACE, ZERO, BACKSLASH, DELETE] = [9, 10, 32, 48, 92, 127];
const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };

const escaped = (text: string): string => text.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char]!);

class Chunk {
  private bytes = Buffer.allocUnsafe(2 * CHUNK_BYTES);
  length = 0;

  cell(cell: Scalar, separator: number): void {
    this.reserve(NUMBER_BYTES);
    if (typeof cell === "string") this.text(cell);
    else if (typeof cell === "number" && cell >= 0 && (cell | 0) === cell) this.digits(cell | 0);
    else if (cell === null) this.length = this.bytes.writeUInt16BE(0x5c4e /* \N */, this.length);
    else this.text(typeof cell === "object" ? `\\x${toHex(cell)}` : `${cell}`);
    this.bytes[this.length++] = separator;
  }

  /** The stream may hold on to what it is given, so the next chunk gets new bytes. */
  take(): Buffer {
    const full = this.bytes.subarray(0, this.length);
    this.bytes = Buffer.allocUnsafe(2 * CHUNK_BYTES);
    this.length = 0;
    return full;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.max(2 * this.bytes.length, this.length + count));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  private digits(value: number): void {
    let end = this.length + 1;
    for (let rest = value; rest > 9; rest = (rest / 10) | 0) end++;
    for (let at = end - 1, rest = value; at >= this.length; at--, rest = (rest / 10) | 0) {
      this.bytes[at] = ZERO + (rest % 10);
    }
    this.length = end;
  }

  private text(text: string): void {
    if (text.length <= SHORT_TEXT && this.plainAscii(text)) return;
    const spelling = escaped(text);
    this.reserve(Buffer.byteLength(spelling) + 1);
    this.length += this.bytes.write(spelling, this.length);
  }

  /** Adds nothing, and gives false, if a character needs an escape or more than a byte. */
  private plainAscii(text: string): boolean {
    this.reserve(text.length + 1);
    const { bytes, length } = this;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < SPACE || code === BACKSLASH || code >= DELETE) return false;
      bytes[length + index] = code;
    }
    this.length += text.length;
    return true;
  }
}

export function* copyText({ blocks, width, given }: Run): Generator<Buffer> {
  const chunk = new Chunk();
  const last = given.length - 1;
  for (const block of blocks) {
    for (let at = 0; at < block.length; at += width) {
      for (let nth = 0; nth <= last; nth++) chunk.cell(block[at + given[nth]!] as Scalar, nth < last ? TAB : NEWLINE);
      if (chunk.length >= CHUNK_BYTES) yield chunk.take();
    }
  }
  if (chunk.length) yield chunk.take();
}
