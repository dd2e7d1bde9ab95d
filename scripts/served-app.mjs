import { spawn } from "node:child_process";
import { once } from "node:events";
import { chromium } from "@playwright/test";
import { launchOptions } from "./chromium.mjs";

/** Serves the built app, and calls `work` with its address. `build` is the folder of a built checkout. */
export async function withServer(work, build = ".") {
  const server = spawn(process.execPath, [`${build}/dist/node/cli.js`, "serve", "--port", "0"]);
  try {
    return await work(String(await once(server.stdout, "data")).trim());
  } finally {
    server.kill();
  }
}

/** Serves the built app, and calls `work` with a fresh Chromium page and the app's address. */
export const withApp = (work, build) =>
  withServer(async (address) => {
    const browser = await chromium.launch(await launchOptions());
    return work(await browser.newPage({ viewport: { width: 1440, height: 900 } }), address).finally(() =>
      browser.close(),
    );
  }, build);
