import { expect, linkTo, pixelsOf, test } from "./app";
import { pixelIn, swipe } from "./fingers";

test.use({ viewport: { width: 1366, height: 650 } });

const BALL = {
  version: 2,
  mesh: { coarse: [3, 3, 3], refine: 4 },
  medium: { features: [{ shape: { type: "sphere", center: [0.5, 0.5, 0.5], radius: 0.2 }, value: 1e3 }] },
  method: { type: "fem" },
};

const alone = (field, look, rest) => ({ layout: 1, panels: [{ field, ...look }], ...rest });

/** The pixels that have a hue, above the slider at the foot. Glass, grids and the background are grey. */
function tinted({ width, height, at }) {
  const pixels = [];
  for (let y = 0; y < 0.88 * height; y += 2)
    for (let x = 0; x < width; x += 2) if (Math.max(...at(x, y)) - Math.min(...at(x, y)) > 40) pixels.push([x, y]);
  return pixels;
}

const shown = async (app, index) => tinted(await app.drawn(app.picture(index)));
const middleOf = (pixels) => [0, 1].map((d) => pixels.reduce((sum, pixel) => sum + pixel[d], 0) / pixels.length);
const cellOf = (app) => Promise.all(["Column", "Row", "Slab"].map((name) => app.field(name).inputValue()));

test("a basis of one mode leaks along a tube, and the card's fix draws its shells in", async ({ app, page }) => {
  await app.open("#example=leaking-tubes");
  const card = page.locator("[data-verdict]");
  await expect(card).toHaveAttribute("data-verdict", "mode-left-out");
  await expect(app.picture(0).locator('[data-mark="suspect"]')).toBeAttached();
  await expect(app.picture(1).locator('[data-mark="layer"]')).toHaveCount(3);
  await expect(app.picture(1).locator(".stale")).toHaveCount(0);
  const reach = async () => Math.max(...(await shown(app, 1)).map(([x]) => x));
  const { width } = await app.picture(1).boundingBox();
  const leaking = await reach();

  await app.button("Keep 2 modes").click();
  await expect(card).toHaveAttribute("data-verdict", "healthy");
  expect(Number.parseFloat(await app.figure("energy").textContent())).toBeLessThan(0.5);
  await expect(app.picture(0).locator('[data-mark="suspect"]')).toHaveCount(0);
  await app.settled();
  await expect.poll(reach).toBeLessThan(leaking - 0.04 * width);
  expect(await reach()).toBeGreaterThan(width / 2);
});

test("planes are dragged and clicked, and shapes are drawn on them and moved in space", async ({ app, page }) => {
  await app.open(
    linkTo(
      { ...BALL, method: { type: "cem", layers: 1 } },
      { layout: 2, panels: [{ field: "medium" }, { field: "medium", solid: "z" }] },
    ),
  );
  const flat = app.picture(1);
  const inMiddle = async () => {
    const { width, height, at } = await app.drawn(flat);
    return at(0.48 * width, 0.48 * height)[0];
  };
  expect(await inMiddle()).toBeLessThan(60);

  const [x, y] = await pixelIn(app.picture(0).locator('[data-plane="z"] circle'));
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 150, y + 150, { steps: 3 });
  await page.mouse.up();
  await expect(flat).toContainText("z = 1");
  await expect.poll(inMiddle).toBeGreaterThan(180);
  await app.click([0.15, 0.85], 1);
  await expect.poll(() => cellOf(app)).toEqual(["0", "2", "2"]);

  await app.field("Plane across z").fill("2");
  await app.button("Inclusion").click();
  await app.drag(
    [
      [0.25, 0.25],
      [0.4, 0.25],
    ],
    1,
  );
  const { shape } = (await app.scene()).medium.features[1];
  expect(shape.type).toBe("sphere");
  for (const [k, wanted] of [0.25, 0.25, 2.5 / 12].entries()) expect(shape.center[k]).toBeCloseTo(wanted, 1);

  await app.button("Select").click();
  await app.click([0.5, 0.5], 0);
  await expect(app.picture(0).locator('[data-mark="shape"] path').first()).toHaveAttribute("d", /L/);
  await app.drag(
    [
      [0.5, 0.5],
      [0.5, 0.62],
    ],
    0,
  );
  await app.settled();
  expect((await app.scene()).medium.features[0].shape.center[1]).toBeGreaterThan(0.6);
});

test("Extrude keeps the flat scene's conductivity, and Undo makes it flat again", async ({ app, page }) => {
  const boundary = { left: { dirichlet: 1 }, bottom: { neumann: 0 }, top: { neumann: 0 } };
  const features = [{ shape: { type: "rectangle", min: [0.25, 0.25], max: [0.5, 0.75] }, value: 50 }];
  const problem = { type: "diffusion", source: 0, boundary };
  await app.open(
    linkTo({ mesh: { coarse: [4, 4], refine: 4 }, medium: { features }, problem, method: { type: "fine" } }),
  );
  const flat = await app.figure("conductivity").textContent();
  await app.button("Extrude").click();
  await expect(app.picture(0).locator("[data-plane]")).toHaveCount(3);
  await app.settled();
  await expect(app.figure("conductivity")).toHaveText(flat);
  await app.button("Undo").click();
  await expect(page.locator("[data-plane]")).toHaveCount(0);
});

test("a solid is exported as a figure that reopens it, and as a video", { tag: "@slow" }, async ({ app, page }) => {
  const problem = { type: "diffusion", source: 1, transient: true, endTime: 0.1, steps: 3 };
  await app.open(linkTo({ ...BALL, problem }, alone("solution", { solid: "cloud" }, { camera: { azimuth: 0.9 } })));
  await app.choose("File", "Export a figure");
  await app.field("Width").fill("600");
  const png = await app.download(() => app.button("Export").click());
  const figure = pixelsOf(png);
  expect(tinted(figure).length).toBeGreaterThan((0.1 * figure.width * figure.height) / 4);
  await page.keyboard.press("Escape");

  await app.button("Video…").click();
  await app.button("1280 × 720").click();
  expect((await app.download(() => app.button("Export").click())).includes("moov")).toBe(true);

  await app.open("?projector#example=twin-channels");
  await app.drop("figure.png", png);
  await expect(app.field("Style of panel 1")).toHaveValue("cloud");
  await app.settled();
  await expect.poll(async () => (await shown(app, 0)).length).toBeGreaterThan(2000);
});

test.describe("by touch", () => {
  test.use({ hasTouch: true });

  test("a finger turns the box and edits nothing", async ({ app, page }) => {
    const features = [{ shape: { type: "sphere", center: [0.8, 0.5, 0.5], radius: 0.15 }, value: 1e3 }];
    await app.open(linkTo({ ...BALL, medium: { features } }, alone("medium", { solid: "shells" })));
    const [before] = middleOf(await shown(app, 0));
    await swipe(page, await pixelIn(app.picture(), [0.2, 0.2]), [300, 0]);
    await expect.poll(async () => Math.abs(middleOf(await shown(app, 0))[0] - before)).toBeGreaterThan(40);
    await expect(app.button("Undo")).toBeDisabled();
  });
});
