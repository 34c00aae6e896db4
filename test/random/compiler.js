// The built compiler, without a host around it.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export const { compile } = require("../../dist/cjs/macro/compile.js");
export const { DIALECTS } = require("../../dist/cjs/macro/dialects/index.js");
export const { renderDiagnostic } = require("../../dist/cjs/macro/diagnostics/render.js");
export const { transformText } = require("../../dist/cjs/macro/hosts/transform.js");
