import { readFile } from "node:fs/promises";
import { expect, linkTo, SMALL, test } from "./app.js";

test("readers are fetched only when a file needs them, and a mesh brings its κ", async ({ app, page }) => {
  const fetched = [];
  page.context().on("request", (request) => fetched.push(request.url()));
  const dialog = page.getByRole("dialog");
  const drop = async (path) => app.drop(path.split("/")[1], await readFile(`test/fixtures/${path}`));
  await app.open(linkTo(SMALL));
  expect(fetched.filter((url) => /\/(hdf5|xml|tiff|nrrd)-/.test(url))).toEqual([]);

  for (const [path, format] of [
    ["volumes/mrst-7.3.mat", "MATLAB 7.3"],
    ["volumes/ome.tif", "TIFF, 16-bit"],
    ["volumes/packed.nrrd", "NRRD"],
    ["vtk/image-appended-base64.vti", "VTK ImageData"],
  ]) {
    await drop(path);
    await expect(dialog).toContainText(format);
    await page.keyboard.press("Escape");
    await expect(dialog).toBeHidden();
  }
  expect(fetched.filter((url) => /^http/.test(url) && new URL(url).origin !== new URL(page.url()).origin)).toEqual([]);

  await drop("vtk/mesh-appended.vtu");
  await expect(dialog).toContainText('κ is the file\'s "kappa"');
  await app.button("Import").click();
  await app.settled();
  const { mesh, medium } = await app.scene();
  expect(mesh.data.kappa.map((factor) => factor * medium.background)).toEqual([2, 8, 8]);
});
