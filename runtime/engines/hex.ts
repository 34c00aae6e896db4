// Node's Buffer is much faster, and browsers have none.

export function toHex(bytes: Uint8Array): string {
  if (globalThis.Buffer) return Buffer.from(bytes).toString("hex");
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function fromHex(hex: string): Uint8Array {
  if (globalThis.Buffer) return Buffer.from(hex, "hex");
  return Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}
