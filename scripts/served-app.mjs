import { spawn } from "node:child_process";
import { once } from "node:events";
import { chromium } from "@playwright/test";
import { launchOptions } from "./chromium.mjs";

/** Serves the built app, and calls `work` with a fresh Chromium page and the app's address. */
export async function withApp(work) {
  const server = spawn(process.execPath, ["dist/node/cli.js", "serve", "--port", "0"]);
  try {
    const address = String(await once(server.stdout, "data")).trim();
    const browser = await chromium.launch(await launchOptions());
    return await work(await browser.newPage({ viewport: { width: 1440, height: 900 } }), address).finally(() =>
      browser.close(),
    );
  } finally {
    server.kill();
  }
}
