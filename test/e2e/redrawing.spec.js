// The canvas keeps its pixels, and draws again only the pictures that have changed or moved.
import { createHash } from "node:crypto";
import { expect, linkTo, SMALL, test } from "./app.js";

async function canvasAtRest(app) {
  await app.settled();
  await app.painted();
  const address = await app.page.locator("canvas[data-engine]").evaluate((canvas) => canvas.toDataURL());
  return createHash("sha1").update(address).digest("hex");
}

/** Resizing wipes the canvas, so what it shows afterwards owes nothing to earlier frames. */
async function expectNoLeftovers(app) {
  const kept = await canvasAtRest(app);
  const size = app.page.viewportSize();
  for (const height of [size.height - 1, size.height]) {
    await app.page.setViewportSize({ ...size, height });
    await expect(app.page.locator("canvas[data-engine]")).toHaveJSProperty("height", height);
  }
  expect(await canvasAtRest(app)).toBe(kept);
}

test("pictures that move or go leave nothing behind, and the others are not drawn again", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  await app.click([0.3, 0.3]);
  await page.keyboard.press("ArrowRight");
  await expectNoLeftovers(app);

  const inspector = page.locator(".inspector");
  const before = await canvasAtRest(app);
  await page.evaluate(() => {
    const { viewport } = WebGL2RenderingContext.prototype;
    window.drawnFrom = [];
    WebGL2RenderingContext.prototype.viewport = function (left, ...rest) {
      window.drawnFrom.push(left);
      viewport.call(this, left, ...rest);
    };
  });
  await inspector.evaluate((element) => element.scrollBy(0, 137));
  expect(await canvasAtRest(app)).not.toBe(before);
  const leftmost = await page.evaluate(() => Math.min(...window.drawnFrom));
  expect(leftmost).toBeGreaterThanOrEqual((await inspector.boundingBox()).x);
  await expectNoLeftovers(app);

  await page.locator("select", { hasText: "4 panels" }).selectOption({ index: 0 });
  await expect(page.locator("main .picture")).toHaveCount(1);
  await expectNoLeftovers(app);
});
