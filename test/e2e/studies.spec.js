import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, linkTo, percentText, test } from "./app.js";

const read = (name) => JSON.parse(readFileSync(`test/cases/${name}.json`, "utf8"));
const energyOf = (name) => read("expected")[name].errors.energy;
const percentOf = (name) => percentText(energyOf(name));

test("methods are compared on one medium, with one range, one camera, differences and a cut", async ({ app, page }) => {
  await app.open(linkTo(read("channels-cem")));
  await app.button("Compare").click();
  const rows = page.getByLabel("Comparison").locator("tbody tr");
  await expect(rows).toHaveCount(4);
  await app.button("Remove D").click();
  await app.type("Modes per node or cell", "4");
  for (const [k, name] of ["channels-cem", "channels-gmsfem", "channels-msfem"].entries())
    await expect(rows.nth(k)).toContainText(percentOf(name));
  expect(new Set(await page.locator(".colour-bar").allTextContents()).size).toBe(1);

  await app.button("Line cut").click();
  await app.drag(
    [
      [0.5, 0.02],
      [0.5, 0.98],
    ],
    1,
  );
  await expect(page.locator(".line-cut .legend li")).toHaveCount(4);
  const curves = Papa.parse(String(await app.download(() => app.choose("Save", "CSV"))), { skipEmptyLines: true }).data;
  const peak = (name) => Math.max(...curves.filter(([series]) => series.startsWith(name)).map((row) => Number(row[2])));
  expect(peak("A:") / peak("Fine")).toBeCloseTo(1, 1);

  await app.button("Differences from A").click();
  await expect(page.locator(".colour-bar")).toHaveCount(2);
  const before = await app.drawn(app.picture(2));
  expect(before.colours).toBeGreaterThan(40);
  await app.picture(1).press("+");
  await expect.poll(async () => (await app.drawn(app.picture(2))).at(60, 60)).not.toEqual(before.at(60, 60));
});

test("a sweep plots its points with slopes, exports them, and opens one", async ({ app, page }) => {
  await app.open(linkTo(read("oscillatory-lod")));
  await app.button("Sweep").click();
  await page.locator("summary", { hasText: /^MsFEM$/ }).click();
  await page.getByRole("checkbox", { name: "MsFEM, linear", exact: true }).check();
  await app.field("First values").fill("1, x");
  await expect(page.getByRole("alert")).toContainText('"x" among the values');
  await app.field("First variable").selectOption("coarse");
  await app.field("First values").fill("4, 8, 7");
  await app.button(/^Run 6 points/).click();
  await expect(page.locator(".point")).toHaveCount(4);
  await expect(page.getByLabel("Points of the sweep")).toContainText("cannot be split into 7");

  const rows = Papa.parse(String(await app.download(() => app.button("All columns as CSV").click())), {
    header: true,
    dynamicTyping: true,
  }).data;
  expect(rows[1]["errors.energy"]).toBeCloseTo(energyOf("oscillatory-lod"), 6);
  expect(rows[4]["errors.energy"]).toBeCloseTo(energyOf("oscillatory-msfem"), 6);
  const rate = Math.log2(rows[1]["errors.energy"] / rows[0]["errors.energy"]).toFixed(2);
  await expect(page.locator(".sweep .legend")).toContainText(`LOD: slope ${String(Number(rate)).replace("-", "−")}`);
  expect(String(await app.download(() => app.button("LaTeX table").click()))).toContain(
    ` & $8$ & $0.1008$ & $${rate}$ \\\\`,
  );
  const svg = String(await app.download(() => app.choose("Save", "SVG")));
  expect(svg).toContain("relative energy error</text>");
  expect(svg).not.toContain("<image");

  await page.reload();
  await page.locator(".point").nth(3).click();
  await app.expectMethod("msfem-lin");
  await expect(app.figure("energy")).toHaveText(percentOf("oscillatory-msfem"));
});

test("GMsFEM's error is plotted against its first left-out eigenvalue, and a sweep can be stopped", async ({
  app,
  page,
}) => {
  await app.open(linkTo(read("channels-gmsfem")));
  await page.getByText("Threshold and numbers").click();
  await app.button(/Plot error against/).click();
  await expect(page.locator(".point")).toHaveCount(7);
  await expect(page.locator(".sweep .plot")).toContainText("first left-out eigenvalue");
  await app.field("Vertical axis").selectOption("bound.energy");
  await expect(page.getByText("Run the sweep again to measure this.")).toBeVisible();
  await app.field("First values").fill("1, 2");
  await app.button(/^Run 2 points/).click();
  await expect(page.locator(".point")).toHaveCount(2);
  await app.field("First variable").selectOption("contrast");
  await app.field("First values").fill(Array.from({ length: 200 }, (_, k) => k + 2).join());
  await app.button(/^Run 200 points/).click();
  await app.button("Stop the sweep").click();
  await app.settled();
  expect(await page.locator(".point").count()).toBeLessThan(200);
});
