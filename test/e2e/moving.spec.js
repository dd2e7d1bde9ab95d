import { expect, linkTo, SMALL, test } from "./app.js";

const HEAT = {
  ...SMALL,
  mesh: { coarse: [4, 4], refine: 4 },
  problem: { type: "diffusion", transient: true, steps: 4 },
  method: { type: "spacetime", modes: 3, slabSteps: 2, nodes: "all" },
};

test("a shape that is given a motion moves with the timeline, as does a basis function", async ({ app, page }) => {
  await app.open(linkTo(HEAT, { layout: 2, panels: [{ field: "medium" }, { field: "stage:basis" }] }));
  await expect(page.locator('[data-mark="slab"]')).toHaveCount(3);
  await page.getByText("1 feature").click();
  await app.button("Feature 1 (circle)").click();
  await app.field("Moves").check();
  await app.settled();
  await app.button("Feature 1 (circle), moving").click();
  const pictures = async () => [await app.picture(0).screenshot(), await app.picture(1).screenshot()];
  const last = await pictures();
  await app.field("Frame").fill("1");
  await expect(app.figure("moment")).toHaveText(/step 1 of 4, slab 1/);
  await expect.poll(async () => (await pictures()).map((png, k) => png.equals(last[k]))).toEqual([false, false]);
});
