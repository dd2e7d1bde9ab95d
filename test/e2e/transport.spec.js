import { expect, linkTo, SMALL, test } from "./app.js";

test("a tracer plays beside its curves, and imported rock is flooded lengthwise", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  await app.field("Problem").selectOption("transport");
  await expect(app.figure("curve")).toContainText("%");
  await expect(page.locator('[data-field="velocity"] [data-mark="inlet"]')).toBeAttached();
  await expect(page.getByRole("figure", { name: "Breakthrough" })).toContainText("fine");
  await app.field("Frame").fill("25");
  await expect(app.figure("moment")).toHaveText("0.25 PVI, step 25 of 50");
  await expect(page.locator('.film-charts [data-mark="step"]')).toHaveCount(2);

  await app.drop("perm.dat", Array.from({ length: 13 * 31 }, (_, k) => 10 ** Math.sin(k)).join("\n"));
  await app.button("13 × 31").click();
  await app.button("Import").click();
  await expect(page.getByRole("figure", { name: "Oil cut" })).toBeVisible();
  await app.settled();
  expect((await app.drawn(app.picture(2))).colours).toBeGreaterThan(20);
  expect((await app.scene()).problem).toMatchObject({ type: "two-phase", inlet: "bottom" });
});
