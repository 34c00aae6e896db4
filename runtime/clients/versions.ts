/** The numbers of an installed package's version. It gives none where that cannot be found, as in a bundle. */
export function installedVersion(name: string): number[] {
  try {
    const { createRequire } = process.getBuiltinModule("node:module");
    const { version } = createRequire(`${process.cwd()}/app.js`)(`${name}/package.json`) as { version: string };
    return version.split(".").map((part) => parseInt(part));
  } catch {
    return [];
  }
}
