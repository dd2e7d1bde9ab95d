// Stokes flow, as a person meets it.
import { expect, linkTo, test } from "./app.js";

/** Poiseuille flow under a unit drop in pressure: its rate and its permeability are both 1/12. */
const CHANNEL = {
  mesh: { coarse: [2, 2], refine: 6 },
  problem: { type: "stokes", boundary: { left: { pressure: 1 } } },
};

test("a channel shows its flow, its edges' moments, and the place where a wall closes it", async ({ app, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await app.open(linkTo(CHANNEL, { layout: 2 }));
  const mark = (name) => app.picture(1).locator(`[data-mark=${name}]`);
  await expect(app.figure("fine-permeability")).toContainText("0.0833");
  await expect(mark("opening")).toHaveText(["p = 1", "p = 0"]);
  await expect(mark("streamlines")).toHaveAttribute("d", /^M/);
  await expect(mark("particles")).toHaveCount(0);

  await app.field("Left condition").selectOption("inflow");
  await expect(app.figure("rate")).toHaveText("0.667");
  await app.button("Obstacle").click();
  await app.click([0.375, 0.29], 1);
  await app.settled();

  const particles = () => mark("particles").evaluate((canvas) => canvas.toDataURL());
  await app.button("Play the particles").click();
  const first = await particles();
  await expect.poll(particles).not.toBe(first);
  await app.button("Pause the particles").click();
  const paused = await particles();
  await app.click([0.5, 0.3], 1);
  const moments = page.getByRole("table", { name: "Moments of the jump" });
  await expect(moments.locator("tr", { hasText: "✓" }).locator("b")).toHaveText(["0", "0", "0"]);
  expect(await particles()).toBe(paused);

  await app.button("Wall").click();
  await app.drag(
    [
      [0.71, 0.99],
      [0.71, 0.01],
    ],
    1,
  );
  await expect(page.getByRole("alert")).toContainText("Obstacles close the way");
  const [ring, [x]] = [await mark("fault").boundingBox(), await app.pixel([0.71, 0.5], 1)];
  expect(Math.abs(ring.x + ring.width / 2 - x)).toBeLessThan(3);
});
