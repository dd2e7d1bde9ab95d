import { LESSON_TITLES } from "../../src/content/lessons/titles";
import { App, expect, linkTo, SMALL, test } from "./app.js";

test("a first visit offers the first lesson, and every lesson plays to its end", { tag: "@slow" }, async ({
  app,
  page,
}) => {
  await app.open();
  await app.button("Start the lesson").click();
  const card = page.getByLabel("Lesson", { exact: true });
  await expect(card).toContainText("Why coarse elements fail");
  const titles = Object.values(LESSON_TITLES);
  for (let lesson = 1; lesson <= 6; lesson++) {
    await app.pick(`${lesson}. ${titles[lesson - 1]}`);
    await expect(card).toContainText("Step 1 of");
    for (let step = 1, more = true; more; step++) {
      await expect(card).toContainText(`Step ${step} of`);
      await app.settled();
      await expect(card).not.toContainText(/…|[${}]\w*\./);
      await expect(page.locator(".katex-error, .absence, [role=alert]")).toHaveCount(0);
      for (const colours of await app.coloursOfPictures()) expect(colours).toBeGreaterThan(1);
      more = await app.button("Next").isEnabled();
      if (more) await app.button("Next").click();
    }
  }
});

test("a recorded homework hides its answers until revealed, and a student's work saves as one file", async ({
  app,
  page,
  browser,
  host,
}) => {
  await app.open(linkTo(SMALL));
  const energy = await app.figure("energy").textContent();
  await app.button("Lessons").click();
  await app.button("Record a lesson").click();
  await app.field("Notes").fill("<b>Look</b> at $\\kappa$: the error is {errors.energy}.");
  await page.getByLabel("Hide errors and diagnosis").check();
  await app.type("Layers", "3");
  await app.button("Add step").click();
  await app.button("Share").click();
  const link = await app.field("Link").inputValue();

  const student = new App(await (await browser.newContext({ serviceWorkers: "block" })).newPage(), host);
  await student.open(new URL(link).hash);
  const card = student.page.getByLabel("Lesson", { exact: true });
  await expect(card).toContainText("<b>Look</b> at");
  await expect(card.locator(".katex")).toBeVisible();
  await expect(student.page.locator("body")).not.toContainText(energy);
  await expect(student.picture(3)).toContainText("Hidden");
  await student.field("Your answer").fill("=too few layers");
  await student.button("Reveal").click();
  await expect(card).toContainText(`the error is ${energy}`);
  await student.type("Modes per cell", "5");
  await student.button("Next").click();
  await expect(student.field("Layers")).toHaveValue("3");
  await student.button("Back").click();
  const file = await student.download(() => student.button("Save all answers as one file").click());
  await student.page.close();

  await page.keyboard.press("Escape");
  await app.drop("answers.mesoscope.json", file);
  await expect(app.field("Your answer")).toHaveValue("=too few layers");
  await expect(app.field("Modes per cell")).toHaveValue("5");
});

test("the projector shows large type and chosen controls, and a clicker turns the steps", async ({ app, page }) => {
  await page.setViewportSize({ width: 1024, height: 768 });
  await app.open("#lesson=coarse-elements");
  await app.choose("Display", "Projector mode");
  expect(await page.evaluate(() => Number.parseFloat(getComputedStyle(document.body).fontSize))).toBeGreaterThanOrEqual(
    17,
  );
  await expect(page.getByRole("slider")).toHaveCount(1);
  for (const [key, step] of [
    ["PageDown", 2],
    ["ArrowRight", 3],
    ["PageUp", 2],
  ]) {
    await page.keyboard.press(key);
    await expect(page.getByText(`Step ${step} of 4`)).toBeVisible();
  }
  await app.button("Choose controls").click();
  await page.getByRole("checkbox", { name: "Refinement" }).check();
  await page.keyboard.press("Escape");
  await expect(page.getByRole("slider")).toHaveCount(2);
  await page.keyboard.press("f");
  await page.waitForFunction(() => document.fullscreenElement);
});

test("an embedded scene runs in a course page, and leaves no autosave", async ({ app, page, host }) => {
  host.extra.set(
    "course.html",
    `<iframe width="800" height="520" src="./?embed${linkTo(SMALL, { layout: 2 })}"></iframe>`,
  );
  await page.goto(`${host.url}course.html`);
  const embedded = new App(page.frameLocator("iframe"), host);
  await embedded.type("Modes per cell", "1");
  await expect(embedded.figure("unknowns")).toContainText("→ 36 ");
  await embedded.settled();
  await expect(embedded.button("Examples")).toHaveCount(0);
  expect((await app.drawn(embedded.picture(1))).colours).toBeGreaterThan(40);
  expect(await page.evaluate(async () => [localStorage.length, await indexedDB.databases()])).toEqual([0, []]);
});

test.describe("on a tablet", () => {
  test.use({ hasTouch: true, viewport: { width: 1024, height: 768 } });

  test("a finger draws a channel, and two zoom without drawing", async ({ app, page, context }) => {
    await app.open(linkTo(SMALL));
    const session = await context.newCDPSession(page);
    const gesture = async (...frames) => {
      for (const [k, fingers] of frames.entries()) {
        const touchPoints = await Promise.all(
          fingers.map(async (point, id) => ({
            id,
            ...Object.fromEntries((await app.pixel(point)).map((value, d) => ["xy"[d], value])),
          })),
        );
        await session.send("Input.dispatchTouchEvent", { type: k ? "touchMove" : "touchStart", touchPoints });
      }
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    await app.button("Channel").tap();
    await gesture([[0.1, 0.7]], [[0.4, 0.7]], [[0.9, 0.7]]);
    await app.button("Hole").tap();
    await gesture(
      [
        [0.4, 0.5],
        [0.6, 0.5],
      ],
      [
        [0.3, 0.5],
        [0.7, 0.5],
      ],
      [
        [0.1, 0.5],
        [0.9, 0.5],
      ],
    );
    await expect(app.button("Fit")).toBeVisible();
    const { medium, perforations } = await app.scene();
    expect(medium.features[1].shape.points.flat().map((value) => Math.round(10 * value))).toEqual([1, 7, 9, 7]);
    expect(perforations).toEqual([]);
  });
});

test("nothing overflows sideways on a small screen, an upright tablet or a phone", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  for (const [width, height] of [
    [1024, 768],
    [768, 1024],
    [375, 740],
  ]) {
    await page.setViewportSize({ width, height });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    await expect.poll(async () => (await app.picture().boundingBox()).width).toBeGreaterThan(170);
  }
});

test("a scene is built and inspected from the keyboard alone", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  const tabTo = async (target) => {
    for (
      let presses = 0;
      presses < 120 && !(await target.evaluate((element) => element === document.activeElement));
      presses++
    )
      await page.keyboard.press("Tab");
    await expect(target).toBeFocused();
  };
  await tabTo(app.button("Add hole"));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("menuitem", { name: "Circle", exact: true })).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(app.button("Add hole")).toBeFocused();
  await page.keyboard.press("ArrowUp");
  await expect(app.field("Centre 2")).toHaveValue("0.670833");
  await page.keyboard.press("Escape");
  await tabTo(app.picture());
  await page.keyboard.press("ArrowRight");
  await expect(app.field("Column")).toHaveValue("3");
});

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, { tag: "@slow" }, async ({ app, page }) => {
    await page.emulateMedia({ colorScheme });
    const expectClean = async () => {
      await app.settled();
      const violations = await app.violations();
      expect(
        violations
          .filter(({ impact }) => ["serious", "critical"].includes(impact))
          .map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      ).toEqual([]);
    };
    await app.open("#example=twin-channels-one-mode");
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    await app.click([0.162, 0.813]);
    await expectClean();
    await app.button("Sweep").click();
    await app.field("First values").fill("0, 1");
    await app.button(/^Run/).click();
    await expectClean();
    await app.button("Compare").click();
    await expect(page.getByLabel("Comparison")).toBeVisible();
    await expectClean();
    await app.button("Lessons").click();
    await expect(page.getByRole("searchbox")).toBeVisible();
    await expectClean();
    await app.button(/^1\. Why coarse/).click();
    await expect(page.getByText("Step 1 of 4")).toBeVisible();
    await app.button("Share").click();
    await expect(app.field("Link")).toBeVisible();
    await expectClean();
  });
}

test("without WebGL there is a plain message, and the numbers still come", async ({ app, page }) => {
  await page.addInitScript(() => {
    HTMLCanvasElement.prototype.getContext = () => null;
  });
  await app.open();
  await expect(page.getByRole("alert")).toContainText("no WebGL 2");
  await expect(app.figure("energy")).toHaveText("3.97%");
});
