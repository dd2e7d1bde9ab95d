import { defineConfig } from "vite";

// Packages are bundled in, so the command line starts quickly and an install has no dependencies.
export default defineConfig({
  publicDir: false,
  logLevel: "warn",
  ssr: { noExternal: true },
  build: {
    ssr: true,
    target: "node20",
    outDir: "dist/node",
    license: { fileName: "licences.txt" },
    rolldownOptions: {
      checks: { ineffectiveDynamicImport: false },
      input: { index: "src/index.ts", cli: "src/cli/main.ts", helper: "src/workers/node/helper.ts" },
      output: { chunkFileNames: "[name]-[hash].js" },
    },
  },
});
