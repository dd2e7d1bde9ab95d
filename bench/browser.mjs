import { withApp } from "../scripts/served-app.mjs";
import { median } from "./measure.mjs";

/** Runs in the page: notes when each fresh solution reaches the screen, and every long task. */
function watch() {
  const seen = { pictures: [], edits: [], tasks: [] };
  window.seen = seen;
  new PerformanceObserver((list) =>
    seen.tasks.push(...list.getEntries().map(({ startTime, duration }) => ({ startTime, duration }))),
  ).observe({ type: "longtask" });
  addEventListener("keydown", (event) => seen.edits.push(event.timeStamp), true);
  let fresh = false;
  new MutationObserver(() => {
    const now = document.querySelector('.status[data-stale="false"]') !== null;
    if (now && !fresh) requestAnimationFrame(() => setTimeout(() => seen.pictures.push(performance.now())));
    fresh = now;
  }).observe(document, { subtree: true, childList: true, attributeFilter: ["data-stale"] });
}

async function drive(page, address) {
  const settle = async (count) => {
    await page.waitForFunction((wanted) => window.seen.pictures.length >= wanted, count, { polling: 100 });
    await page.waitForSelector('[data-busy="false"]', { state: "attached" });
    await page.waitForTimeout(500);
  };
  await page.addInitScript(watch);
  await page.goto(address);
  await settle(1);
  const box = await page.locator(".picture").first().boundingBox();
  // The first click selects the coarse cell, and the second the inclusion in it.
  for (let click = 0; click < 2; click++) {
    await page.mouse.click(box.x + 0.162 * box.width, box.y + (1 - 0.813) * box.height);
    await settle(1);
  }
  for (let edit = 1; edit <= 9; edit++) {
    await page.keyboard.press("ArrowRight");
    await settle(1 + edit);
  }
  const { pictures, edits, tasks } = await page.evaluate(() => window.seen);
  const longest = (some) => Math.max(0, ...some.map(({ duration }) => duration));
  return [
    pictures[0],
    median(edits.map((start, k) => pictures[k + 1] - start)),
    longest(tasks),
    longest(tasks.filter(({ startTime }) => startTime > edits[0])),
  ];
}

export const browserRows = {
  name: "browser",
  heavy: true,
  rows: [
    "Chromium: first picture of the solution, ms",
    "Chromium: from moving an inclusion to the new picture, ms",
    "Chromium: longest main-thread task, ms",
    "The same while editing (0 means none over 50)",
  ],
  measure: () => withApp(drive),
};
