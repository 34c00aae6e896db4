import type * as Babel from "@babel/core";

/** The Babel CLI writes a.chain as a.js, unless it is told otherwise, so imports of it must follow. */
export function renameChainImports(file: Babel.BabelFile): void {
  if (file.opts.caller?.name !== "@babel/cli" || !file.code.includes(".chain")) return;
  if (process.argv.some((argument) => /^--(keep|out)-file-extension/.test(argument))) return;
  file.path.traverse({
    StringLiteral({ node, key, parentPath }) {
      const callee = parentPath.isCallExpression() ? parentPath.get("callee") : undefined;
      const isSpecifier = key === "source" || callee?.isImport() || callee?.isIdentifier({ name: "require" });
      if (isSpecifier) node.value = node.value.replace(/^(\.\.?\/.*)\.chain$/, "$1.js");
    },
  });
}
