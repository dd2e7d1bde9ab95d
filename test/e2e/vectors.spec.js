// Elastic bodies, their pictures, and the controls of GMsFEM as a person meets them.
import { expect, linkTo, SMALL, test } from "./app.js";

/** With E = 1 and ν = 0, a traction of 0.01 gives u = (0.01 x, 0) and a von Mises stress of 0.01. */
const BAR = {
  mesh: { coarse: [4, 4], refine: 4 },
  problem: { type: "elasticity", poisson: 0, force: [0, 0], boundary: { right: { traction: [0.01, 0] } } },
  method: { type: "fine" },
};
/** The picture of a deformed unit square shows an eighth more on every side. */
const framed = (point) => point.map((at) => (at + 0.125) / 1.25);
const PAPER = [255, 255, 255];

for (const cells of ["quads", "triangles"]) {
  test(`a stretched bar of ${cells} is drawn stretched, and reads its own values`, async ({ app, page }) => {
    const panels = [{ field: "solution", range: [0, 0.01] }];
    await app.open(linkTo({ ...BAR, mesh: { ...BAR.mesh, cells } }, { layout: 1, panels }));
    await expect(app.picture()).toContainText("displacement × 10");
    const colourAt = async (point) => {
      const { at, width, height } = await app.drawn(app.picture());
      const [s, t] = framed(point);
      return at(s * width, (1 - t) * height);
    };
    await expect.poll(() => colourAt([1.08, 0.4])).not.toEqual(PAPER);
    for (const outside of [1.115, -0.02]) expect(await colourAt([outside, 0.4])).toEqual(PAPER);

    const readAt = async (point) => {
      await page.mouse.move(...(await app.pixel(framed(point))));
      return Number(await page.locator(".readout b").textContent());
    };
    // What is drawn at x = 0.88 rests at 0.8.
    await expect.poll(() => readAt([0.88, 0.4])).toBeCloseTo(0.008, 4);
    await app.choose("magnitude", "von Mises stress");
    await expect.poll(() => readAt([0.3, 0.4])).toBe(0.01);
    await app.choose("von Mises", "arrows");
    const figure = async () => {
      await app.choose("File", "Export a figure");
      await app.button("SVG").click();
      await page.getByRole("dialog").locator(".primary").click();
    };
    expect(String(await app.download(figure))).toMatch(/von Mises stress.*data-mark="arrows".*displacement × /s);
  });
}

test("choosing elasticity brings a method for it, and supports that are saved as they are set", async ({
  app,
  page,
}) => {
  await app.open(linkTo({ ...SMALL, method: { type: "msfem" } }));
  await app.field("Problem").selectOption("elasticity");
  await app.expectMethod("cem");
  await expect(app.field("Field of panel 1")).toContainText("Stiffness κ");
  await app.field("Right support").selectOption("traction");
  await app.type("Right t₂", "-y");
  await app.field("Bottom support").selectOption("roller");
  expect((await app.scene()).problem.boundary).toMatchObject({ right: { traction: [0, "-y"] }, bottom: { roller: 0 } });
  await app.type("Poisson ratio", "0.5");
  await expect(page.getByRole("alert")).toContainText("below 0.5");
});

test("thermoelasticity has errors and boundaries for heat, and each spectrum of a cell sets its own count", async ({
  app,
}) => {
  const perforations = [{ type: "circle", center: [0.25, 0.75], radius: 0.12 }];
  const method = { type: "gmsfem", coupling: "dg", snapshots: "facets", perforationBasis: true, modes: 4 };
  const problem = { type: "thermoelasticity", steps: 2 };
  await app.open(linkTo({ mesh: { coarse: [2, 2], refine: 8 }, perforations, problem, method }));
  await expect(app.figure("temperature.l2")).toContainText("%");
  await expect(app.field("Modes to keep")).toHaveValue("4");
  await app.type("Perforation modes to keep", "2");
  await app.type("Heat value", "1");
  expect(await app.scene()).toMatchObject({
    method: { modes: 4, perforationModes: 2 },
    problem: { heatBoundary: { perforations: { dirichlet: 1 } } },
  });
});

test("a trained parameter's slider spans its training values, and a solver reports its iterations", async ({ app }) => {
  const method = { type: "gmsfem", offline: "average", snapshots: "eigen", solver: "schwarz" };
  const medium = { background: "1 + 100*mu*(abs(y - 0.4) < 0.05)" };
  await app.open(linkTo({ parameters: { mu: 0.5 }, mesh: { coarse: [4, 4], refine: 5 }, medium, method }));
  await app.type("Training values", "0.25, 1 3");
  for (const [key, end] of [
    ["End", "3"],
    ["Home", "0.25"],
  ]) {
    await app.field("mu slider").press(key);
    await expect(app.field("mu")).toHaveValue(end);
  }
  await app.settled();
  await expect(app.figure("steps")).toContainText("preconditioned iterations");
  expect(Number(await app.figure("condition").textContent())).toBeGreaterThan(1);
});

test("a space is trained around the parameter's value, and a sweep takes automatic modes", async ({ app, page }) => {
  const medium = { features: [{ ...SMALL.medium.features[0], value: "mu" }] };
  await app.open(linkTo({ ...SMALL, mesh: { coarse: [4, 4], refine: 6 }, medium, parameters: { mu: 100 } }));
  await app.chooseMethod("offline-rb");
  await expect(app.field("Training values")).toHaveValue("20, 50, 100, 200, 500");
  await app.settled();
  await app.button("Sweep").click();
  await app.field("First values").fill("1, 2, auto");
  await app.button(/^Run 3 points/).click();
  await expect(page.getByRole("row", { name: /auto/ })).toContainText("%");
  await expect(page.locator(".sweep .legend")).toContainText(", auto");
  await expect(page.locator(".point")).toHaveCount(2);
});
