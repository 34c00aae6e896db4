import type { Dialect } from "../../sql/dialect.js";
import { noFiles } from "../standard.js";

export const file: Dialect["file"] = noFiles;
