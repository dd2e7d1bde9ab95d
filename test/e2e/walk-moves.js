// What a person does on the random walk. Each move returns what it did, for the report of a failure.
import { expect } from "./app.js";
import { pixelIn, swipe } from "./fingers.js";

/** Mulberry32, with the draws that the walk needs. */
export function randomFrom(seed) {
  let state = seed;
  const share = () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  return {
    pick: (items) => items[Math.floor(share() * items.length)],
    shuffled: (items) =>
      items
        .map((item) => [share(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
    point: () => [share(), share()].map((at) => Number((0.15 + 0.7 * at).toFixed(2))),
  };
}

/** Lets a test keep the workers waiting, so that even a small solve is there to be cancelled. */
export function makeWorkersHoldable() {
  const { postMessage } = Worker.prototype;
  let held;
  Worker.prototype.postMessage = function (...message) {
    if (held) held.push(() => postMessage.apply(this, message));
    else postMessage.apply(this, message);
  };
  window.holdWorkers = (on) => {
    for (const send of held ?? []) send();
    held = on ? [] : undefined;
  };
}

/** The values that a list offers, besides the one it has. */
export const othersIn = (select) =>
  select.evaluate(({ options }) =>
    [...options].filter((each) => each.value && !each.selected && !each.disabled).map(({ value }) => value),
  );

async function selectAnother(select, random) {
  const value = random.pick(await othersIn(select));
  if (value) await select.selectOption(value);
  return value;
}

const toolsOf = ({ page }) => page.getByRole("group", { name: "Tool" }).getByRole("button");

async function dragWith(app, names, points) {
  await toolsOf(app).filter({ hasText: names }).first().click();
  await app.drag(points);
  await app.page.keyboard.press("Escape");
  return `${names} ${JSON.stringify(points)}`;
}

/** Moves any one slider, list or switch of a section, folded or not. */
async function changeIn({ page }, name, random) {
  const section = page.getByRole("region", { name: `${name} controls` });
  await section.locator("details").evaluateAll((folds) => folds.map((fold) => Object.assign(fold, { open: true })));
  const controls = section.locator('select:not([aria-label="Problem"]), [type=range], [type=checkbox]');
  const control = random.pick(await controls.all());
  if (!control) return "has none";
  const [type, label] = await control.evaluate((own) => [own.type, own.ariaLabel ?? own.parentElement.textContent]);
  if (type === "select-one") return `${label} ${await selectAnother(control, random)}`;
  const key = type === "range" ? random.pick(["ArrowLeft", "ArrowRight"]) : "Space";
  await control.press(key);
  return `${label} ${key}`;
}

async function pressIfEnabled(button) {
  if (await button.isEnabled()) await button.click();
}

export const MOVES = {
  draw(app, random) {
    const start = random.point();
    const end = start.map((at) => Number((at + random.pick([-0.08, 0.05, 0.1])).toFixed(2)));
    return dragWith(app, random.pick([/Inclusion|Obstacle/, /Hole|Obstacle/, /Channel|Wall/, /Brush/]), [start, end]);
  },
  // It starts on the first scene's inclusion, so it seldom rubs at nothing.
  erase: (app, random) => dragWith(app, /Eraser/, [[0.3, 0.3], random.point()]),
  async inspect(app, random) {
    const point = random.point();
    await app.click(point);
    return point;
  },
  async method(app, random) {
    const id = random.pick(await app.otherMethods());
    if (id) await app.chooseMethod(id);
    else await app.page.keyboard.press("Escape");
    return id;
  },
  "main control": (app, random) => changeIn(app, "Main", random),
  "method's option": (app, random) => changeIn(app, "Method", random),
  "problem's option": (app, random) => changeIn(app, "Problem", random),
  mesh: (app, random) => changeIn(app, "Mesh", random),
  undo: (app) => pressIfEnabled(app.button("Undo")),
  async "undo and redo"(app) {
    await pressIfEnabled(app.button("Undo"));
    await pressIfEnabled(app.button("Redo"));
  },
  async cancel(app, random) {
    const { page } = app;
    await page.evaluate(() => window.holdWorkers(true));
    const center = random.point();
    await dragWith(app, /Inclusion|Obstacle/, [center, center.map((at) => at + 0.06)]);
    await app.button("Cancel").click();
    await page.evaluate(() => window.holdWorkers(false));
    await expect(page.getByRole("alert")).toContainText("cancelled");
    await app.button("Solve").click();
    return center;
  },
  async compare(app) {
    await app.button("Compare").click();
    await expect(app.page.getByLabel("Comparison").locator("tbody tr").first()).toBeVisible();
  },
  async reload(app) {
    const before = await app.scene();
    await app.page.reload();
    expect(await app.scene()).toEqual(before);
  },
  async "another problem, a reload, and back"(app, random) {
    const [before, problem] = [await app.scene(), app.field("Problem")];
    const other = await selectAnother(problem, random);
    await app.page.reload();
    await problem.selectOption(before.problem.type);
    expect(await app.scene()).toEqual(before);
    return other;
  },
  async "scroll by touch"(app, random) {
    const { page } = app;
    const [before, size] = [await app.scene(), page.viewportSize()];
    await page.setViewportSize({ width: 390, height: 600 });
    await app.painted();
    // The first scene's inclusion lies under this place of a picture.
    for (const kind of [".picture", "[type=range]", ".draggable"]) {
      const element = random.pick(await page.locator(`${kind}:visible`).all());
      if (element) await swipe(page, await pixelIn(element, [0.3, 0.7]), [5, random.pick([-80, 80])]);
    }
    await page.setViewportSize(size);
    expect(await app.scene()).toEqual(before);
  },
};
