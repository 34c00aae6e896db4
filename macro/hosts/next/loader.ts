// The loader that `tidychain/next` gives to Turbopack and to webpack.
import type { LoaderContext } from "webpack";
import { transformSource } from "../transform-source.js";

function loader(this: LoaderContext<unknown>, text: string): void {
  const result = transformSource(this.resourcePath, text, {
    root: this.rootContext,
    watch: (path) => this.addDependency(path),
    warn: (message) => this.emitWarning(Object.assign(new Error(message), { stack: "" })),
  });
  this.callback(null, result?.code ?? text, result?.map && { ...result.map, file: this.resourcePath });
}

export = loader;
