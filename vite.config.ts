import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { sharedWorkers } from "./scripts/shared-workers.ts";
import { thumbnails } from "./scripts/thumbnails.ts";

// KaTeX and the menus set inline styles. Exports pass through blob and data addresses.
const POLICY =
  "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'";

/** In the page itself, so that it holds on any host. The development server needs inline scripts. */
const contentSecurityPolicy: Plugin = {
  name: "content-security-policy",
  apply: "build",
  transformIndexHtml: (html) =>
    html.replace("<title>", `<meta http-equiv="Content-Security-Policy" content="${POLICY}" />\n    <title>`),
};

/** Every browser that runs the app reads WOFF2, so KaTeX's other two copies of each font stay out. */
const onlyWoff2: Plugin = {
  name: "only-woff2",
  enforce: "pre",
  transform: (css, id) =>
    id.includes("katex.min.css") ? css.replace(/,url\([^)]*\.(woff|ttf)\) format\("\w+"\)/g, "") : null,
};

/** The canvas offers all of three.js as JSX elements, which would keep it all in the bundle. The views use only <mesh>. */
const onlyMeshes: Plugin = {
  name: "only-meshes",
  apply: "build",
  transform: (code, id) =>
    id.includes("@react-three/fiber") ? code.replace("extend(THREE)", "extend({ Mesh: THREE.Mesh })") : null,
};

/**
 * The views bring their own shaders, so three.js's lit materials and environment maps, 30 kB compressed, stay out. The
 * renderer puts two pieces of GLSL before every shader, and those are kept.
 */
const onlyOwnShaders: Plugin = {
  name: "only-own-shaders",
  apply: "build",
  transform: (code, id) =>
    id.endsWith("three.module.js")
      ? code
          .replace(/^((?:var|const) (?!colorspace_pars|tonemapping_pars)[\w$]+ = )".*";$/gm, '$1"";')
          .replaceAll("new PMREMGenerator( renderer )", "null")
      : null,
};

export default defineConfig({
  base: "./",
  logLevel: "warn",
  build: {
    outDir: "dist/app",
    assetsInlineLimit: 0,
    // The largest chunk is the HDF5 library, which loads only for a file that needs it.
    chunkSizeWarningLimit: 5000,
    license: { fileName: "licences.txt" },
    rolldownOptions: {
      // A task's module is asked for on demand even where the start has already brought it.
      checks: { ineffectiveDynamicImport: false, bundlerTimings: false },
      output: {
        // What is needed at the start goes into two files, which compress better than dozens. Workers load only the first.
        codeSplitting: {
          groups: [
            {
              name: "core",
              test: /src\/(core|content|workers)\/(?!browser\/(?!lifeline|device))|preload-helper/,
              tags: ["$initial"],
            },
            { name: "page", test: /src\/(ui|view|store)\/(?!main)/, tags: ["$initial"] },
          ],
        },
      },
    },
  },
  plugins: [
    react(),
    contentSecurityPolicy,
    onlyWoff2,
    onlyMeshes,
    onlyOwnShaders,
    sharedWorkers,
    thumbnails,
    VitePWA({
      registerType: "prompt",
      injectRegister: false,
      manifest: {
        name: "Mesoscope",
        short_name: "Mesoscope",
        theme_color: "#2560d8",
        icons: [{ src: "icon.svg", sizes: "any", type: "image/svg+xml" }],
      },
      workbox: {
        globPatterns: ["**/*.{html,js,css,svg,png,woff2}"],
        // The HDF5 library is larger than all the rest, so it is kept only once a file has needed it.
        globIgnores: ["**/hdf5-*.js"],
        ignoreURLParametersMatching: [/./],
        navigateFallback: null,
        clientsClaim: true,
        runtimeCaching: [
          {
            urlPattern: /\/hdf5-[^/]*\.js$/,
            handler: "CacheFirst",
            options: { cacheName: "hdf5", expiration: { maxEntries: 2 } },
          },
          // A tab that has not been updated must still find its own version's chunks. `ui/offline.ts` fills this cache.

          { urlPattern: /\/assets\//, handler: "CacheFirst", options: { cacheName: "mesoscope-earlier" } },
        ],
      },
    }),
  ],
});
