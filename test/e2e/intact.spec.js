// Ordinary use changes only what it is meant to change.
import { expect, linkTo, SMALL, test } from "./app.js";
import { pixelIn, swipe } from "./fingers.js";

const circle = (center, radius = 0.06) => ({ shape: { type: "circle", center, radius }, value: 1e3 });

test.describe("by touch", () => {
  test.use({ viewport: { width: 390, height: 720 }, hasTouch: true, isMobile: true, deviceScaleFactor: 1 });

  test("a scroll edits nothing, a drag does, and a cancelled drag leaves no trace", async ({ app, page }) => {
    await app.open(linkTo(SMALL));
    const before = await app.scene();
    const draggables = [
      [app.picture(), [0.3, 0.7]],
      [app.field("Contrast slider"), [0.15, 0.5]],
      [page.getByLabel("Spectrum", { exact: true }).locator(".draggable"), [0.6, 0.5]],
    ];
    for (const [element, place] of draggables) {
      const start = await pixelIn(element, place);
      await swipe(page, start, [6, -70]);
      await expect.poll(async () => (await element.boundingBox()).y).toBeLessThan(start[1] - 30);
      await expect(app.button("Undo")).toBeDisabled();

      await swipe(page, await pixelIn(element, place), [70, 5]);
      await app.button("Undo").click();
      await expect(app.button("Undo")).toBeDisabled();
      await app.settled();

      await swipe(page, await pixelIn(element, place), [70, 5], "touchCancel");
      await expect(app.button("Undo")).toBeDisabled();
      await expect(app.button("Redo")).toBeEnabled();
      await app.settled();
    }
    await app.button("Hole").click();
    await swipe(page, await pixelIn(app.picture()), [40, 40], "touchCancel");
    expect(await app.scene()).toEqual(before);

    await page.touchscreen.tap(...(await pixelIn(app.field("Contrast slider"), [0.02, 0.5])));
    await expect(app.field("Contrast")).toHaveValue("1e-6");
  });

  test("where nothing scrolls, a finger drags a shape up and down too", async ({ app, page }) => {
    await page.setViewportSize({ width: 1180, height: 820 });
    await app.open(linkTo(SMALL));
    const { height } = await app.picture().boundingBox();
    await swipe(page, await app.pixel([0.3, 0.3]), [0, -0.3 * height]);
    expect((await app.scene()).medium.features[0].shape.center[1]).toBeCloseTo(0.6, 1);
  });
});

test("keys, clicks and undo act on what is meant", async ({ app, page }) => {
  const features = [circle([0.25, 0.25]), circle([0.58, 0.58]), circle([0.8, 0.25])];
  await app.open(linkTo({ ...SMALL, medium: { features } }));
  const energy = await app.figure("energy").textContent();

  await test.step("Ctrl+Z in a field drops what is typed, and then undoes the scene", async () => {
    await app.field("Contrast").selectText();
    await page.keyboard.type("7\n5");
    await expect(app.figure("energy")).not.toHaveText(energy);
    await page.keyboard.press("Control+z");
    await expect(app.field("Contrast")).toHaveValue("7");
    await page.keyboard.press("Control+z");
    await expect(app.field("Contrast")).toHaveValue("1000");
    await expect(app.figure("energy")).toHaveText(energy);
    await app.type("Contrast", "6,096");
    await expect(page.getByRole("alert")).toContainText('"6,096" has a comma');
    await page.keyboard.press("Escape");
  });

  await test.step("the arrow keys move a clicked cell, and Escape takes a drag back", async () => {
    await app.click([0.58, 0.58]);
    await page.keyboard.press("ArrowRight");
    await expect(app.field("Column")).toHaveValue("4");
    await page.mouse.move(...(await app.pixel([0.25, 0.25])));
    await page.mouse.down();
    await page.mouse.move(...(await app.pixel([0.4, 0.8])), { steps: 2 });
    await expect(app.button("Undo")).toBeEnabled();
    await page.keyboard.press("Escape");
    await page.mouse.up();
    await expect(app.button("Undo")).toBeDisabled();
  });

  await test.step("the selection stays with its shape when undo brings back an earlier one", async () => {
    for (const _ of [1, 2]) await app.click([0.25, 0.25]);
    await page.keyboard.press("Delete");
    for (const _ of [1, 2]) await app.click([0.8, 0.25]);
    await page.keyboard.press("Control+z");
    await expect(app.field("Centre 1")).toHaveValue("0.8");
  });

  await test.step("a drag does not overwrite a number that was typed just before it", async () => {
    await app.field("Radius").fill("0.09");
    await app.drag([
      [0.25, 0.25],
      [0.25, 0.4],
    ]);
    expect((await app.scene()).medium.features.map(({ shape }) => shape.radius)).toEqual([0.06, 0.06, 0.09]);
  });
});

test("a problem, a method and a mesh come back as they were left, across reloads", async ({ app, page }) => {
  const problem = {
    type: "diffusion",
    source: "3*x",
    boundary: { left: { neumann: 1 }, perforations: { neumann: 0 } },
  };
  await app.open(linkTo({ ...SMALL, mesh: { coarse: [6, 6], refine: 11 }, problem }, { layout: 2 }));
  const before = await app.scene();
  await app.chooseMethod("msfem-lin");
  await app.field("Fine mesh").selectOption("disc");
  await page.reload();
  await app.field("Fine mesh").selectOption("quads");
  await app.field("Problem").selectOption("elasticity");
  await app.field("Problem").selectOption("stokes");
  await app.expectMethod("stokes-cr-high-n");
  await page.reload();
  await app.field("Problem").selectOption("diffusion");
  await app.expectMethod("msfem-lin");
  await app.chooseMethod("cem");
  expect(await app.scene()).toEqual(before);
  await expect(page.locator(".panel")).toHaveCount(2);
});

test("pinned curves are named by how they differ, and travel in a link", async ({ app, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open(linkTo({ ...SMALL, method: { ...SMALL.method, modes: 3 } }, { selection: [0.3, 0.3] }));
  for (const [field, value] of [
    ["Contrast", "10"],
    ["Modes to keep", "1"],
  ]) {
    await app.button("Pin").click();
    await app.type(field, value);
    await app.settled();
  }
  const legend = page.getByLabel("Decay", { exact: true }).locator(".legend li");
  const names = [/^contrast 10, modes 1:/, /^pinned contrast 1000, modes 3:/, /^pinned contrast 10, modes 3:/];
  await expect(legend).toHaveText(names);
  await app.button("Share").click();
  const link = await app.field("Link").inputValue();
  await page.goto("about:blank");
  await page.goto(link);
  await expect(legend).toHaveText(names);
  await app.choose("Unpin", "contrast 1000");
  await expect(legend).toHaveText([/^modes 1:/, /^pinned modes 3:/]);
});
