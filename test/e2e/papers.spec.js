import Papa from "papaparse";
import { expect, linkTo, SMALL, test } from "./app.js";

const BROWN = "?papers=brown2015-msfem-neumann-perforated";
const buttonIn = (part, name) => part.getByRole("button", { name, exact: true });

test("a table is recomputed and saved, and a row opens as a scene without loss", async ({ app, page, context }) => {
  await app.open(linkTo(SMALL));
  await app.type("Source f", "7 + x");
  await app.pick("Brown Taralova");
  await page.keyboard.press("Control+z");
  expect(page.url()).toContain(BROWN);

  const table = page.getByRole("region", { name: "Both layouts on a pixel grid" });
  await buttonIn(table, "Recompute").click();
  await expect(table).toContainText("16 of 16 pass", { timeout: 120_000 });
  const row = table.getByRole("row", { name: /Holes inside, H = 1\/4, energy/ });
  await expect(row).toContainText(/30\.4\d+30\.41± 0\.03independent✓ pass/);

  const saved = Papa.parse(String(await app.download(() => buttonIn(table, "Save CSV").click())), {
    header: true,
    skipEmptyLines: true,
  }).data;
  expect(saved).toHaveLength(16);
  expect(saved[2]).toMatchObject({ label: "Holes inside, H = 1/4, L² error", expected: "0.0136958", pass: "true" });
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await buttonIn(table, "Copy").click();
  await expect(table).toContainText("Copied");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain(`\t${saved[2].computed}\t0.0136958\t`);

  for (const dark of [true, false]) {
    await app.field("Dark theme").setChecked(dark);
    expect((await app.violations()).map(({ id }) => id)).toEqual([]);
  }

  await row.getByRole("button").click();
  await expect(app.figure("energy")).toHaveText("30.4%");
  await page.goBack();
  await expect(row).toBeInViewport();
  await page.reload();
  await expect(table).toContainText("16 of 16 pass");

  await app.button("Back to the scene").click();
  await app.choose("File", "Recent work");
  await page
    .getByRole("dialog")
    .getByRole("button", { name: /^Shared link/ })
    .first()
    .click();
  await expect(app.field("Source f")).toHaveValue("7 + x");
});

test("slow rows are offered, and cancelling leaves the workers free", async ({ app, page }) => {
  await page.goto(app.host.url + BROWN);
  const slow = page.getByRole("region", { name: /^Table 2/ });
  await expect(slow).toContainText("The published numbers are not reproduced");
  await slow.getByLabel("Include 6 slow rows").check();
  await expect(slow.getByRole("row", { name: /H = 1\/8.*L²/ })).toContainText(/0\.01698.*independent0\.021233/);

  const quick = page.getByRole("region", { name: "The homogenized model" });
  await buttonIn(slow, "Recompute").click();
  await buttonIn(quick, "Recompute").click();
  await expect(slow.getByRole("progressbar")).toBeVisible();
  await expect(quick).toContainText("Waiting");
  await buttonIn(slow, "Cancel").click();
  await expect(quick).toContainText("3 of 3 pass", { timeout: 120_000 });
  await expect(slow.getByRole("row").last()).not.toContainText("pass");
});

test("an unknown paper is named, and a link opened on the page is shown", async ({ app, page }) => {
  await page.goto(`${app.host.url}?papers=nobody`);
  await expect(page.getByRole("alert")).toContainText('There is no paper called "nobody"');
  await page.evaluate((hash) => Object.assign(location, { hash }) && null, linkTo(SMALL));
  await expect(app.figure("unknowns")).toContainText("2,209");
  expect(page.url()).not.toContain("papers");
});
