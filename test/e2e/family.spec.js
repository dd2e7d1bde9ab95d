// The MsFEM family as a person meets it.
import { expect, linkTo, test } from "./app.js";

const SIEVE = {
  mesh: { coarse: [4, 4], refine: 16 },
  perforations: [
    { type: "lattice", shape: { type: "circle", center: [0.06, 0.06], radius: 0.03 }, period: [0.11, 0.11] },
  ],
  method: { type: "msfem" },
};

test("a variant is picked by name, and its edges, jumps and bubbles are clicked", async ({ app, page }) => {
  await app.open(linkTo(SIEVE));
  await expect(app.figure("jumps")).toHaveCount(0);
  await app.chooseMethod("msfem-cr-bubble");
  // 24 inner edges and 16 cells.
  await expect(app.figure("unknowns")).toContainText("→ 40");
  await expect(app.figure("jumps")).toContainText("%");

  // The sieve is its own mirror image in x = 0.5, so nothing can jump there.
  await app.click([0.5, 0.62], 1);
  await expect(page.getByRole("heading", { name: "Coarse edge" })).toBeVisible();
  await expect(page.getByLabel("Across the edge", { exact: true })).toContainText(
    /from cell \(1, 2\).*from cell \(2, 2\).*sides agree/,
  );
  await app.click([0.25, 0.66], 1);
  await expect(page.getByLabel("Across the edge", { exact: true })).toContainText(
    /from cell \(0, 2\).*from cell \(1, 2\).*the mean 0,/,
  );
  await app.click([0.38, 0.62], 1);
  await expect(page.getByRole("heading", { name: "Coarse cell" })).toBeVisible();
  await expect(page.getByRole("heading", { name: "Bubble" })).toBeVisible();

  await page.getByRole("checkbox", { name: "Bubbles" }).uncheck();
  await app.expectMethod("msfem-cr");
});

test("choosing advection replaces a method that cannot solve it, and brings its own variants and errors", async ({
  app,
  page,
}) => {
  await app.open(linkTo({ ...SIEVE, method: { type: "cem" } }));
  expect(String(await app.otherMethods())).not.toContain("supg");
  await app.field("Problem").selectOption("advection-diffusion");
  await expect(app.field("Method")).toContainText("MsFEM-");
  await app.chooseMethod("adv-msfem-cr-b");
  await expect(app.figure("h1Inner")).toContainText("%");
  await app.field("Method").click();
  await expect(app.button(/^Immersed finite elements.*Not for this scene: /)).toBeDisabled();
  await expect(page.locator('[data-family="cem"]')).toHaveCount(0);
  await page.keyboard.press("Escape");
  await app.expectMethod("adv-msfem-cr-b");
});

test("upscaling draws an ellipse per cell, and layers have their harmonic and arithmetic means", async ({
  app,
  page,
}) => {
  const medium = { background: "1 + 9*(mod(8*x, 1) < 0.5)" };
  await app.open(linkTo({ mesh: SIEVE.mesh, medium, method: { type: "upscaling", conditions: "periodic" } }));
  await expect(page.locator('[data-mark="tensors"] path').first()).toHaveAttribute("d", /^(M[^M]+){16}$/);
  await expect(page.getByLabel("Effective tensor", { exact: true })).toContainText(/xx1\.818.*yy5\.5/);
});

test("a lesson opened by its address leaves the page visible under the canvas", async ({ app }) => {
  await app.open("#lesson=bubbles");
  expect((await app.drawn(app.page.locator(".header"))).at(3, 3)).toEqual([255, 255, 255]);
});
