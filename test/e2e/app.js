import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { decode } from "fast-png";

const FOLDER = "/courses/fem/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** A plain static host with the production build under a sub-path. It notes what it sends, and `extra` overrides files. */
async function startHost() {
  const host = { sent: new Map(), extra: new Map() };
  const server = createServer(async ({ url }, response) => {
    const path = url.split("?")[0];
    const name = path.slice(FOLDER.length) || "index.html";
    const body =
      host.extra.get(name) ?? (path.startsWith(FOLDER) && (await readFile(`dist/app/${name}`).catch(() => false)));
    if (body) host.sent.set(name, body);
    response
      .writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" })
      .end(body || "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  host.url = `http://127.0.0.1:${server.address().port}${FOLDER}`;
  host.compressedBytes = (names) => names.reduce((total, name) => total + gzipSync(host.sent.get(name)).length, 0);
  host.stop = () => server.close().closeAllConnections();
  return host;
}

export const linkTo = (scene, view = {}) =>
  `#v1=${deflateSync(JSON.stringify({ mesoscope: 1, scene, view })).toString("base64url")}`;

/** An error as the app writes it. */
export const percentText = (share) => `${(100 * share).toPrecision(3)}%`;

/** Quick to solve, with one inclusion at (0.3, 0.3). */
export const SMALL = {
  mesh: { coarse: [6, 6], refine: 8 },
  medium: { features: [{ shape: { type: "circle", center: [0.3, 0.3], radius: 0.08 }, value: 1e3 }] },
  method: { type: "cem", layers: 2 },
};

export function pixelsOf(png) {
  const { width, height, channels, data } = decode(png);
  const at = (x, y) => Array.from(data.subarray(channels * (Math.floor(y) * width + Math.floor(x))).subarray(0, 3));
  function coloursIn({ left, top, right, bottom }) {
    if (left < 0 || top < 0 || right > width || bottom > height) throw new Error("The box leaves the screenshot.");
    const colours = new Set();
    for (let y = Math.ceil(top); y < Math.floor(bottom); y += 2)
      for (let x = Math.ceil(left); x < Math.floor(right); x += 2) {
        const k = channels * (y * width + x);
        colours.add((data[k] << 16) | (data[k + 1] << 8) | data[k + 2]);
      }
    return colours.size;
  }
  return { width, height, at, coloursIn, colours: coloursIn({ left: 0, top: 0, right: width, bottom: height }) };
}

const WITHOUT_MARKS = { style: ".overlay, .readout, .stale { visibility: hidden }" };

/** The app as a person uses it. */
export class App {
  constructor(page, host) {
    Object.assign(this, { page, host });
  }

  async open(suffix = "") {
    await this.page.goto(this.host.url + suffix);
    await this.settled();
  }

  settled = () => expect(this.page.locator('.status[data-stale="false"] [data-busy="false"]')).toBeAttached();
  button = (name) => this.page.getByRole("button", { name, exact: typeof name === "string" }).first();
  field = (name) => this.page.getByLabel(name, { exact: true }).first();
  figure = (name) => this.page.locator(`[data-figure="${name}"]`);
  picture = (index = 0) => this.page.locator(".picture").nth(index);
  gauges = () => this.page.evaluate(() => globalThis.mesoscopeGauges());

  /** Waits until what the page has asked to draw is drawn. */
  async painted() {
    for (let k = 0; k < 5; k++) await this.page.evaluate(() => new Promise(requestAnimationFrame));
  }

  async choose(menu, ...items) {
    await this.button(menu).click();
    for (const item of items) await this.page.locator("[role^=menuitem]", { hasText: item }).first().click();
  }

  /** Chooses a method by its id. `label` names one of Compare's pickers, such as "Method B". */
  async chooseMethod(id, label = "Method") {
    await this.field(label).click();
    const variant = this.page.locator(`[data-variant="${id}"]`);
    for (const family of await this.#families()) {
      await family.click();
      if (await variant.count()) break;
      if (await this.button("‹ All families").isVisible()) await this.button("‹ All families").click();
    }
    await variant.click();
  }

  async #families() {
    const families = this.page.locator("[data-family]");
    await families.first().waitFor();
    return families.all();
  }

  expectMethod = (id, label = "Method") => expect(this.field(label)).toHaveAttribute("data-method", id);

  /** The ids of the methods that the picker offers, besides the one in use. */
  async otherMethods() {
    await this.field("Method").click();
    const others = this.page.locator('[data-variant][aria-current="false"][aria-disabled="false"]');
    const ids = [];
    for (const family of await this.#families()) {
      await family.click();
      ids.push(...(await others.evaluateAll((variants) => variants.map(({ dataset }) => dataset.variant))));
    }
    await this.page.keyboard.press("Escape");
    return ids;
  }

  /** Opens the example, lesson or paper that the gallery finds first for these words. */
  async pick(title) {
    await this.button("Examples").click();
    const search = this.page.getByRole("searchbox", { name: "Search the gallery" });
    await search.fill(title);
    await search.press("Enter");
    await expect(search).toHaveCount(0);
  }

  async type(name, text) {
    await this.field(name).fill(text);
    await this.field(name).press("Enter");
  }

  /** The page's pixel over a point of the unit square. */
  async pixel([x, y], index = 0) {
    const box = await this.picture(index).boundingBox();
    return [box.x + x * box.width, box.y + (1 - y) * box.height];
  }

  async click(point, index) {
    await this.page.mouse.click(...(await this.pixel(point, index)));
  }

  async drag(points, index) {
    const [first, ...rest] = await Promise.all(points.map((point) => this.pixel(point, index)));
    await this.page.mouse.move(...first);
    await this.page.mouse.down();
    for (const pixel of rest) await this.page.mouse.move(...pixel, { steps: 4 });
    await this.page.mouse.up();
  }

  async download(act) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), act()]);
    return readFile(await file.path());
  }

  scene = async () => JSON.parse(await this.download(() => this.choose("File", "Save the scene")));

  async drop(name, bytes) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, base64]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
        return transfer;
      },
      [name, Buffer.from(bytes).toString("base64")],
    );
    await this.page.dispatchEvent("body", "drop", { dataTransfer });
  }

  /** What WebGL has drawn there, without the page's own marks on top. */
  async drawn(locator) {
    return pixelsOf(await locator.screenshot(WITHOUT_MARKS));
  }

  /** How many colours are drawn in each picture, from one screenshot. */
  async coloursOfPictures() {
    const { coloursIn } = pixelsOf(await this.page.screenshot(WITHOUT_MARKS));
    const boxes = await this.page
      .locator(".picture")
      .evaluateAll((pictures) => pictures.map((picture) => picture.getBoundingClientRect().toJSON()));
    return boxes.map(coloursIn);
  }

  /** What axe finds. Its legacy mode opens no second page, which only frames from other origins need. */
  async violations(part) {
    const axe = new AxeBuilder({ page: this.page }).setLegacyMode().options({ resultTypes: ["violations"] });
    return (await (part ? axe.include(part) : axe).analyze()).violations;
  }
}

export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  host: async ({}, use) => {
    const host = await startHost();
    await use(host);
    host.stop();
  },
  /** Any test fails on a page error, a breach of the security policy, or a request to another origin. */
  app: async ({ page, context, host }, use) => {
    const faults = [];
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on(
      "console",
      (message) => /Content Security Policy|WebGLProgram/.test(message.text()) && faults.push(message.text()),
    );
    context.on(
      "request",
      (request) =>
        /^http/.test(request.url()) &&
        !request.url().startsWith(new URL(host.url).origin) &&
        faults.push(request.url()),
    );
    await use(new App(page, host));
    expect(faults).toEqual([]);
  },
});

export { expect };
