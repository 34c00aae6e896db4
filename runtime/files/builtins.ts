// Fetched when needed and not imported, so that an application with no `file` source bundles for any platform.
export const fs = (): typeof import("node:fs") => process.getBuiltinModule("node:fs");
export const os = (): typeof import("node:os") => process.getBuiltinModule("node:os");
export const paths = (): typeof import("node:path") => process.getBuiltinModule("node:path");
export const streams = (): typeof import("node:stream") => process.getBuiltinModule("node:stream");
export const zlib = (): typeof import("node:zlib") => process.getBuiltinModule("node:zlib");
