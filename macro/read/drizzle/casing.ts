// Drizzle can derive a column's name in the database from its key. drizzle.config says whether an application does.
import { dirname, join } from "node:path";
import { ts } from "../../typescript.js";
import type { Follower } from "../follow.js";

const CONFIG_FILES = ["ts", "js", "mts", "mjs", "cjs"].map((extension) => `drizzle.config.${extension}`);

function casingIn(follower: Follower, file: ts.SourceFile): unknown {
  const config = follower.exported(file, "default", new Set());
  if (config?.kind !== "node") return undefined;
  const object = ts.isCallExpression(config.node) ? config.node.arguments[0] : config.node;
  if (!object || !ts.isObjectLiteralExpression(object)) return undefined;
  const property = object.properties.find(({ name }) => name && "text" in name && name.text === "casing");
  return property && follower.constant(property);
}

const wordsOf = (key: string): string[] =>
  key.replace(/['’]/g, "").match(/[a-z\d]+|[A-Z][a-z\d]+|[A-Z]+(?![a-z])/g) ?? [];

/** How the schema in `path` names a column that is given no name. */
export function namingFor(follower: Follower, path: string): (key: string) => string {
  for (let folder = dirname(path), below = ""; folder !== below; [below, folder] = [folder, dirname(folder)]) {
    const file = CONFIG_FILES.map((name) => follower.project.open(join(folder, name))).find(Boolean);
    const casing = file && casingIn(follower, file);
    if (casing === "snake_case") return (key) => wordsOf(key).join("_").toLowerCase();
    if (casing === "camelCase") {
      return (key) =>
        wordsOf(key)
          .map((word, i) => (i ? word[0]!.toUpperCase() + word.slice(1) : word.toLowerCase()))
          .join("");
    }
    if (file || follower.project.read(join(folder, "package.json")) !== undefined) break;
  }
  return (key) => key;
}
