import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vite";
import { VitePWA } from "vite-plugin-pwa";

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

export default defineConfig({
  base: "./",
  logLevel: "warn",
  worker: { format: "es" },
  build: {
    outDir: "dist/app",
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 2000,
    license: { fileName: "licences.txt" },
  },
  plugins: [
    react(),
    contentSecurityPolicy,
    onlyWoff2,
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
        globPatterns: ["**/*.{html,js,css,svg,woff2}"],
        ignoreURLParametersMatching: [/./],
        navigateFallback: null,
        clientsClaim: true,
      },
    }),
  ],
});
