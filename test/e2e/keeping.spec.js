import { readFileSync } from "node:fs";
import { App, expect, linkTo, pixelsOf, SMALL, test } from "./app.js";

/** The source of each autosave that has reached the database. */
const autosaves = (page) =>
  page.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const database = await result(indexedDB.open("mesoscope"));
    const stored = await result(database.transaction("autosaves").objectStore("autosaves").getAll());
    database.close();
    return stored
      .flatMap((text) => (typeof text === "string" ? JSON.parse(text).work.scene.problem.source : []))
      .sort();
  });

async function openRecent(app, title) {
  await app.choose("File", "Recent work");
  await app.page.getByRole("dialog").getByRole("button", { name: title }).last().click();
}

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

test("work survives a reload, a second tab, a crash, a link and a lesson", { tag: "@slow" }, async ({
  app,
  page,
  context,
  host,
}) => {
  await app.open(linkTo(SMALL));
  await app.type("Source f", "11");
  await page.reload();
  await expect(app.field("Source f")).toHaveValue("11");

  const second = new App(await context.newPage(), host);
  await second.open();
  await second.type("Source f", "22");
  await app.type("Source f", "12");
  await expect.poll(() => autosaves(page)).toEqual([12, 22]);
  // The tab closes before the database has the last edit, and without unload handlers, as in a crash.
  await second.page.evaluate(() => {
    IDBDatabase.prototype.transaction = () => ({ objectStore: () => ({ put() {}, transaction: {} }) });
  });
  await second.type("Source f", "23");
  await second.painted();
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
  await app.pick("Why coarse");
  await expect(page.getByText("Step 1 of 4")).toBeVisible();
  await openRecent(app, /Shared link/);
  await expect(app.field("Source f")).toHaveValue("12");
  await app.choose("File", "Recent work");
  await expect(page.getByRole("dialog").getByRole("button", { name: "Delete" })).toHaveCount(2);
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

test("a tab of the first release reloads whole, and an old sweep's row destroys no other work", async ({
  app,
  page,
  host,
}) => {
  // What that release had stored after an edit, an import, another edit and a sweep.
  const stored = JSON.parse(readFileSync("test/fixtures/v1/browser-storage.json", "utf8"));
  await page.goto(`${host.url}icon.svg`);
  await page.evaluate((stored) => {
    for (const [storage, items] of Object.entries(stored)) Object.assign(window[storage], items);
  }, stored);
  await app.open();
  const swept = await app.scene();
  const { scene: released } = JSON.parse(stored.sessionStorage["mesoscope.tab"]).work;
  expect(swept).toMatchObject({ ...released, version: 2 });

  await app.drop("mine.csv", "11,12,13,14,15,16,17\n".repeat(11));
  await app.button("A medium").click();
  await app.button("Import").click();
  await app.type("Source f", "9");
  const imported = await app.scene();
  await app.button("Sweep").click();
  await app.button("Open").click();
  expect((await app.scene()).mesh.data).toEqual(swept.mesh.data);
  await app.button("Undo").click();
  expect(await app.scene()).toEqual(imported);
  await app.button("Redo").click();
  await page.reload();
  await openRecent(app, /^mine/);
  await expect(app.field("Source f")).toHaveValue("9");

  // Nor does text that is pasted over it.
  await app.type("Source f", "10");
  await app.choose("File", "Edit the scene as JSON");
  await app.field("Scene").fill(JSON.stringify(SMALL));
  await app.button("Apply").click();
  await expect.poll(() => autosaves(page)).toEqual(expect.arrayContaining([9, 10]));
  await openRecent(app, /^Twin channels/);
  await expect(app.field("Source f")).toHaveValue("5");
});

test("a heavy import shows its medium at once and nothing of the last scene, and fits the autosave", async ({
  app,
  page,
  context,
  host,
}) => {
  await page.addInitScript(() => {
    navigator.storage.persist = async () => {
      window.askedToPersist = true;
      return false;
    };
  });
  await app.open(linkTo(SMALL));
  await expect(page.locator("[data-verdict]")).toBeVisible();
  // Noise does not compress, so this takes more than localStorage has.
  const side = 1000;
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${side}, ${side}), }`.padEnd(117);
  const values = Float64Array.from(
    { length: side ** 2 },
    (_, k) => (k % side < side / 2 ? 1 : 1e3) * (2 + Math.sin(k * k)),
  );
  await app.drop(
    "big.npy",
    Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1"), Buffer.from(values.buffer)]),
  );
  await app.button("Import").click();
  await expect(page.getByRole("alert")).toContainText("This scene is heavy");
  await expect(page.locator("[data-verdict], [data-figure=energy], .stale")).toHaveCount(0);
  await expect(page.locator(".absence")).toHaveText(new Array(3).fill("Not solved."));
  const { at, width, height } = await app.drawn(app.picture(0));
  expect(at(0.23 * width, 0.53 * height)[0]).toBeGreaterThan(at(0.73 * width, 0.53 * height)[0] + 100);

  await app.type("Source f", "4");
  await expect(app.button("Saved in this browser only")).toBeVisible();
  expect(await page.evaluate(() => window.askedToPersist)).toBe(true);
  const scene = JSON.stringify(await app.scene());
  expect(scene.length).toBeGreaterThan(6e6);
  await page.close();
  const later = new App(await context.newPage(), host);
  await later.page.goto(host.url);
  expect(JSON.stringify(await later.scene()) === scene).toBe(true);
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
  await app.type("Source f", "2");
  await expect.poll(() => autosaves(page)).toEqual([2]);
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  });
  await app.type("Refinement", "2");
  await expect(page.getByText("storage is full")).toBeVisible();
  await expect(app.button("Not saved")).toBeVisible();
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
  // The bar lies beside the picture or below it.
  const beyond = Array.from({ length: 40 }, (_, k) => 1 + ((k + 2) * scale) / side);
  const onBar = beyond.flatMap((share) => [colourAt(share, 0.997), colourAt(0.997, 1 - share)]);
  expect(onBar.some(([r, g, b]) => Math.hypot(r - 8, g - 48, b - 107) < 8)).toBe(true);

  const layout = String(await exported("The whole layout", "SVG"));
  expect(layout.match(/<image/g)).toHaveLength(4);
  for (const label of ["Medium κ", "Multiscale solution", "Error", "1000"])
    expect(layout).toContain(`>${label}</text>`);
  for (const [name, bytes] of [
    ["figure.png", png],
    ["figure.svg", layout],
  ]) {
    await app.pick("Oscillating");
    await expect(app.figure("energy")).toHaveText("41.5%");
    await app.drop(name, bytes);
    await expect(app.figure("energy")).toHaveText(energy);
  }
});

test("the first picture needs under 600 kB", async ({ app, page, host }) => {
  // These are asked for only after the first picture, so holding them back must not hold it up.
  await page.route(/katex|offline-|workbox|dialogs|examples|lessons|Sweep|Compare/, () => undefined);
  await page.route(/\/(estimate|finding|fitted|readings)-/, () => undefined);
  await page.goto(host.url);
  await expect(app.figure("energy")).toBeVisible();
  expect((await app.drawn(app.picture(1))).colours).toBeGreaterThan(40);
  expect(host.compressedBytes([...host.sent.keys()])).toBeLessThan(600e3);
  expect(await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content")).toContain(
    "script-src 'self' 'wasm-unsafe-eval';",
  );
});

test.describe("with its service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("it updates only the tab that asks, and reloads offline with the parts that it never loaded", {
    tag: "@slow",
  }, async ({ app, page, context, host }) => {
    await app.open(linkTo(SMALL));
    await page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
    await page.reload();
    await app.settled();
    await app.type("Source f", "7");
    const projector = new App(await context.newPage(), host);
    await projector.open(`?projector${linkTo(SMALL)}`);
    await projector.page.evaluate(() => Object.assign(window, { undisturbed: true }));
    // The newer version has no use for one of this version's files.
    const [, dropped] = /"(assets\/dialogs-[^"]+\.js)"/.exec(readFileSync("dist/app/sw.js", "utf8"));
    host.extra.set("sw.js", readFileSync("dist/app/sw.js", "utf8").replace(dropped, "assets/newer.js"));
    host.extra.set("assets/newer.js", "// a newer version");
    await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
    await Promise.all([page.waitForEvent("load"), app.button("Update now").click()]);
    await expect(app.field("Source f")).toHaveValue("7");

    host.stop();
    await projector.button("Share").click();
    await expect(projector.field("Link")).toBeVisible();
    expect(await projector.page.evaluate(() => window.undisturbed)).toBe(true);
    await projector.page.close();
    await page.reload();
    await app.chooseMethod("lod");
    await expect(page.getByLabel("Corrector", { exact: true }).locator(".katex")).toBeVisible();
    await app.button("Compare").click();
    await expect(page.getByLabel("Comparison").locator("tbody tr").last()).toContainText("%");
    await page.evaluate(() => location.assign("#lesson=coarse-elements"));
    await expect(page.getByText("Step 1 of 4")).toBeVisible();
    await page.goto(`${host.url}?embed#example=oscillating`);
    await expect(app.figure("energy")).toHaveText("41.5%");
  });
});
