// The command "serve", which serves the built app on this machine.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { storable } from "../core/io/companion";
import { COMPANION_EXTENSION } from "../core/io/text";
import { Refusal } from "../core/scene/refusal";
import { defineCommand, wholeNumber } from "./command";
import { readScene } from "./files";

const USUAL_PORT = 4870;

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".webmanifest": "application/manifest+json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".woff2": "font/woff2",
  ".txt": "text/plain; charset=utf-8",
};

/** The app's files by URL path. Requests only ever look in this table, so none can reach outside it. */
function builtApp(): Map<string, Uint8Array | string> {
  const root = fileURLToPath(new URL(/* @vite-ignore */ "../app", import.meta.url));
  if (!statSync(root, { throwIfNoEntry: false })) throw new Error('The app is not built. Run "npm run build".');
  const names = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) =>
    statSync(join(root, name)).isFile(),
  );
  return new Map(names.map((name) => [`/${name.split(sep).join("/")}`, readFileSync(join(root, name))]));
}

function respondFrom(files: Map<string, Uint8Array | string>): RequestListener {
  return ({ url = "/", method, headers }, response) => {
    const path = url.replace(/\?.*/, "").replace(/^\/$/, "/index.html");
    const body = files.get(path);
    // Another site's name that resolves to this machine must not be able to read the scene.
    if (!/^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(headers.host ?? ""))
      response.writeHead(403).end("Use localhost.");
    else if (method !== "GET" && method !== "HEAD") response.writeHead(405).end();
    else if (!body) response.writeHead(404).end("Not found.");
    else
      response
        .writeHead(200, {
          "content-type": TYPES[extname(path)] ?? "application/octet-stream",
          "cache-control": "no-cache",
        })
        .end(body);
  };
}

function listen(respond: RequestListener, port: number): Promise<number> {
  const server = createServer(respond);
  return new Promise((resolve, reject) => {
    server.once("error", reject).listen(port, "127.0.0.1", () => resolve((server.address() as AddressInfo).port));
  });
}

export const serve = defineCommand({
  summary: "Serve the app on this machine, and print its address.",
  usage: "serve [SCENE]",
  files: [0, 1],
  flags: {
    port: { value: "N", help: `The port; 0 takes any free one. The default is ${USUAL_PORT} if that is free.` },
  },
  async run([file], given) {
    const asked = given.port === undefined ? undefined : wholeNumber(given.port, "--port", 0, 65535);
    const scene = file ? storable(await readScene(file), "scene") : undefined;
    const files = builtApp();
    if (scene) files.set("/scene.json", JSON.stringify(scene.document));
    if (scene?.companion) files.set(`/scene${COMPANION_EXTENSION}`, scene.companion.bytes);
    const respond = respondFrom(files);
    const port = await listen(respond, asked ?? USUAL_PORT).catch((error: NodeJS.ErrnoException) => {
      if (asked === undefined) return listen(respond, 0);
      throw new Refusal(
        `Port ${asked} ${error.code === "EADDRINUSE" ? "is in use" : "cannot be opened"}. Choose another with --port.`,
      );
    });
    console.log(`http://127.0.0.1:${port}/${scene ? "#served" : ""}`);
  },
});
