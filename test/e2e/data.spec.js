import { readFile } from "node:fs/promises";
import { encode } from "fast-png";
import { unzipSync } from "fflate";
import { expect, linkTo, SMALL, test } from "./app.js";

const dialog = (app) => app.page.getByRole("dialog");
const inDialog = (app, name) => dialog(app).getByLabel(name, { exact: true });

test("a bare list asks for its shape, and is solved cell for cell, and survives a reload", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  await app.drop("perm.dat", Array.from({ length: 23 * 31 }, (_, k) => 10 ** Math.sin(k)).join("\n"));
  await app.button("23 × 31").click();
  await inDialog(app, "Problem to pose").selectOption("up");
  await app.button("Import").click();
  await expect(app.figure("unknowns")).toContainText(`${24 * 30} →`);
  await app.settled();
  expect((await app.drawn(app.picture(1))).colours).toBeGreaterThan(50);
  await page.reload();
  await expect(app.figure("unknowns")).toContainText(`${24 * 30} →`);
});

test("an image of 0s and 1s becomes holes where it has them, the right way up", async ({ app }) => {
  await app.open(linkTo(SMALL));
  const data = Uint8Array.from({ length: 40 * 40 }, (_, k) =>
    Number(k % 40 >= 4 && k % 40 < 16 && k >= 160 && k < 640),
  );
  await app.drop("rock.png", encode({ width: 40, height: 40, channels: 1, depth: 8, data }));
  await expect(dialog(app).getByRole("status")).toContainText("The remaining 91% connects both ways");
  await app.button("Import").click();
  await expect(app.figure("unknowns")).toContainText(`${(39 * 39 - 11 * 11).toLocaleString("en")} →`);
  await app.settled();
  const { at, width, height } = await app.drawn(app.picture(1));
  expect(at(0.25 * width, 0.25 * height)).toEqual([255, 255, 255]);
  expect(at(0.25 * width, 0.75 * height)).not.toEqual([255, 255, 255]);
});

test("a mesh is previewed and solved, and one that is cut short leaves the scene alone", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  const [before, bytes] = [await app.scene(), await readFile("test/fixtures/meshes/frame-4.1-binary.msh")];
  await app.drop("cut.msh", bytes.subarray(0, bytes.length - 90));
  await expect(page.locator(".message")).toContainText(/cut\.msh was not opened\..*(ends|cut short)/);
  expect(await app.scene()).toEqual(before);
  await app.drop("frame.msh", bytes);
  await expect(dialog(app).getByRole("status")).toContainText("with 1 hole");
  await app.button("Import").click();
  await app.settled();
  expect((await app.scene()).mesh.cells).toBe("imported");
});

test("a fitted mesh away from the origin takes drawing, shows its triangles, and reads out coordinates", async ({
  app,
  page,
}) => {
  const domain = { origin: [1000, -50], size: [20, 20], unit: "m" };
  await app.open(linkTo({ domain, mesh: { cells: "fitted", partition: "unstructured", coarse: [4, 4], refine: 5 } }));
  const plain = await app.drawn(app.picture(0));
  await app.choose("View", "Fine mesh");
  await expect.poll(async () => (await app.drawn(app.picture(0))).colours).toBeGreaterThan(plain.colours + 10);
  await app.button("Hole").click();
  await app.drag([
    [0.5, 0.25],
    [0.6, 0.25],
  ]);
  await app.settled();
  const [{ center }] = (await app.scene()).perforations;
  expect(Math.hypot(center[0] - 1010, center[1] + 45)).toBeLessThan(0.2);
  await page.mouse.move(...(await app.pixel([0.5, 0.25])));
  await expect(page.locator(".readout").first()).toContainText(/hole at \(10(09|10)[.\d]*, −4[45][.\d]*\) m/);
});

test("exported vectors come back with our error, and at no angle to our span", async ({ app }) => {
  await app.open(linkTo(SMALL));
  const exported = (name) => app.download(() => app.choose("File", "Export data").then(() => app.button(name).click()));
  const files = unzipSync(await exported(/^Stiffness/));
  await app.drop("u.mtx", files["solution.mtx"]);
  await expect(
    dialog(app).getByRole("button", { pressed: true, name: /row by row from the lower left/ }),
  ).toBeVisible();
  await app.button("Compare with ours").click();
  await expect(app.figure("their-energy")).toHaveText(await app.figure("energy").textContent());
  await app.drop("basis.mtx", files["basis.mtx"]);
  await dialog(app)
    .getByRole("button", { name: /row by row from the lower left/ })
    .click();
  await app.button("Compare with ours").click();
  await expect(app.figure("their-angle")).toHaveText("0°");
  await app.type("Layers", "0");
  await expect(app.figure("their-angle")).toHaveText(/^[1-8]\d/);
  expect(Object.keys(unzipSync(await exported(/^Matrices, eigenpairs/)))).toContain("eigenvalues.mtx");
});

test("a rock whose pores do not connect says so, and opens on a cell that has a basis", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  // Open strips along the top and the bottom, with closed pores between them.
  const data = Uint8Array.from({ length: 60 * 60 }, (_, k) =>
    Number(k >= 300 && k < 3300 && !(k % 10 === 5 && Math.floor(k / 60) % 10 === 8)),
  );
  await app.drop("shut.png", encode({ width: 60, height: 60, channels: 1, depth: 8, data }));
  await inDialog(app, "Problem to pose").selectOption("up");
  await app.button("Import").click();
  await app.settled();
  await expect(page.locator(".warnings")).toContainText("Nothing flows");
  await expect(page.getByRole("region", { name: "Diagnosis" })).toContainText("Nothing flows");
  await expect(page.locator('[data-mark="island"]')).toHaveCount(0);
  await expect(page.locator(".absence")).toHaveCount(0);
});

test("in physical units the contrast is a ratio, and small numbers keep their exponents", async ({ app, page }) => {
  const shape = { type: "circle", center: [5e-5, 5e-5], radius: 2e-5 };
  await app.open(
    linkTo({
      domain: { size: [1e-4, 1e-4] },
      mesh: { cells: "fitted", coarse: [4, 4], refine: 8 },
      medium: { background: 1e-13, features: [{ shape, value: 1e-10 }] },
    }),
  );
  await expect(app.field("Contrast")).toHaveValue("1000");
  expect(await app.field("Edge length").evaluate((input) => input.scrollWidth - input.clientWidth)).toBeLessThan(1);
  const overhangs = await page
    .locator(".colour-bar text")
    .evaluateAll((all) =>
      all.map((text) => text.getBoundingClientRect().right - text.ownerSVGElement.getBoundingClientRect().right),
    );
  expect(overhangs.length).toBeGreaterThan(4);
  expect(Math.max(...overhangs)).toBeLessThan(1);
});
