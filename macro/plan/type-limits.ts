import { fail, type Span } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { type ColumnType, membersOf } from "./types.js";

interface Extent {
  readonly depth: number;
  readonly size: number;
}

/** A type may hold another several times, so each is measured once. */
const extents = new WeakMap<ColumnType, Extent>();

function extentOf(type: ColumnType): Extent {
  let extent = extents.get(type);
  if (!extent) {
    const members = membersOf(type).map((member) => extentOf(member.type));
    extent = {
      depth: members.reduce((deepest, { depth }) => Math.max(deepest, depth + 1), 0),
      size: members.reduce((total, { size }) => total + size + 1, 0),
    };
    extents.set(type, extent);
  }
  return extent;
}

/** Every new list or object goes through this. */
export function withinLimits<Type extends ColumnType>(type: Type, span: Span): Type {
  const { depth, size } = extentOf(type);
  if (depth > LIMITS.typeDepth) {
    fail(span, `Lists and objects nest more than ${LIMITS.typeDepth} levels deep here, which is the limit.`);
  }
  if (membersOf(type).length > LIMITS.fields) {
    fail(span, `This object has more than ${LIMITS.fields} fields, which is the limit.`);
  }
  if (size > LIMITS.typeSize) {
    const limit = LIMITS.typeSize.toLocaleString("en");
    fail(span, `This has more than ${limit} fields at all its levels together, which is the limit.`);
  }
  return type;
}
