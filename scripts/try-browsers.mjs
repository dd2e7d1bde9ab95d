// A short run through the built app in Firefox and WebKitGTK: solve, draw, share, export. The full tests use Chromium.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { deflateSync, inflateSync } from "node:zlib";
import { decode } from "fast-png";
import { ALL_FORMATS, BufferSource, Input } from "mediabunny";
import { solve } from "../dist/node/index.js";
import { BROWSERS, installBrowsers, startDisplay, withBrowser } from "./other-browsers.mjs";
import { withServer } from "./served-app.mjs";

const read = (name) => JSON.parse(readFileSync(`test/cases/${name}.json`, "utf8"));
const linkTo = (scene) => `#v1=${deflateSync(JSON.stringify({ mesoscope: 1, scene })).toString("base64url")}`;
const HEATED = {
  mesh: { coarse: [4, 4], refine: 6 },
  problem: { type: "diffusion", transient: true, endTime: 0.1, steps: 4 },
  method: { type: "msfem" },
};

/** The app as a person uses it, in any browser. */
function appIn(browser) {
  async function until(what, work, argument) {
    for (const end = Date.now() + 90_000; Date.now() < end; await sleep(100)) {
      const found = await browser.evaluate(work, argument);
      if (found) return found;
    }
    throw new Error(`Waited in vain for ${what}.`);
  }
  const boxOf = (selector, text = "") =>
    until(
      `${selector} ${text}`,
      ([selector, text]) =>
        [...document.querySelectorAll(selector)]
          .find((element) => (element.ariaLabel ?? element.textContent).trim().startsWith(text))
          ?.getBoundingClientRect()
          .toJSON(),
      [selector, text],
    );
  const pixelIn = ({ x, y, width, height }, [s, t]) => [x + s * width, y + (1 - t) * height];
  const press = async (text, among = "button:enabled, [role=menuitem]") =>
    browser.drag([pixelIn(await boxOf(among, text), [0.5, 0.5])]);
  const settled = () => boxOf('.status[data-stale="false"] [data-busy="false"]');
  return {
    until,
    boxOf,
    press,
    async open(address) {
      await browser.goto("about:blank");
      await browser.goto(address);
      await settled();
    },
    async draw(...points) {
      const box = await boxOf(".picture");
      await browser.drag(points.map((point) => pixelIn(box, point)));
    },
    async energy() {
      await settled();
      const text = await browser.evaluate(() => document.querySelector('[data-figure="energy"]').textContent);
      return Number.parseFloat(text) / 100;
    },
    /** Presses the dialog's Export, and takes the file as the page hands it to the browser. */
    async exported() {
      await browser.evaluate(() => {
        const create = URL.createObjectURL;
        let newest;
        URL.createObjectURL = (blob) => {
          newest = blob;
          return create(blob);
        };
        window.exported = undefined;
        HTMLAnchorElement.prototype.click = () => {
          const reader = new FileReader();
          reader.onload = () => Object.assign(window, { exported: reader.result.split(",")[1] });
          reader.readAsDataURL(newest);
        };
      });
      await press("Export", "[role=dialog] button:enabled");
      return Buffer.from(await until("the exported file", () => window.exported), "base64");
    },
  };
}

/** The colours within a box. A picture that WebGL failed to draw has only the few of its marks. */
function coloursIn({ width, channels, data }, { left, top, right, bottom }) {
  const colours = new Set();
  for (let y = Math.ceil(top); y < bottom; y++)
    for (let x = Math.ceil(left); x < right; x++) {
      const [red, green, blue] = data.subarray(channels * (y * width + x));
      // The greens of the solution's palette, which no mark or text has.
      if (green > red + 40 && green > blue + 10) colours.add((red << 16) | (green << 8) | blue);
    }
  return colours.size;
}

const assertNear = (shown, expected) =>
  assert.ok(Math.abs(shown / expected - 1) < 5e-3, `The error shown is ${shown}, and should be ${expected}.`);

/** ISO/IEC 14496-15, 5.3.3.1: the record repeats the profile and level of its first parameter set, of NAL type 7. */
function assertAvcRecord(record) {
  assert.deepEqual(
    [record[0], record[4] >> 2, record[5] >> 5, record[8] & 31],
    [1, 63, 7, 7],
    "The avcC box is malformed.",
  );
  assert.deepEqual([record[1], record[3]], [record[9], record[11]], "The avcC box disagrees with its parameter set.");
}

async function journey(browser, address) {
  const app = appIn(browser);
  await app.open(address);
  assertNear(await app.energy(), read("expected")["twin-channels"].errors.energy);
  const solution = await browser.evaluate(() =>
    document.querySelectorAll(".picture")[1].getBoundingClientRect().toJSON(),
  );
  assert.ok(coloursIn(decode(await browser.screenshot()), solution) > 20, "The solution is not drawn.");

  await app.press("Channel");
  await app.draw([0.1, 0.12], [0.5, 0.12], [0.9, 0.12]);
  await app.press("Share");
  const link = await app.until("the link", () => document.querySelector('[aria-label="Link"]')?.value);
  const { scene } = JSON.parse(inflateSync(Buffer.from(link.split("#v1=")[1], "base64url")));
  assert.equal(scene.medium.features.length, read("twin-channels").medium.features.length + 1);
  await app.open(link);
  assertNear(await app.energy(), (await solve(scene, { diagnose: false })).errors.energy);

  await app.press("File");
  await app.press("Export a figure");
  const figure = decode(await app.exported());
  assert.equal(figure.width, 2000);
  const whole = { left: 0, top: 0, right: figure.width, bottom: figure.height };
  assert.ok(coloursIn(figure, whole) > 20, "The figure has no solution.");

  await app.open(address + linkTo(HEATED));
  await app.press("Video");
  if (await browser.evaluate(() => typeof VideoEncoder === "undefined")) return "it has no video encoder";
  await app.press("1280");
  const file = await app.exported();
  const track = await new Input({ source: new BufferSource(file), formats: ALL_FORMATS }).getPrimaryVideoTrack();
  const { codec, codedWidth, description } = await track.getDecoderConfig();
  assert.equal(codedWidth, 1280);
  assert.ok((await track.computeDuration()) > 1, "The video is too short.");
  if (codec.startsWith("avc")) assertAvcRecord(description);
  return `its video is ${codec}`;
}

async function tryIn(name, browser, address) {
  try {
    console.log(`${name} solves, draws, shares and exports; ${await journey(browser, address)}.`);
  } catch (error) {
    process.exitCode = 1;
    console.error(`${name} failed, and its screen goes to test-results/${name}.png.`, error);
    mkdirSync("test-results", { recursive: true });
    writeFileSync(`test-results/${name}.png`, await browser.screenshot());
  }
}

installBrowsers();
const display = await startDisplay();
await withServer(async (address) => {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BROWSERS))
    await withBrowser(name, display.env, (browser) => tryIn(name, browser, address));
}).finally(display.stop);
