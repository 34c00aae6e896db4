// Builds the examples. An application needs only the preset and the plugin's name.
import { createRequire } from "node:module";

export default {
  presets: ["@babel/preset-typescript"],
  // The plugin looks for macros in node_modules, and within this repository tidychain is the package itself.
  plugins: [["babel-plugin-macros", { resolvePath: (source) => createRequire(import.meta.url).resolve(source) }]],
};
