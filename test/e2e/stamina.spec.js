import { expect, linkTo, SMALL, test } from "./app.js";

/** Counts the page's WebGL buffers and its messages to workers. */
function instrument() {
  window.counts = { buffers: 0, uploads: 0, messages: 0 };
  const count = (owner, method, name, by) => {
    const original = owner[method];
    owner[method] = function (...args) {
      window.counts[name] += by;
      return original.apply(this, args);
    };
  };
  count(WebGL2RenderingContext.prototype, "createBuffer", "buffers", 1);
  count(WebGL2RenderingContext.prototype, "deleteBuffer", "buffers", -1);
  for (const method of ["bufferData", "texSubImage2D"]) count(WebGL2RenderingContext.prototype, method, "uploads", 1);
  count(Worker.prototype, "postMessage", "messages", 1);
}

const countsOf = (page) => page.evaluate(() => window.counts);

test("a 1024 × 1024 field pans and orbits without any upload, and an idle page does nothing", async ({ app, page }) => {
  await page.addInitScript(instrument);
  // The contrast is so low that no fix is tried, which would take several solves of this size.
  const medium = { features: [{ ...SMALL.medium.features[0], value: 1.2 }] };
  const scene = { medium, mesh: { coarse: [64, 64], refine: 16 }, method: { type: "fem" } };
  await app.open(
    linkTo(scene, {
      reference: false,
      layout: 2,
      panels: [{ field: "medium" }, { field: "solution", surface: true }],
      camera: { zoom: 1.5 },
    }),
  );
  const before = [await app.drawn(app.picture(0)), await app.drawn(app.picture(1))];
  const { uploads } = await countsOf(page);
  await app.drag(
    [
      [0.7, 0.9],
      [0.9, 0.9],
    ],
    0,
  );
  await app.drag(
    [
      [0.5, 0.5],
      [0.8, 0.4],
    ],
    1,
  );
  for (const k of [0, 1]) {
    const after = await app.drawn(app.picture(k));
    const line = ({ at, width, height }) => Array.from({ length: 20 }, (_, n) => at((n * width) / 20, 0.75 * height));
    expect(line(after)).not.toEqual(line(before[k]));
  }
  await page.waitForTimeout(500);
  const resting = [await app.gauges(), await countsOf(page)];
  expect(resting[1].uploads).toBe(uploads);
  await page.waitForTimeout(1500);
  expect([await countsOf(page), await app.gauges()]).toEqual([resting[1], resting[0]]);
});

test("memory is flat over 500 edits", async ({ app, page }) => {
  await page.addInitScript(instrument);
  // Every edit changes every cell, so the cache is full well before the middle.
  const scene = {
    parameters: { a: 1 },
    mesh: { coarse: [3, 3], refine: 14 },
    medium: { background: "2 + sin(a*x + y)" },
    method: { type: "cem", layers: 1 },
  };
  await page.setViewportSize({ width: 920, height: 420 });
  await app.open(linkTo(scene, { layout: 1, panels: [{ field: "solution" }] }));
  const measureAfter = async (first, last) => {
    await app.field("a").evaluate(
      async (input, [from, to]) => {
        const frame = () => new Promise(requestAnimationFrame);
        for (let edit = from; edit < to; edit++) {
          input.focus();
          input.select();
          document.execCommand("insertText", false, String(2 + edit / 100));
          input.blur();
          do await frame();
          while (!document.querySelector('.status[data-stale="false"]'));
        }
      },
      [first, last],
    );
    await app.settled();
    await page.waitForTimeout(500);
    return { ...(await app.gauges()), ...(await countsOf(page)) };
  };
  const [middle, end] = [await measureAfter(0, 250), await measureAfter(250, 500)];
  expect(middle.cache).toBeGreaterThan(120e6);
  expect(end.cache).toBeLessThanOrEqual(2 * 128e6);
  expect(end).toMatchObject({
    heaps: middle.heaps,
    textures: middle.textures,
    geometries: middle.geometries,
    buffers: middle.buffers,
  });
});

test("a worker that dies in a solve is replaced, and the person is told", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  for (const worker of page.workers().filter((each) => each.url().includes("service")))
    await worker.evaluate(() => addEventListener("message", () => close(), { capture: true }));
  await app.type("Refinement", "30");
  await expect(page.getByText(/A worker stopped.*replaced/)).toBeVisible();
  await app.settled();
  await expect(app.figure("unknowns")).toContainText("32,041 →");
  await expect(app.figure("energy")).toHaveText(/\d%/);
});

test("results follow a drag, and the reference waits for rest or is off", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  await page.mouse.move(...(await app.pixel([0.3, 0.3])));
  await page.mouse.down();
  await page.mouse.move(...(await app.pixel([0.7, 0.7])), { steps: 5 });
  await expect(page.locator(".readout").first()).toContainText("1000 at");
  await app.settled();
  await expect(app.figure("energy")).toHaveText(/\d%/);
  await page.mouse.up();
  await app.choose("View", "Solve the fine reference");
  await expect(app.figure("energy")).toHaveText("–");
  await expect(app.picture(3)).toContainText("switched off");
});

test("the pictures come back after a lost context", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  const control = await page.evaluateHandle(() =>
    document.querySelector("canvas").getContext("webgl2").getExtension("WEBGL_lose_context"),
  );
  await control.evaluate((extension) => extension.loseContext());
  await expect(page.getByRole("alert")).toContainText("took the graphics away");
  await control.evaluate((extension) => extension.restoreContext());
  await expect.poll(async () => (await app.drawn(app.picture(1))).colours).toBeGreaterThan(40);
});
