import { basename, dirname, resolve } from "node:path";
import type { Plugin } from "vite";

const WORKER_ADDRESS = /new Worker\(new URL\("([^"]+)", import\.meta\.url\)/;

/**
 * Builds the workers as further entries of the page's own bundle. Bundled one by one, as Vite would have it,
 * each would bring its own copy of the core for the browser to download.
 */
export const sharedWorkers: Plugin = {
  name: "shared-workers",
  apply: "build",
  enforce: "pre",
  // A worker has no document to put preloading links in.
  config: () => ({
    build: {
      modulePreload: {
        polyfill: false,
        resolveDependencies: (_, files, { hostType }) => (hostType === "html" ? files : []),
      },
    },
  }),
  transform(code, id) {
    const [call, path] = WORKER_ADDRESS.exec(code) ?? [];
    if (!call) return null;
    const chunk = this.emitFile({ type: "chunk", id: resolve(dirname(id), path), name: basename(path, ".ts") });
    return { code: code.replace(call, `new Worker(import.meta.ROLLUP_FILE_URL_${chunk}`), map: null };
  },
  // Nor has it a window, on which Vite announces that a chunk could not be loaded.
  renderChunk: (code) =>
    code.includes("vite:preloadError")
      ? { code: code.replace("window.dispatchEvent", "self.dispatchEvent"), map: null }
      : null,
  generateBundle(_, bundle) {
    const chunks = Object.values(bundle).filter((file) => file.type === "chunk");
    const reached = new Set(chunks.filter((chunk) => chunk.isEntry && chunk.facadeModuleId?.includes("/workers/")));
    for (const { fileName, moduleIds, imports, dynamicImports } of reached) {
      const stray = moduleIds.find((id) => /src\/(ui|view|store)\//.test(id));
      if (stray) this.error(`A worker would load ${fileName}, which holds ${stray} and needs a document.`);
      for (const chunk of chunks) if ([...imports, ...dynamicImports].includes(chunk.fileName)) reached.add(chunk);
    }
  },
};
