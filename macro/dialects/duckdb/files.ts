import type { Dialect } from "../../sql/dialect.js";
import { fileCall } from "../files.js";
import { singleQuoted } from "../standard.js";

export const file: Dialect["file"] = (source, _span, _dialect, inOrder) =>
  fileCall(source, inOrder, "fileReader", singleQuoted);
