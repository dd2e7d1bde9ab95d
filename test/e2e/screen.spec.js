// What shows without scrolling, and how large, on a laptop, a projector, a phone and in a course page.
import { expect, linkTo, SMALL, test } from "./app.js";

const circle = (center, radius) => ({ type: "circle", center, radius });

/** Quick in every problem. Its second feature is too small for the mesh, so a warning always shows. */
const TROUBLED = {
  mesh: { coarse: [4, 4], refine: 6 },
  medium: { features: [...SMALL.medium.features, { shape: circle([0.6, 0.65], 1e-4), value: 1e3 }] },
  perforations: [circle([0.7, 0.3], 0.1)],
  method: { type: "gmsfem" },
};

/** Every corner is in the window, is not scrolled out of its side bar, and has nothing over it. */
async function expectInSight(locator) {
  await expect(locator).toBeVisible();
  const inSight = (element) => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const corners = [left + 4, right - 4].flatMap((x) => [top + 4, bottom - 4].map((y) => [x, y]));
    return corners.every((corner) => element.contains(document.elementFromPoint(...corner)));
  };
  await expect.poll(() => locator.evaluate(inSight), { message: `${locator} is in sight`, timeout: 5000 }).toBe(true);
}

async function expectPictures(page, count, least) {
  const pictures = page.locator(".picture");
  await expect(pictures).toHaveCount(count);
  const smallest = () => pictures.evaluateAll((all) => Math.min(...all.map(({ offsetWidth }) => offsetWidth)));
  await expect.poll(smallest, { timeout: 5000 }).toBeGreaterThanOrEqual(least);
  for (const picture of await pictures.all()) await expectInSight(picture);
}

test.describe("at 1366 × 650", () => {
  test.use({ viewport: { width: 1366, height: 650 }, reducedMotion: "reduce" });

  test("every problem shows the main controls, its errors and four pictures of 220 px", { tag: "@slow" }, async ({
    app,
    page,
  }) => {
    await app.open(linkTo(TROUBLED));
    const problems = await app.field("Problem").evaluate(({ options }) => [...options].map(({ value }) => value));
    expect(problems.length).toBeGreaterThanOrEqual(9);
    for (const problem of problems) {
      await test.step(problem, async () => {
        await app.field("Problem").selectOption(problem);
        await app.settled();
        for (const name of ["Contrast", "Perforations", "Coarse cells", "Method"])
          await expectInSight(page.locator(".control", { has: page.getByText(name, { exact: true }) }).first());
        // What is carried by a flow has no energy norm.
        const carried = ["transport", "two-phase"].includes(problem);
        for (const norm of carried ? ["l2"] : ["energy", "l2"]) {
          await expect(app.figure(norm)).toHaveText(/^(\d{3}|\d\d\.\d|[1-9]\.\d\d(×10⁻[⁰¹²³⁴-⁹]+)?|0\.0*[1-9]\d\d)%$/);
          await expectInSight(app.figure(norm));
        }
        await expectPictures(page, 4, 220);
        if (carried) await expectInSight(page.locator(".film-charts .plot").first());
      });
    }
  });

  test("help comes when asked for, the side bars fold, and a warning covers nothing and goes", async ({
    app,
    page,
  }) => {
    await app.open(
      linkTo(TROUBLED, {
        cut: [
          [0, 0.3],
          [1, 0.3],
        ],
      }),
    );
    const help = page.getByText("κ in every channel and inclusion");
    await expect(help).toHaveCount(0);
    await app.button("Contrast").click();
    await expectInSight(help);

    await app.button("2 features").click();
    const name = await app.button(/^Feature 2/).textContent();
    const warning = page.locator(".warnings");
    await expect(warning).toContainText(`${name} near`);
    await expectPictures(page, 4, 220);
    await expectInSight(page.locator(".line-cut .plot"));

    for (const side of ["controls", "inspector"]) await app.button(`Hide the ${side}`).click();
    await expect(page.getByRole("complementary")).toHaveCount(0);
    await expectPictures(page, 4, 260);
    for (const shown of [warning, page.locator(".line-cut .plot")]) await expectInSight(shown);

    await warning.getByRole("button", { name: "Dismiss" }).click();
    await app.button("Show the controls").click();
    await app.type("Contrast", "100");
    await app.settled();
    await expect(warning).toHaveCount(0);
    await app.button("Show 1 dismissed warning").click();
    await expectInSight(warning);
  });

  test("in the dark theme a hole is far paler than an inclusion, and the method picker reads well", async ({
    app,
    page,
  }) => {
    await page.emulateMedia({ colorScheme: "dark" });
    await app.open(linkTo(TROUBLED));
    const { at, width, height } = await app.drawn(app.picture());
    const [inclusion, hole] = [0.3, 0.71].map((x) => at(x * width, 0.71 * height));
    expect(Math.min(...hole) - Math.max(...inclusion)).toBeGreaterThan(100);

    await app.field("Method").click();
    await app.button(/^LOD\s*Coarse hats, corrected/).click();
    expect(await app.violations(".dialog")).toEqual([]);
    await app.button(/^LOD\s*One function for each coarse node/).click();
    await app.expectMethod("lod");
    await expect(app.field("Method")).toBeFocused();
  });
});

test("with less room the panels take turns, until four are asked for", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 720 });
  await app.open(linkTo(TROUBLED));
  await expectPictures(page, 1, 340);
  await expectInSight(app.figure("energy"));
  await app.button("Error").click();
  await expect(page.locator(".panel")).toHaveAttribute("data-field", "error");
  await page.setViewportSize({ width: 720, height: 390 });
  await expectPictures(page, 1, 220);
  await page.setViewportSize({ width: 1024, height: 768 });
  await app.button("Hole").click();
  await expectPictures(page, 4, 220);
  await page.setViewportSize({ width: 390, height: 720 });
  await app.field("Panels").selectOption("4");
  await expectPictures(page, 4, 170);
});

test("on a phone, Play brings the solution forward, and a lesson's four pictures leave it in sight", async ({
  app,
  page,
}) => {
  const scene = { ...SMALL, problem: { type: "diffusion", transient: true } };
  await page.setViewportSize({ width: 390, height: 720 });
  await app.open(linkTo(scene));
  await expect(page.locator(".panel")).toHaveAttribute("data-field", "medium");
  await app.button("Play").click();
  await expect(page.locator(".panel")).toHaveAttribute("data-field", "solution");

  const steps = [{ title: "Heat", text: "Some words. ".repeat(30), scene, view: { layout: 4 } }];
  await app.drop("lesson.json", JSON.stringify({ mesoscope: 1, lesson: { title: "Four pictures", steps } }));
  await expect(page.locator(".picture")).toHaveCount(4);
  await app.settled();
  expect((await app.picture(3).boundingBox()).width).toBeGreaterThan(170);
  await expectInSight(app.button("Play"));
});

test("a step's text, pictures, control and chart show together wherever it is taught", async ({ app, page }) => {
  const expectStep = async (least) => {
    await expectPictures(page, 2, least);
    await expectInSight(page.locator(".lesson .prose").first());
    await expectInSight(app.button("Next"));
    await expectInSight(app.field("Layers"));
    await expectInSight(page.getByRole("figure", { name: "Decay" }).locator(".plot"));
  };
  const openStep = async (query) => {
    await app.open(`${query}#lesson=decay`);
    await app.button("Next").click();
    await app.settled();
  };
  await page.setViewportSize({ width: 720, height: 560 });
  await openStep("?embed");
  await expectStep(200);

  await page.setViewportSize({ width: 390, height: 720 });
  await openStep("");
  await expectStep(170);
  await page.setViewportSize({ width: 720, height: 390 });
  await expectStep(100);
  await page.setViewportSize({ width: 1024, height: 768 });
  await app.choose("Display", "Projector mode");
  await expectStep(280);
});
