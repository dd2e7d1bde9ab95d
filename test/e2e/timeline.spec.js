import { expect, linkTo, SMALL, test } from "./app.js";

/** From rest under a constant source, so the solution rises everywhere and at every step. */
const HEATED = {
  ...SMALL,
  problem: { type: "diffusion", transient: true, endTime: 0.1, steps: 10 },
  method: { type: "gmsfem" },
};
const enriching = (enrich) => ({ type: "gmsfem", modes: 1, enrich, iterations: 3 });
const PAIR = { layout: 2, panels: [{ field: "solution" }, { field: "reference" }], contours: false, grid: false };

const colourBars = (page) => page.locator(".colour-bar").evaluateAll((bars) => bars.map((bar) => bar.ariaLabel));

test("time steps play under fixed colours, without leaking textures, and a reload keeps the frame", async ({
  app,
  page,
}) => {
  await app.open(linkTo(HEATED, PAIR));
  await expect(app.figure("moment")).toHaveText("t = 0.1, step 10 of 10");
  expect(await app.violations(".timeline")).toEqual([]);
  const shades = () =>
    Promise.all(
      [0, 1].map(async (k) => {
        const { at, width, height } = await app.drawn(app.picture(k));
        return at(0.6 * width, 0.4 * height)[1];
      }),
    );
  const [bars, late, { textures }] = [await colourBars(page), await shades(), await app.gauges()];
  await app.field("Frame").fill("1");
  await page.keyboard.press(".");
  await expect(app.figure("moment")).toHaveText("t = 0.02, step 2 of 10");
  expect(await colourBars(page)).toEqual(bars);
  await expect.poll(async () => (await shades()).map((green, k) => green < late[k] - 50)).toEqual([true, true]);

  await page.keyboard.press("Space");
  await expect(app.button("Pause")).toBeVisible();
  await expect(app.figure("moment")).toHaveText("t = 0.1, step 10 of 10");
  await expect(app.button("Play")).toBeVisible();
  await expect.poll(async () => (await app.gauges()).textures).toBe(textures);

  await app.button("Previous frame").click();
  await page.reload();
  await expect(app.figure("moment")).toHaveText("t = 0.09, step 9 of 10");

  // This is too heavy to start unasked, so the frames stay, out of date.
  await app.settled();
  await app.type("Refinement", "128");
  await expect(page.locator(".timeline")).toContainText("Out of date");
});

test("enrichment shows what each step marks, and its panels outlive it", async ({ app, page }) => {
  await app.open(linkTo({ ...SMALL, method: enriching("residual") }));
  await app.button("Show the enrichment").click();
  const fields = () => page.locator(".panel").evaluateAll((panels) => panels.map(({ dataset }) => dataset.field));
  expect(await fields()).toEqual(["step:indicator", "step:marked", "step:added", "error"]);
  await expect(page.locator('[data-mark="marked"]')).toHaveCount(2);
  // Each marked node gains one function.
  const [unknowns, marked] = (await app.figure("step").textContent()).match(/\d+/g).map(Number);
  await app.button("Next frame").click();
  await expect(app.figure("step")).toContainText(`${unknowns + marked} unknowns`);

  const plot = page.locator(".film-charts .plot");
  await plot.click({ position: { x: (await plot.boundingBox()).width - 12, y: 30 } });
  await expect(app.figure("moment")).toHaveText("Enrichment step 3 of 3");
  await expect(page.locator('[data-mark="marked"]')).toHaveCount(0);

  await app.chooseMethod("gmsfem");
  await expect(page.locator(".timeline")).toHaveCount(0);
  expect(await fields()).toEqual(["medium", "medium", "solution", "error"]);
});

test("Compare draws the histories of its methods in one chart", async ({ app, page }) => {
  const variants = ["uniform", "residual"].map((enrich) => ({ method: enriching(enrich) }));
  await app.open(linkTo(SMALL, { mode: "compare", compare: { variants } }));
  await expect(page.locator(".histories")).toContainText("energy error");
  await app.settled();
  await page.locator(".histories").getByRole("button", { name: "Save" }).click();
  const csv = String(await app.download(() => page.getByRole("menuitem", { name: "Numbers as CSV" }).click()));
  const rows = csv.trim().split("\n").slice(1);
  expect(rows.map((row) => row.match(/[AB]/)[0]).join("")).toBe("AAAABBBB");
});

test("frames stream in, are thinned to fit, and survive Cancel", async ({ app, page, host }) => {
  const long = {
    ...HEATED,
    mesh: { coarse: [8, 8], refine: 32 },
    problem: { ...HEATED.problem, steps: 1000 },
    method: { type: "fine" },
  };
  await page.goto(host.url + linkTo(long, PAIR));
  await app.button("Solve").click();
  await expect(page.locator(".film-charts")).toContainText("To fit in memory");
  await app.button("Cancel").click();
  await expect(page.getByRole("alert")).toContainText("The solve was cancelled.");
  await app.field("Frame").fill("0");
  await expect(app.figure("moment")).toHaveText(/^t = 0, step 0 of \d+ so far$/);
  await expect(app.picture().locator(".absence, .stale")).toHaveCount(0);
});

for (const codec of ["avc1", "vp09"]) {
  test(`a video in ${codec} plays, lasts as long as promised, and shows every step in turn`, async ({
    app,
    page,
    context,
  }) => {
    await app.open(linkTo(HEATED, { ...PAIR, layout: 1, frame: 4, timelineChart: false }));
    const able = await page.evaluate(async (codec) => {
      const { isConfigSupported } = VideoEncoder;
      VideoEncoder.isConfigSupported = async (wanted) =>
        wanted.codec.startsWith(codec) ? isConfigSupported(wanted) : {};
      return (
        codec === "vp09" || (await isConfigSupported({ codec: "avc1.42e028", width: 1280, height: 720 })).supported
      );
    }, codec);
    test.skip(!able, "This Chromium was built without H.264.");
    await app.button("Video…").click();
    await app.button("1280 × 720").click();
    const seconds = Number((await page.getByRole("dialog").textContent()).match(/11 frames in ([\d.]+) s/)[1]);
    const file = await app.download(() => app.button("Export").click());
    expect(file.includes(codec)).toBe(true);
    await expect(app.figure("moment")).toContainText("step 4 of 10");

    const player = await context.newPage();
    const { duration, shades } = await player.evaluate(async (base64) => {
      const video = Object.assign(document.createElement("video"), {
        muted: true,
        src: `data:video/mp4;base64,${base64}`,
      });
      await video.play();
      video.pause();
      const canvas = new OffscreenCanvas(128, 72).getContext("2d");
      const shades = [];
      for (let step = 0; step <= 10; step++) {
        const shown = new Promise((resolve) => video.addEventListener("seeked", resolve, { once: true }));
        video.currentTime = ((step + 0.5) * 6) / 11;
        await shown;
        canvas.drawImage(video, 0, 0, 128, 72);
        const [red, green, blue] = canvas.getImageData(62, 38, 1, 1).data;
        shades.push(0.3 * red + 0.59 * green + 0.11 * blue);
      }
      return { duration: video.duration, shades };
    }, file.toString("base64"));
    expect(duration).toBeCloseTo(seconds, 2);
    // Brightness rises along the solution's palette.
    expect(shades).toEqual([...new Set(shades)].sort((a, b) => a - b));
  });
}

test("a video can be cancelled, and a browser without an encoder says so", async ({ app, page }) => {
  await app.open(linkTo({ ...HEATED, problem: { ...HEATED.problem, steps: 150 } }));
  await app.button("Video…").click();
  await app.button("Export").click();
  await page.getByRole("dialog").getByRole("button", { name: "Cancel" }).click();
  await expect(app.button("Export")).toBeEnabled();
  await expect(app.figure("moment")).toContainText("step 150 of 150");
  await app.button("Close").click();
  await page.evaluate(() => delete globalThis.VideoEncoder);
  await app.button("Video…").click();
  await expect(page.getByRole("dialog")).toContainText("This browser cannot encode video.");
});
