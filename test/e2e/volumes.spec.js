import { expect, linkTo, SMALL, test } from "./app.js";

const inDialog = (app, name) => app.page.getByRole("dialog").getByLabel(name, { exact: true });

/** A MetaImage of 16 × 12 × 10 voxels in layers across z. Its digits are so many that no link can hold them. */
function layered() {
  const values = new Float64Array(1920).map((_, k) => (k < 960 ? 1 : 3) * (1 + 1e-7 * Math.sin(k)));
  const header =
    "NDims = 3\nDimSize = 16 12 10\nElementSpacing = 1 1 2\nElementType = MET_DOUBLE\nElementDataFile = LOCAL\n";
  return Buffer.concat([Buffer.from(`ObjectType = Image\n${header}`), Buffer.from(values.buffer)]);
}

test("a volume is imported whole, and its link asks for the file of its data", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  await app.drop("layers.mha", layered());
  await page.getByRole("dialog").getByText("The whole volume").click();
  await app.type("Crop back", "1");
  await expect(page.getByRole("dialog").getByRole("status")).toContainText("16 × 12 × 9 cells");
  await inDialog(app, "Problem to pose").selectOption("front");
  await app.button("Import").click();
  await expect(app.figure("unknowns")).toContainText((17 * 13 * 8).toLocaleString("en"));
  const scene = await app.scene();
  expect(scene.domain.size).toEqual([16, 12, 18]);

  await app.button("Share").click();
  const data = await app.download(() => app.button("Make a link, with the data in a file").click());
  const link = await inDialog(app, "Link").inputValue();
  await page.keyboard.press("Escape");
  await app.open(linkTo(SMALL, { selection: [0.1, 0.1] }));
  await page.goto(link);
  await expect(page.getByText(/keeps its data in layers\..*\.mesodata/)).toBeVisible();
  await app.drop("short.mesodata", data.subarray(1));
  await expect(page.getByText(/mesodata has changed/)).toBeVisible();
  await app.drop("renamed.mesodata", data);
  await expect(page.getByText(/keeps its data in/)).toHaveCount(0);
  expect(await app.scene()).toEqual(scene);
});
