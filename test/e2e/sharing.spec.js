import { decode } from "fast-png";
import { EXAMPLES } from "../../src/content/examples";
import { LESSON_TITLES } from "../../src/content/lessons/titles";
import { PAPERS } from "../../src/content/papers";
import { expect, linkTo, SMALL, test } from "./app.js";

test("the gallery has a picture of everything, finds by any word, and a lesson shares by its name", async ({
  app,
  page,
  host,
}) => {
  await app.open(linkTo(SMALL, { layout: 1 }));
  expect([...host.sent.keys()].filter((name) => /\.png$|Gallery/.test(name))).toEqual([]);
  await app.button("Examples").click();
  await page.getByRole("dialog").getByRole("button", { name: "All", exact: true }).click();
  const cards = page.locator(".gallery .cards button");
  await expect(cards).toHaveCount(EXAMPLES.length + Object.keys(LESSON_TITLES).length + PAPERS.size);
  const widths = await cards.locator("img").evaluateAll(async (images) => {
    await Promise.all(images.map((image) => Object.assign(image, { loading: "eager" }).decode()));
    return images.map((image) => image.naturalWidth);
  });
  expect(Math.min(...widths)).toBeGreaterThan(200);

  const search = page.getByRole("searchbox");
  await search.fill("LOZINSKI stokes");
  await expect(cards).toContainText([/Jankowiak/]);
  await search.fill("homogenisation");
  await expect(cards.first()).toContainText("Homogenization");
  await search.fill("zebra (");
  await expect(cards).toHaveCount(0);
  await search.fill("decay layers");
  await app.button(/^5\. Decay and layers/).click();
  await app.button("Next").click();
  await app.button("Share").click();
  await expect(app.field("Link")).toHaveValue(`${host.url}#lesson=decay`);
  await expect(page.getByRole("img", { name: "The link as a QR code" })).toBeVisible();
  await page.keyboard.press("Escape");

  await app.button("Lessons").click();
  await app.button("Edit this lesson").click();
  await app.field("Notes").fill("In my own words");
  await app.button("Share").click();
  await expect(app.field("Link")).toHaveValue(/#v1=/);
});

test("a figure can leave out the diagnosis's marks", async ({ app, page }) => {
  await app.open("#example=twin-channels-one-mode");
  await expect(page.locator("[data-diagnosis]").first()).toBeAttached();
  for (const marked of [true, false]) {
    await app.choose("File", "Export a figure");
    await app.button("SVG").click();
    await app.field("Width").fill("400");
    await page.getByLabel("With the diagnosis's marks").setChecked(marked);
    const figure = String(await app.download(() => app.button("Export").click()));
    expect([figure.includes("data-diagnosis"), figure.includes("<image")]).toEqual([marked, true]);
  }
});

test.describe("on an iPad, which calls itself a Mac", () => {
  test.use({ userAgent: "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Safari/605.1.15" });

  test("figures stay within 4096² pixels, and the page and its workers within 1 GB", async ({ app, page }) => {
    await page.addInitScript(() => Object.defineProperty(navigator, "maxTouchPoints", { value: 5 }));
    await app.open(linkTo(SMALL, { layout: 1 }));
    await app.choose("File", "Export a figure");
    await app.field("Width").fill("6000");
    await app.button("Export").click();
    const [, widest] = /limit of 16\.7 million\. Choose a width of at most (\d+)/.exec(
      await page.getByRole("alert").textContent(),
    );
    await app.field("Width").fill(widest);
    const { width, height } = decode(await app.download(() => app.button("Export").click()));
    expect(width * height).toBeLessThanOrEqual(4096 ** 2);
    expect(width * height).toBeGreaterThan(4080 ** 2);

    await app.type("Refinement", "190");
    await expect(page.getByRole("alert").first()).toContainText("the limit is 1 GB");
    const names = await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.name)));
    expect([...new Set(names)]).toEqual(["Mesoscope 1000000000"]);
  });
});
