import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Plugin } from "vite";

const PAINTER = "src/ui/gallery/thumbnails.ts";
const PICTURES = "src/ui/gallery/thumbnails.generated";
const CACHE = "node_modules/.cache/mesoscope";

const hashOf = (...texts: string[]) => createHash("sha256").update(texts.join("\n")).digest("hex").slice(0, 16);
const read = (path: string) => readFileSync(path, "utf8");

/** The painter imports the core's TypeScript, so it must be bundled before Node can run it. */
async function loadPainter(name: string) {
  const outDir = `${CACHE}/painter`;
  const output = { entryFileNames: `${name}.mjs`, chunkFileNames: "[hash].mjs" };
  await build({
    configFile: false,
    publicDir: false,
    logLevel: "error",
    build: { ssr: PAINTER, outDir, rolldownOptions: { output } },
  });
  return import(pathToFileURL(resolve(outDir, output.entryFileNames)).href);
}

/** Paints the gallery's thumbnails before the page is built. A scene that was painted before is not solved again. */
export const thumbnails: Plugin = {
  name: "thumbnails",
  async buildStart() {
    const style = hashOf(read(PAINTER), read("src/view/palettes.ts"));
    const content = readdirSync("src/content", { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => read(`src/content/${name}`));
    const version = hashOf(style, ...content);
    const stamp = `${PICTURES}/${version}.stamp`;
    if (existsSync(stamp)) return;
    const { subjects, thumbnailOf } = await loadPainter(version);
    rmSync(PICTURES, { recursive: true, force: true });
    mkdirSync(PICTURES);
    for (const [name, scene] of await subjects()) {
      const cached = `${CACHE}/${hashOf(style, JSON.stringify({ ...scene, method: undefined }))}.png`;
      const refuse = ({ message }: Error) => this.error(`The thumbnail ${name} could not be painted. ${message}`);
      if (!existsSync(cached)) writeFileSync(cached, await thumbnailOf(scene).catch(refuse));
      copyFileSync(cached, `${PICTURES}/${name}.png`);
    }
    writeFileSync(stamp, "");
  },
};
