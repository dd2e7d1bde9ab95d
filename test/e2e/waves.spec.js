// Two continua, waves and cells pulled apart, as a person meets them.
import { expect, linkTo, SMALL, test } from "./app.js";

const PAPER = [255, 255, 255];

async function colourAt(app, [s, t], index = 0) {
  const { at, width, height } = await app.drawn(app.picture(index));
  return at(s * width, (1 - t) * height);
}

async function readAt(app, point, index = 0) {
  await app.page.mouse.move(...(await app.pixel(point, index)));
  return Number((await app.picture(index).locator(".readout b").textContent()).replace("−", "-"));
}

test("a shape belongs to the continuum on whose picture it is drawn", async ({ app, page }) => {
  await app.open(linkTo({ ...SMALL, mesh: { coarse: [4, 4], refine: 6 }, method: { type: "fine" } }));
  await app.field("Problem").selectOption("dual-continuum");
  await expect(page.locator(".panel .part")).toHaveText([/κ₁/, /κ₂/, /p₁/, /p₂/]);
  await app.button("Channel").click();
  await app.drag(
    [
      [0.1, 0.7],
      [0.9, 0.7],
    ],
    1,
  );
  await expect(app.picture(1).locator(".handle").first()).toBeAttached();
  await expect(app.picture(0).locator(".handle")).toHaveCount(0);
  await app.field("Fracture").check();
  await expect(app.picture(1).locator("[data-mark=fractures]")).toBeAttached();
  await expect(app.picture(0).locator("[data-mark=fractures]")).toHaveCount(0);
  expect([await readAt(app, [0.3, 0.3], 0), await readAt(app, [0.3, 0.3], 1)]).toEqual([1000, 1]);
  expect((await app.scene()).medium.features[1]).toMatchObject({ continuum: 2, fracture: true });
});

/** u = exp(2πix), sent in from the left. */
const PLANE_WAVE = {
  mesh: { coarse: [4, 4], refine: 12 },
  problem: {
    type: "helmholtz",
    wavenumber: 2 * Math.PI,
    source: 0,
    boundary: { left: { dirichlet: 1 }, bottom: { neumann: 0 }, top: { neumann: 0 } },
  },
  method: { type: "fine" },
};

test("a plane wave travels to the right, and is idle when paused", async ({ app, page }) => {
  const panels = [{ field: "solution" }, { field: "solution", part: "phase" }];
  await page.emulateMedia({ reducedMotion: "reduce" });
  await app.open(linkTo(PLANE_WAVE, { layout: 2, panels, phase: 90, waving: true, contours: false, grid: false }));
  // A quarter of a period on, the crest has moved from x = 0 to 1/4.
  expect(await readAt(app, [0.25, 0.4])).toBeCloseTo(1, 1);
  expect(await readAt(app, [0.25, 0.4], 1)).toBeCloseTo(Math.PI / 2, 1);
  const redness = async (x) => colourAt(app, [x, 0.4]).then(([red, , blue]) => red - blue);
  await expect.poll(() => redness(0.25)).toBeGreaterThan(50);
  expect(await redness(0.75)).toBeLessThan(-50);

  await app.button("Play the wave").click();
  // A screenshot can take a whole period, so evenly spaced ones could all catch the same phase.
  const intervals = Array.from({ length: 60 }, (_, k) => 50 + 500 * (k % 3));
  await expect.poll(() => redness(0.25), { intervals }).toBeLessThan(-20);
  await app.button("Pause the wave").click();
  const rendersAfterPaints = async () => {
    await app.painted();
    return (await app.gauges()).renders;
  };
  const renders = await rendersAfterPaints();
  expect(renders).toBeGreaterThan(0);
  expect(await rendersAfterPaints()).toBe(renders);
});

test("a grid of speeds poses waves, whose source a click moves", async ({ app, page }) => {
  await app.open(linkTo(PLANE_WAVE));
  await app.drop("speeds.csv", Array(32).fill(Array(32).fill(3).join(",")).join("\n"));
  await app.button("Wave speed").click();
  await app.button("Import").click();
  await expect(page.locator("[data-mark=source]").first()).toBeAttached();
  await app.settled();
  expect(await readAt(app, [0.6, 0.3])).toBe(9);
  await app.button("Source").click();
  await app.click([0.25, 0.5]);
  const { problem } = await app.scene();
  expect(problem.point).toEqual([expect.closeTo(0.25, 1), expect.closeTo(0.5, 1)]);
  // Ten cells or more to a wavelength, and at least one wave across.
  const wavelength = (2 * Math.PI * 3) / problem.wavenumber;
  expect(wavelength).toBeGreaterThan(10 / 32);
  expect(wavelength).toBeLessThan(1);
});

for (const cells of ["quads", "triangles"]) {
  test(`coarse cells of ${cells} come apart`, async ({ app }) => {
    await app.open(linkTo({ mesh: { coarse: [2, 2], refine: 4, cells }, method: { type: "fine" } }, { layout: 1 }));
    await expect.poll(() => colourAt(app, [0.48, 0.3])).not.toEqual(PAPER);
    await app.choose("View", "pulled apart");
    await app.page.keyboard.press("Escape");
    await expect.poll(() => colourAt(app, [0.48, 0.3])).toEqual(PAPER);
    for (const x of [0.45, 0.55]) expect(await colourAt(app, [x, 0.3])).not.toEqual(PAPER);
  });
}
