import { setTimeout as pause } from "node:timers/promises";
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

/** Runs in the page: counts the solutions that arrive, and for each move the frames until its medium is drawn. */
function watchDrag() {
  const seen = Object.assign(window.seen, { solutions: 0, lags: [] });
  const count = ({ data }) => data.value?.value?.solution && seen.solutions++;
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (...message) {
    this.addEventListener("message", count);
    postMessage.apply(this, message);
  };
  let waiting;
  const tick = (move) => requestAnimationFrame(() => waiting === move && ++move.frames && tick(move));
  const onMove = ({ buttons }) => {
    waiting = buttons ? { frames: 0 } : undefined;
    if (waiting) tick(waiting);
  };
  addEventListener("pointermove", onMove, true);
  const { drawElements } = WebGL2RenderingContext.prototype;
  WebGL2RenderingContext.prototype.drawElements = function (...call) {
    drawElements.apply(this, call);
    if (!waiting || document.querySelector('[data-field="medium"] .stale')) return;
    seen.lags.push(waiting.frames);
    waiting = undefined;
  };
}

const [SINGLE_MOVES, DRAG_MS, FRAME_MS] = [5, 3000, 16];

/** Drags the selected inclusion: in single moves, and then steadily across half of the picture to places not seen yet. */
async function drag(page) {
  const { width } = await page.locator(".picture").first().boundingBox();
  const shape = await page.locator(".picture ellipse").first().boundingBox();
  const [x, y] = [shape.x + shape.width / 2, shape.y + shape.height / 2];
  await page.evaluate(watchDrag);
  await page.mouse.move(x, y);
  await page.mouse.down();
  for (let move = 1; move <= SINGLE_MOVES; move++) {
    await page.mouse.move(x, y + 5 * move);
    await page.waitForFunction((wanted) => window.seen.lags.length >= wanted, move, { polling: 100 });
    await page.waitForSelector('.status[data-stale="false"] [data-busy="false"]', { state: "attached" });
  }
  const now = () => page.evaluate(() => ({ ...window.seen, time: performance.now() }));
  const [before, start] = [await now(), performance.now()];
  for (let share = 0; share < 1; share = (performance.now() - start) / DRAG_MS)
    await Promise.all([page.mouse.move(x + (share * width) / 2, y + 5 * SINGLE_MOVES), pause(FRAME_MS)]);
  const after = await now();
  const perSecond = (gain) => (1000 * gain) / (after.time - before.time);
  return [
    median(before.lags),
    perSecond(after.lags.length - before.lags.length),
    perSecond(after.solutions - before.solutions),
  ];
}

/** Opens the first scene, and nudges one of its inclusions. */
async function nudge(page, address) {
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
    "Chromium, in a drag: frames until the medium follows (1 is the next)",
    "Chromium, in a drag: new media a second",
    "Chromium, in a drag: new solutions a second",
  ],
  measure: () => withApp(async (page, address) => [...(await nudge(page, address)), ...(await drag(page))]),
};

export const browserRatio = {
  name: "browser-against",
  heavy: true,
  needsOther: true,
  rows: ["Chromium: from an edit to the new picture, times faster than the other build"],
  async measure({ against }) {
    const [[, theirs], [, ours]] = [await withApp(nudge, against), await withApp(nudge)];
    return [theirs / ours];
  },
};
