import { mkdir, readFile, writeFile } from "node:fs/promises";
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
  await expect(dialog(app).getByRole("status")).toContainText("The remaining 91.0% connects both ways");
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

test("the dialog keeps what was typed, and waits for what it refuses", async ({ app }) => {
  await app.open(linkTo(SMALL));
  const rows = Array.from({ length: 12 * 20 }, (_, k) => `0.2,${2 + Math.sin(k)}`);
  await app.drop("rock.csv", `poro,perm\n${rows.join("\n")}`);
  await expect(inDialog(app, "Array")).toHaveValue("perm");
  await app.type("Shape", "12x20");
  for (const name of ["poro", "perm"]) await inDialog(app, "Array").selectOption(name);
  await expect(dialog(app).getByRole("status")).toContainText("12 × 20 cells");
  // The click on Import is what leaves the field.
  await inDialog(app, "Cell size 1").fill("6,096");
  await app.button("Import").click({ force: true });
  await expect(dialog(app).getByRole("alert")).toContainText("has a comma");
  await expect(app.button("Import")).toBeDisabled();
  await inDialog(app, "Cell size 1").press("Escape");
  await expect(app.button("Import")).toBeEnabled();
  await app.type("Cell size 1", "6");
  await app.type("Cell size 2", "3");
  await app.button("Transpose").click();
  await app.type("Step", "2");
  await expect(inDialog(app, "Cell size 2")).toHaveValue("12");
  await app.button("Import").click();
  await expect.poll(async () => (await app.scene()).domain.size).toEqual([20 * 3, 12 * 6]);
});

test("a deck asks for its files or finds them in its folder, and raw values ask how they lie", async ({
  app,
  page,
}, info) => {
  await app.open(linkTo(SMALL));
  const deck = "RUNSPEC\nDIMENS\n8 6 2 /\nFIELD\nGRID\nDXV\n8*20 /\nDYV\n6*10 /\nINCLUDE\n'grid/perm.inc' /";
  const perm = "PERMX\n96*50 /\nPERMY\n48*5 48*2 /\nMULTX\n0 95*1 /";
  await app.drop("case.data", deck);
  await expect(dialog(app)).toContainText('needs the file "grid/perm.inc"');
  await app.drop("perm.inc", perm);
  await expect(dialog(app)).toContainText("MULTX changes the flow");
  await expect(app.button("Import")).toBeDisabled();
  await dialog(app).getByRole("button", { name: "Close" }).click();

  await mkdir(info.outputPath("case/grid"), { recursive: true });
  await writeFile(info.outputPath("case/grid/perm.inc"), perm);
  await writeFile(info.outputPath("case/z.data"), deck);
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files: [info.outputPath("case")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await browser.send("Input.dispatchDragEvent", { type, x: 600, y: 20, data });
  await app.type("Slice", "1");
  await expect(dialog(app)).toContainText("PERMX along x and PERMY along y");
  await app.button("Import").click();
  await app.settled();
  const { domain, medium } = await app.scene();
  expect([domain, medium.grid.valuesY]).toEqual([{ size: [160, 60], unit: "ft" }, Array(48).fill(2)]);

  await app.drop("scan.raw", new Uint8Array(new Float32Array(48).map((_, k) => k + 1.5).buffer));
  await app.type("Shape", "8x6");
  await expect(dialog(app)).toContainText("4 bytes for each");
  await inDialog(app, "Type of the values").selectOption({ label: "float32" });
  await expect(dialog(app).getByRole("status")).toContainText("8 × 6 cells, with values from 1.5 to 48.5");
});
