import { solve } from "../../dist/node/index.js";
import { expect, linkTo, percentText, SMALL, test } from "./app.js";

const percentOf = async (scene) => percentText((await solve(scene)).errors.energy);

test("a channel and a hole are drawn, the mesh and the method change, and every panel has a picture", async ({
  app,
  page,
}) => {
  await app.open();
  await expect(app.figure("energy")).toHaveText("3.97%");
  await app.button("Channel").click();
  await app.drag([
    [0.55, 0.65],
    [0.7, 0.68],
    [0.7, 0.9],
  ]);
  await app.button("Hole").click();
  await app.drag([
    [0.25, 0.1],
    [0.3, 0.1],
  ]);
  await app.type("Coarse cells", "8");
  await app.chooseMethod("gmsfem");
  await app.settled();

  const scene = await app.scene();
  expect(scene.mesh).toMatchObject({ coarse: [8, 8], refine: 15 });
  expect(scene.medium.features[6]).toMatchObject({ shape: { type: "channel", points: { length: 3 } }, value: 1e4 });
  expect(scene.perforations[5].radius).toBeCloseTo(0.05, 2);
  await expect(app.figure("energy")).toHaveText(await percentOf(scene));
  for (const index of [0, 1, 2, 3]) {
    const { at, width, height, colours } = await app.drawn(app.picture(index));
    expect(colours).toBeGreaterThan(40);
    expect(at(0.25 * width, 0.9 * height)).toEqual([255, 255, 255]);
  }
  await page.mouse.move(...(await app.pixel([0.7, 0.8])));
  await expect(page.locator(".readout").first()).toContainText("10⁴ at");

  await app.click([0.5, 0.25]);
  await expect(app.field("Column")).toHaveValue("4");
  await expect(app.field("Row")).toHaveValue("2");
  await app.settled();
  for (const drawnByThree of [".inspector .plot", ".thumbnail:nth-child(2) .frame"])
    expect((await app.drawn(page.locator(drawnByThree).first())).colours).toBeGreaterThan(15);
});

test("shapes are moved, resized and deleted, and a drag is one step to undo", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  const before = await app.figure("energy").textContent();
  await app.drag([
    [0.3, 0.3],
    [0.4, 0.5],
    [0.6, 0.6],
  ]);
  await app.drag([
    [0.68, 0.6],
    [0.75, 0.6],
  ]);
  expect(Number(await app.field("Centre 1").inputValue())).toBeCloseTo(0.6, 2);
  expect(Number(await app.field("Radius").inputValue())).toBeCloseTo(0.15, 2);
  await page.keyboard.press("Delete");
  await expect(page.getByText("0 features")).toBeVisible();
  for (const _ of [1, 2, 3]) await page.keyboard.press("Control+z");
  await expect(app.button("Undo")).toBeDisabled();
  await expect(app.figure("energy")).toHaveText(before);
  await app.button("Redo").click();
  expect((await app.scene()).medium.features[0].shape.center[1]).toBeCloseTo(0.6, 2);
});

test("the editor draws polygons, ellipses and strokes, snaps, nudges, duplicates and repeats", async ({
  app,
  page,
}) => {
  await app.open(linkTo({ ...SMALL, medium: {}, method: { type: "msfem" } }));
  await app.choose("View", "Snap to the coarse grid");
  await app.button("Inclusion").click();
  await app.field("Outline").selectOption("polygon");
  for (const corner of [
    [0.48, 0.52],
    [0.85, 0.51],
    [0.49, 0.82],
    [0.5, 0.5],
  ])
    await app.click(corner);
  await page.keyboard.press("Shift+ArrowLeft");
  await page.keyboard.press("Control+d");
  await app.choose("View", "Snap to the coarse grid");
  await app.button("Hole").click();
  await app.field("Outline").selectOption("ellipse");
  await app.drag([
    [0.1, 0.1],
    [0.15, 0.13],
  ]);
  await app.button("Repeat").click();
  await app.button("Brush").click();
  await app.drag([
    [0.1, 0.2],
    [0.9, 0.2],
  ]);
  await app.button("Eraser").click();
  await app.drag([
    [0.4, 0.15],
    [0.4, 0.25],
  ]);

  const { medium, perforations } = await app.scene();
  expect(medium.features.map(({ shape }) => shape.type)).toEqual(["polygon", "polygon", "brush"]);
  expect(medium.features[0].shape.points[1][0]).toBeCloseTo(5 / 6 - 10 / 48, 5);
  expect(medium.features[2].shape.strokes.map(({ erase }) => erase)).toEqual([false, true]);
  expect(perforations).toMatchObject([{ type: "lattice", shape: { type: "ellipse" } }]);
});

test("a named parameter becomes a slider", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  for (const section of ["Problem", "Medium"])
    await page.getByLabel(`${section} controls`).getByText("More options").click();
  await app.type("New parameter", "eps = 0.2");
  await app.type("Background", "2 + sin(x/eps)");
  await app.field("eps slider").press("ArrowLeft");
  await expect(app.figure("energy")).toHaveText(
    await percentOf({ ...SMALL, medium: { ...SMALL.medium, background: "2 + sin(x/0.15)" } }),
  );
});

test("bad input gets a message, and the last good result stays", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  const before = await app.figure("energy").textContent();
  await app.type("Source f", "2*sinn(x)");
  await expect(page.getByRole("alert")).toContainText('Source f: unknown name "sinn" at position 3');
  await app.field("Source f").press("Escape");
  await app.type("Refinement", "5000");
  await expect(page.getByRole("alert")).toContainText("limit is 3 GB");
  await app.field("Refinement").press("Escape");
  await app.type("Contrast", "-1");
  await expect(page.getByRole("alert")).toContainText(/κ is -1 at \(0\.\d+, 0\.\d+\)/);
  await expect(app.figure("energy")).toHaveText(before);
  await expect(page.locator(".stale")).toHaveCount(4);
  await page.getByRole("alert").getByRole("button", { name: "Undo" }).click();
  await app.settled();
});

test("a heavy solve asks first, shows progress, cancels, and never overtakes a newer one", async ({ app, page }) => {
  await app.open(linkTo({ ...SMALL, medium: { background: "2 + sin(9*x*y)" } }));
  const before = await app.figure("unknowns").textContent();
  await app.type("Refinement", "180");
  await expect(page.getByRole("alert")).toContainText("This scene is heavy");
  await app.button("Solve").click();
  await expect(page.getByRole("progressbar")).toBeVisible();
  await app.button("Cancel").click();
  await expect(page.getByRole("alert")).toContainText("cancelled");
  await expect(app.figure("unknowns")).toHaveText(before);
  await app.button("Solve").click();
  await app.type("Refinement", "4");
  await app.settled();
  await expect(app.figure("unknowns")).toContainText("529 →");
});

test("the broken example goes through its diagnosis to the fix, and back by undo", async ({ app, page }) => {
  await app.open();
  await app.pick("one mode short");
  const card = page.getByLabel("Diagnosis", { exact: true }).and(page.locator("section"));
  await expect(card).toContainText("A mode below the gap is left out");
  await expect(app.figure("energy")).toHaveText("56.2%");
  await expect(page.locator('[data-mark="suspect"]')).toHaveCount(10);
  await expect(page.getByText("22% of the height")).toBeVisible();
  await app.button("Pin").click();
  await app.button("Keep 2 modes").click();
  await expect(app.figure("energy")).toHaveText("3.97%");
  await expect(card).toContainText("Nothing is wrong");
  await expect(page.locator('[data-mark="suspect"]')).toHaveCount(0);
  await expect(page.getByLabel("Decay", { exact: true }).locator(".legend")).toHaveText(
    /modes 2: × 0\.1\d per layer.*modes 1: × 0\.8\d/,
  );
  await app.button("Undo").click();
  await expect(app.figure("energy")).toHaveText("56.2%");

  await app.pick("Twin channels, small patches");
  await expect(card).toContainText("The patches are too small");
  await app.button("Grow the patches").click();
  await expect(app.figure("energy")).toHaveText("3.97%");
});

test("the cut is dragged for one cell or all, and a stage opens in a panel", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  const dragCutTo = async (share) => {
    const plot = page.getByLabel("Eigenvalues", { exact: true }).locator(".plot");
    const { width, height } = await plot.boundingBox();
    await plot.click({ position: { x: 57 + share * (width - 68), y: height / 2 } });
    await app.settled();
  };
  await app.button("This cell").click();
  await dragCutTo((6.5 - 0.4) / 8.5);
  await expect(app.figure("unknowns")).toContainText("→ 111 ");
  await app.button("Everywhere").click();
  await app.type("Modes to keep", "2");
  await expect(app.figure("unknowns")).toContainText("→ 72 ");
  await page.getByLabel("Modes", { exact: true }).getByRole("button", { name: "φ₂" }).click();
  await expect(page.locator(".panel").nth(2)).toHaveAttribute("data-title", "Modes φ₂");
  await app.chooseMethod("lod");
  await expect(page.getByLabel("Corrector", { exact: true }).locator(".katex")).toBeVisible();
});
