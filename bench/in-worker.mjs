// Solves a scene with the library in a worker of Chromium, without the app around it.
import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { build } from "vite";
import { launchOptions } from "../scripts/chromium.mjs";

const WORK =
  "onmessage = ({ data }) => Mesoscope.solve(data).then(postMessage, (error) => postMessage(String(error)));";

/** The result also gets the peak memory of the page's process, in MB, which only Linux tells. */
export async function inWorker(scene) {
  const lib = { entry: "src/index.ts", formats: ["iife"], name: "Mesoscope" };
  const [{ output }] = await build({ configFile: false, logLevel: "error", build: { lib, write: false } });
  const browser = await chromium.launch(await launchOptions());
  try {
    const page = await browser.newPage();
    const result = await page.evaluate(
      ([code, given]) =>
        new Promise((resolve) => {
          const worker = new Worker(URL.createObjectURL(new Blob([code])));
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => resolve(message);
          worker.postMessage(given);
        }),
      [`${output[0].code}\n${WORK}`, scene],
    );
    if (typeof result === "string") throw new Error(result);
    const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
    const peaks = processInfo.map(({ id }) => readFileSync(`/proc/${id}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1]);
    return { ...result, megabytes: (1024 * Math.max(...peaks)) / 1e6 };
  } finally {
    await browser.close();
  }
}
