import { expect, linkTo, SMALL, test } from "./app.js";
import { makeWorkersHoldable } from "./walk-moves.js";

const [FROM, TO] = [
  [0.3, 0.3],
  [0.72, 0.6],
];

/** The colours of the medium where the inclusion was, and where it goes. */
async function coloursOfMedium(app) {
  const { width, height, at } = await app.drawn(app.picture());
  return [FROM, TO].map(([x, y]) => at(x * width, (1 - y) * height));
}

const figuresOf = (page) => page.locator(".status [data-figure]").allTextContents();

test("a drag moves the medium before any solve, and ends in the result of a fresh one", async ({ app, page }) => {
  await page.addInitScript(makeWorkersHoldable);
  await app.open(linkTo(SMALL));
  const [[inclusion, background], before] = [await coloursOfMedium(app), await figuresOf(page)];
  expect(inclusion).not.toEqual(background);

  await page.mouse.move(...(await app.pixel(FROM)));
  await page.mouse.down();
  await page.evaluate(() => window.holdWorkers(true));
  await page.mouse.move(...(await app.pixel(TO)), { steps: 3 });
  expect(await coloursOfMedium(app)).toEqual([background, inclusion]);
  await expect(page.locator(".status")).toHaveAttribute("data-stale", "true");

  await page.evaluate(() => window.holdWorkers(false));
  await page.mouse.up();
  await app.settled();
  const after = await figuresOf(page);
  expect(after).not.toEqual(before);
  expect(await coloursOfMedium(app)).toEqual([background, inclusion]);

  // New workers have seen none of the scenes on the way.
  await page.reload();
  await app.settled();
  expect(await figuresOf(page)).toEqual(after);
});
