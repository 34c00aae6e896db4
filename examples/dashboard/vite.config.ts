import tidychain from "tidychain/vite";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [tidychain()],
  environments: {
    client: { build: { outDir: "dist/page" } },
    ssr: { build: { outDir: "dist/server", ssr: "src/server.ts", sourcemap: true } },
  },
  // Vite would bundle a linked package, and tidychain is linked here.
  ssr: { external: ["tidychain"] },
});
