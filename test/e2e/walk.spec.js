// A seeded random walk through every problem. MESOSCOPE_WALK=7,90 takes seed 7 and 90 moves.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, linkTo, SMALL, test } from "./app.js";
import { MOVES, makeWorkersHoldable, othersIn, randomFrom } from "./walk-moves.js";

const [SEED, LENGTH = 18] = (process.env.MESOSCOPE_WALK ?? "1").split(",").map(Number);
const START = { ...SMALL, mesh: { coarse: [3, 3], refine: 4 }, method: { type: "gmsfem" } };

/** Waits until nothing runs. Then it gives what is on screen, and why there is no result, if there is none. */
async function settled(page) {
  const found = await page.waitForFunction(() => {
    const halt = document.querySelector(".messages [role=alert] span")?.textContent;
    const status = document.querySelector(".status:has([data-busy=false])");
    if (!status || (status.dataset.stale === "true" && !halt)) return false;
    const all = (selector) => [...document.querySelectorAll(selector)];
    const hidden = [
      ...all("input").map(({ value }) => value),
      ...all("[title], svg *").flatMap(({ attributes }) => [...attributes].map(({ value }) => value)),
    ];
    const figures = all(".status [data-figure]").map(({ dataset, textContent }) => [dataset.figure, textContent]);
    return { halt, figures, text: [document.body.textContent, ...hidden].join("\n") };
  });
  return found.jsonValue();
}

/** Reads 1,024, 3.1%, (fine 0.2) and 2.5×10⁻⁷. */
function numberIn(text) {
  const plain = text
    .replace(/(×)?10([⁻⁰¹²³⁴-⁹]+)/, (_, times, power) => `${times ? "" : 1}e${power.normalize("NFKC")}`)
    .replaceAll("−", "-")
    .replaceAll(",", "");
  return Number(plain.match(/-?\d[\d.]*(e-?\d+)?/)?.[0]) / (text.includes("%") ? 100 : 1);
}

/** Where a result has the status bar's figure. */
function figureIn(figure, { dofs, errors, bound, flow, reference, outlet, fineOutlet, history, jumps, basis }) {
  const values = {
    unknowns: dofs.fine,
    bound: bound?.energy,
    steps: history?.count,
    condition: history?.condition,
    jumps: jumps?.rms,
    largest: basis?.largest,
    ...(flow ?? reference?.flow),
    breakthrough: outlet?.breakthrough,
    "fine-rate": reference?.flow?.rate,
    "fine-permeability": reference?.flow?.permeability,
    "fine-breakthrough": fineOutlet?.breakthrough,
  };
  return values[figure] ?? figure.split(".").reduce((inner, key) => inner?.[key], errors);
}

/** Whole numbers agree exactly, jumps to their two digits and the rest to three. The bound is rounded up. */
const SHARES = { unknowns: 0, steps: 0, jumps: 0.05, bound: 0.01 };
/** An error this small is rounding, which the order of the sums decides. */
const ROUNDING = 1e-9;

/** The library keeps a cache too, but has seen none of the scenes on the way. Returns the figures that agreed. */
async function expectFreshNumbers(app, { figures }) {
  const { solve } = await import(pathToFileURL(resolve("dist/node/index.js")));
  const scene = await app.scene();
  // Sines differ in the last bit between Chromium and Node, which can change a fitted mesh. New workers stand in.
  if (scene.mesh.cells === "fitted") {
    await app.page.reload();
    expect((await settled(app.page)).figures).toEqual(figures);
    return [];
  }
  const result = await solve(scene, { bound: true });
  for (const [figure, text] of figures) {
    const [value, where] = [figureIn(figure, result), `${figure} reads ${text} for ${JSON.stringify(scene)}`];
    if (value === undefined) expect(text, where).toBe("–");
    else
      expect(Math.abs(numberIn(text) - value), `${where}, not ${value}`).toBeLessThanOrEqual(
        (SHARES[figure] ?? 0.005) * Math.abs(value) + ROUNDING,
      );
  }
  const coarse = result.dofs.coarse?.toLocaleString("en");
  if (coarse) await expect(app.figure("unknowns")).toContainText(`→ ${coarse} `);
  return figures.filter(([, text]) => text !== "–").map(([figure]) => figure);
}

// Drawing without a graphics card is most of the walk's time, and no pixel is looked at.
test.use({
  viewport: { width: 920, height: 600 },
  deviceScaleFactor: 0.5,
  hasTouch: true,
  contextOptions: { reducedMotion: "reduce" },
});

test(`a random walk of ${LENGTH} moves from seed ${SEED} shows no fault, and ends as a fresh solve`, async ({
  app,
  page,
}) => {
  test.setTimeout(240_000 + 5000 * LENGTH);
  const random = randomFrom(SEED);
  const [complaints, trail] = [[], []];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(String(error)));
  await page.addInitScript(makeWorkersHoldable);
  await app.open(linkTo(START, { layout: 2 }));

  async function step(name, move) {
    trail.push(name);
    trail.push(`${trail.pop()} ${(await move()) ?? ""}`);
    const screen = await settled(page);
    expect(complaints).toEqual([]);
    expect(screen.text).not.toMatch(/NaN|undefined|Infinity|\[object|solver failed|could not be shown|worker stopped/);
    // A notice may cover the place of the next stroke.
    await page.getByLabel("Dismiss").evaluateAll((buttons) => buttons.map((button) => button.click()));
    if (!screen.halt) return screen;
    // A refusal is a fair answer, and so is asking before a heavy solve. The walk takes back what led there.
    return step(`undo after "${screen.halt}"`, () => app.button("Undo").click());
  }

  const problem = app.field("Problem");
  const problems = random.shuffled([await problem.inputValue(), ...(await othersIn(problem))]);
  async function pose(type) {
    let screen = await step("problem", () => problem.selectOption(type));
    // It may refuse what was drawn or chosen for another problem, and is then met from the first scene.
    if ((await problem.inputValue()) !== type) {
      await step("start again", () => app.open(linkTo(START, { layout: 2 })));
      screen = await step("problem", () => problem.selectOption(type));
    }
    await expect(problem).toHaveValue(type);
    return screen;
  }

  // Dealt from shuffled decks, so that even a short walk makes every move.
  const names = Object.keys(MOVES);
  const deck = Array.from({ length: Math.ceil(LENGTH / names.length) }, () => random.shuffled(names)).flat();
  const agreed = [];
  try {
    for (const [leg, type] of problems.entries()) {
      let screen = await pose(type);
      const [from, to] = [leg, leg + 1].map((count) => Math.round((count * LENGTH) / problems.length));
      for (const name of deck.slice(from, to)) {
        screen = await step(name, () => MOVES[name](app, random));
        if (name === "compare") await app.button("Explore").click();
        // An undo may take back the problem itself.
        if ((await problem.inputValue()) !== type) screen = await pose(type);
      }
      agreed.push(...(await expectFreshNumbers(app, screen)));
    }
  } finally {
    // A failure's report shows the start of this, so the last move comes first.
    await test.info().attach("moves, last first", { body: trail.toReversed().join("\n") });
    if (process.env.MESOSCOPE_WALK) console.log(trail.join("\n"));
  }
  expect(agreed).toEqual(expect.arrayContaining(["unknowns", "energy", "l2"]));
});
