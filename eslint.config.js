import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import layers from "./scripts/layers.js";

export default defineConfig(
  { ignores: ["**/dist", "**/.tmp"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: ["error", "multi-line"] } },
  {
    files: ["macro/**", "runtime/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["macro/**/*.ts", "runtime/**/*.ts"],
    plugins: { layers },
    rules: { "layers/import-downward": "error", "layers/no-circle": "error" },
  },
  { files: ["macro/plan/**/*.ts", "macro/sql/**/*.ts"], rules: { "layers/no-engine-name": "error" } },
  {
    files: ["macro/**", "runtime/**"],
    ignores: ["macro/typescript.ts"],
    rules: { "no-restricted-imports": ["error", { name: "ts-morph", message: "Import macro/typescript.ts." }] },
  },
);
