// The one place that knows where TypeScript's parser comes from. ts-morph bundles a copy, so the build does not depend on
// the application's TypeScript, which from version 7 on has no parser to call.
export { ts } from "ts-morph";
