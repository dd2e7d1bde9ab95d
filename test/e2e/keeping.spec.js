import { readFileSync } from "node:fs";
import { App, expect, linkTo, pixelsOf, SMALL, test } from "./app.js";

const autosaves = (page) =>
  page.evaluate(() =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith("mesoscope.work."))
      .map((key) => JSON.parse(localStorage[key]).work.scene.problem.source)
      .sort(),
  );

test("a shared link opens in a fresh profile to the same numbers, selection, panels and camera", async ({
  app,
  page,
  browser,
  context,
  host,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open();
  await app.type("Contrast", "300");
  await app.click([0.75, 0.15]);
  await app.field("Field of panel 4").selectOption("reference");
  await app.picture().press("+");
  await app.settled();
  const energy = await app.figure("energy").textContent();
  await app.button("Share").click();
  await expect(page.getByLabel("The link as a QR code")).toBeVisible();
  await expect(page.getByText("The link is copied.")).toBeVisible();
  const link = await page.evaluate(() => navigator.clipboard.readText());

  const other = new App(await (await browser.newContext({ serviceWorkers: "block" })).newPage(), host);
  await other.open(new URL(link).hash);
  await expect(other.figure("energy")).toHaveText(energy);
  await expect(other.field("Column")).toHaveValue("7");
  await expect(other.field("Field of panel 4")).toHaveValue("reference");
  await expect(other.button("Fit")).toBeVisible();
  await other.page.close();
});

test("a link too long to be practical offers the file", async ({ app, page }) => {
  const points = Array.from({ length: 2500 }, (_, k) => [0.5 + 0.3 * Math.sin(k * k), 0.5 + 0.01 * Math.cos(k)]);
  await app.open(linkTo({ ...SMALL, perforations: [{ type: "channel", points, width: 0.05 }] }));
  await app.button("Share").click();
  await expect(page.getByRole("alert")).toContainText("too long to be practical");
  expect(
    JSON.parse(await app.download(() => app.button("Save as a file").click())).scene.perforations[0].points,
  ).toEqual(points);
});

test("work survives a reload, a second tab, a crash, a link and a lesson", async ({ app, page, context, host }) => {
  await app.open(linkTo(SMALL));
  await app.type("Source f", "11");
  await page.reload();
  await expect(app.field("Source f")).toHaveValue("11");

  const second = new App(await context.newPage(), host);
  await second.open();
  await second.type("Source f", "22");
  await app.type("Source f", "12");
  await expect.poll(() => autosaves(page)).toEqual([12, 22]);
  await second.type("Source f", "23");
  await expect.poll(() => autosaves(page)).toEqual([12, 23]);
  // Closing without unload handlers is what a crash leaves behind.
  await second.page.close({ runBeforeUnload: false });
  const third = new App(await context.newPage(), host);
  await third.open();
  await expect(third.field("Source f")).toHaveValue("23");
  await third.page.close();

  await page.evaluate(
    (hash) => location.assign(hash),
    linkTo({ ...SMALL, problem: { type: "diffusion", source: 33 } }),
  );
  await expect(app.field("Source f")).toHaveValue("33");
  await app.choose("Lessons", "Perforations");
  await expect(page.getByText("Step 1 of 4")).toBeVisible();
  await app.choose("File", "Recent work");
  await page
    .getByRole("dialog")
    .getByRole("button", { name: /Shared link/ })
    .last()
    .click();
  await expect(app.field("Source f")).toHaveValue("12");
  expect(await autosaves(page)).toEqual([12, 23]);
});

test("an autosave of version 1 opens", async ({ app, page }) => {
  await page.addInitScript(
    (stored) => localStorage.setItem("mesoscope.work.fixture", stored),
    readFileSync("test/fixtures/v1/autosave.json", "utf8"),
  );
  await app.open();
  await expect(app.figure("energy")).toHaveText("3.97%");
  await expect(app.field("Your answer")).toHaveValue("Two channels, so two modes.");
});

test("a cut link, a newer one, a heavy one and full storage each get a clear message", async ({ app, page, host }) => {
  await app.open(linkTo(SMALL).slice(0, -20));
  await expect(page.getByText("The link is cut short or damaged")).toBeVisible();
  await page.goto(`${host.url}#v7=abc`);
  await expect(page.getByText("made by a newer Mesoscope")).toBeVisible();
  await page.goto(host.url + linkTo({ mesh: { coarse: [32, 32], refine: 32 } }));
  await expect(page.getByRole("alert")).toContainText("This scene is heavy");
  await page.evaluate(() => {
    for (let size = 1 << 22, k = 0; size > 0; k++) {
      try {
        localStorage.setItem(`filler ${k}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await app.type("Refinement", "2");
  await expect(page.getByText("storage is full")).toBeVisible();
});

test("a dropped scene opens in any encoding, and a broken one changes nothing", async ({ app, page }) => {
  await app.open(linkTo(SMALL));
  await app.drop("broken.json", '{"mesh": {"refin": 2}}');
  await expect(
    page.getByText('broken.json was not opened. mesh: unknown key "refin". Did you mean "refine"?'),
  ).toBeVisible();
  await expect(app.field("Refinement")).toHaveValue("8");
  await app.drop(
    "notepad.json",
    Buffer.from(
      `\ufeff${readFileSync("test/cases/twin-channels-one-mode.json", "utf8").replaceAll("\n", "\r\n")}`,
      "utf16le",
    ),
  );
  await expect(app.figure("energy")).toHaveText("56.2%");
});

test("figures export on white at the chosen width, with their pictures and labels, and reopen their scene", async ({
  app,
  page,
}) => {
  await page.emulateMedia({ colorScheme: "dark" });
  const scene = { ...SMALL, perforations: [{ type: "circle", center: [0.7, 0.3], radius: 0.1 }] };
  await app.open(linkTo(scene, { grid: false }));
  const energy = await app.figure("energy").textContent();
  const exported = async (what, format) => {
    await app.choose("File", "Export a figure");
    await app.field("What to export").selectOption({ label: what });
    await app.button(format).click();
    await app.field("Width").fill("1500");
    return app.download(() => app.button("Export").click());
  };

  const [png, svg] = [await exported("Medium κ", "PNG"), String(await exported("Medium κ", "SVG"))];
  const { width, height, at } = pixelsOf(png);
  const scale = 1500 / Number(/viewBox="0 0 (\S+)/.exec(svg)[1]);
  const [, left, top, side] = /<g transform="translate\((\S+) (\S+)\)"><text.*?<image width="(\d+)/
    .exec(svg)
    .map((value) => scale * value);
  const colourAt = (x, y) => at(left + x * side, top + (1 - y) * side);
  expect([width, at(1, 1), at(1, height - 2), colourAt(0.7, 0.3)]).toEqual([
    1500,
    ...new Array(3).fill([255, 255, 255]),
  ]);
  // The inclusion has the colour at the top of the bar, the darkest of ColorBrewer's Blues.
  expect(colourAt(0.3, 0.3)).toEqual([8, 48, 107]);
  expect(
    Math.hypot(...colourAt(1 + (10 * scale) / side, 0.997).map((value, k) => value - [8, 48, 107][k])),
  ).toBeLessThan(8);

  const layout = String(await exported("The whole layout", "SVG"));
  expect(layout.match(/<image/g)).toHaveLength(4);
  for (const label of ["Medium κ", "Multiscale solution", "Error", "1000"])
    expect(layout).toContain(`>${label}</text>`);
  for (const [name, bytes] of [
    ["figure.png", png],
    ["figure.svg", layout],
  ]) {
    await app.choose("Examples", "High contrast", "Oscillating");
    await expect(app.figure("energy")).toHaveText("41.5%");
    await app.drop(name, bytes);
    await expect(app.figure("energy")).toHaveText(energy);
  }
});

test("the first picture needs under 600 kB", async ({ app, page, host }) => {
  // These are asked for only after the first picture, so holding them back must not hold it up.
  await page.route(/katex|offline-|workbox|dialogs|examples|lessons|Sweep|Compare/, () => undefined);
  await app.open();
  expect((await app.drawn(app.picture(1))).colours).toBeGreaterThan(40);
  expect(host.compressedBytes([...host.sent.keys()])).toBeLessThan(600e3);
  expect(await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content")).toContain(
    "script-src 'self' 'wasm-unsafe-eval';",
  );
});

test.describe("with its service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("it asks before updating, and reloads offline with the parts that it never loaded", async ({
    app,
    page,
    host,
  }) => {
    await app.open(linkTo(SMALL));
    await page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
    await page.reload();
    await app.settled();
    await app.type("Source f", "7");
    host.extra.set("sw.js", `${readFileSync("dist/app/sw.js")}\n// a newer version`);
    await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
    await Promise.all([page.waitForEvent("load"), app.button("Update now").click()]);
    await expect(app.field("Source f")).toHaveValue("7");

    host.stop();
    await page.reload();
    await app.field("Method").selectOption("lod");
    await expect(page.getByLabel("Corrector", { exact: true }).locator(".katex")).toBeVisible();
    await app.button("Compare").click();
    await expect(page.getByLabel("Comparison").locator("tbody tr").last()).toContainText("%");
    await app.choose("Lessons", "Why coarse");
    await expect(page.getByText("Step 1 of 4")).toBeVisible();
    await page.goto(`${host.url}?embed#example=oscillating`);
    await expect(app.figure("energy")).toHaveText("41.5%");
  });
});
