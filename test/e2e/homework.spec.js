import { readFileSync } from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";
import { zipSync } from "fflate";
import { App, expect, linkTo, SMALL, test } from "./app.js";

const RELEASED = readFileSync("test/fixtures/v1/work.mesoscope.json");
const stepOf = (title, ask, hide) => ({ title, ask, hide, scene: SMALL, view: { layout: 1 } });
const HOMEWORK = {
  mesoscope: 1,
  lesson: { title: "Homework 3", steps: [stepOf("Layers", "How many?", false), stepOf("Modes", "Which?", true)] },
};
const linkOf = (work) => `#v1=${deflateSync(JSON.stringify(work)).toString("base64url")}`;
const LINK = linkOf(HOMEWORK);
const workIn = (link) => JSON.parse(inflateSync(Buffer.from(link.split("#v1=")[1], "base64url")));
const answerBox = ({ page }) => page.getByRole("textbox", { name: "Your answer" });

test("answers come back with the link, and go into Ctrl+S and Share", async ({ app, page, context, host }) => {
  await app.open(LINK);
  await page.getByText("Your answer").click();
  await answerBox(app).fill("Two");
  await app.button("Next").click();
  await app.button("Back").click();
  await answerBox(app).fill("");
  await expect(answerBox(app)).toBeFocused();
  await app.field("Your name").fill("Zoë");
  await app.type("Layers", "3");
  await answerBox(app).fill("Three");
  const expected = { student: "Zoë", answers: [{ step: 0, text: "Three", scene: { method: { layers: 3 } } }] };
  expect(JSON.parse(await app.download(() => page.keyboard.press("Control+s")))).toMatchObject(expected);

  await app.button("Share").click();
  expect(workIn(await app.field("Link").inputValue())).toMatchObject(expected);
  expect(JSON.parse(await app.download(() => app.button("Save as a file").click()))).toMatchObject(expected);
  await app.button("The whole lesson").click();
  const { student, answers } = workIn(await app.field("Link").inputValue());
  expect([student, answers]).toEqual([undefined, []]);
  await page.close();

  const later = new App(await context.newPage(), host);
  await later.open(LINK);
  await expect(answerBox(later)).toHaveValue("Three");
  await expect(later.field("Layers")).toHaveValue("3");
  await later.button("Start afresh").click();
  await expect(later.field("Layers")).toHaveValue("2");
  await expect(later.field("Your name")).toHaveValue("");

  // The lecturer rewords the question, puts a step before it, and sends a new link.
  const steps = [stepOf("Warming up", "Ready?", true), stepOf("Layers", "How many layers?", true)];
  await later.open(linkOf({ ...HOMEWORK, lesson: { ...HOMEWORK.lesson, steps } }));
  await expect(later.page.locator(".messages")).toContainText("The answers of Zoë to an earlier version");
  await answerBox(later).fill("Yes");
  await later.button("Copy them here").click();
  await expect(later.page.getByText("How many layers?")).toBeVisible();
  await expect(answerBox(later)).toHaveValue("Three");
  await expect(later.field("Layers")).toHaveValue("3");
  await later.button("Back").click();
  await expect(answerBox(later)).toHaveValue("Yes");
  await expect(later.field("Your name")).toHaveValue("Zoë");
});

test("an embedded homework sends its answers to a tab that keeps them", async ({ page, context, host }) => {
  host.extra.set("course.html", `<iframe width="720" height="560" src="./?embed${LINK}"></iframe>`);
  await page.goto(`${host.url}course.html`);
  const frame = page.frameLocator("iframe");
  const [opened] = await Promise.all([context.waitForEvent("page"), frame.getByText("Open in a new tab").click()]);
  await expect(frame.locator("textarea")).toHaveCount(0);
  const tab = new App(opened, host);
  await tab.button("Next").click();
  await answerBox(tab).fill("The second");
  await opened.reload();
  await expect(answerBox(tab)).toHaveValue("The second");
});

test("a recording survives Back, Next, Delete step, Play and a reload", async ({ app, page }) => {
  const expectLayers = (count) => expect(app.field("Layers")).toHaveValue(count);
  await app.open(linkTo(SMALL, { layout: 1 }));
  await app.button("Lessons").click();
  await app.button("Record a lesson").click();
  await app.button("Add step").click();
  await app.field("Notes").fill("The second step");
  await app.type("Layers", "3");
  await app.button("Back").click();
  await expectLayers("2");
  await app.type("Layers", "1");
  await page.reload();
  await expectLayers("1");
  await app.button("Next").click();
  await expectLayers("3");

  for (const undo of ["Undo", "Undo the deletion"]) {
    await app.button("Delete step").click();
    await expect(page.getByText("Step 1 of 1")).toBeVisible();
    await expectLayers("1");
    await app.button(undo).click();
    await expect(app.field("Notes")).toHaveValue("The second step");
    await expectLayers("3");
  }

  await app.button("Play").click();
  await expectLayers("2");
  await app.type("Layers", "4");
  await app.button("Back to recording").click();
  await expectLayers("3");
  await app.button("Retake").click();
  await app.button("Play").click();
  await expectLayers("3");
  await app.button("Back to recording").click();
  const saved = JSON.parse(await app.download(() => page.keyboard.press("Control+s")));
  expect([saved.recording, saved.step, saved.lesson.steps[1].scene.method.layers]).toEqual([undefined, 0, 3]);
});

test("a lecturer reads a class's files by question, visits a scene, and returns to their own", async ({
  app,
  page,
}) => {
  const { lesson, answers } = JSON.parse(RELEASED);
  const fileOf = (student, text, layers) => {
    const scene = { ...answers[0].scene, method: { type: "cem", layers } };
    return Buffer.from(JSON.stringify({ mesoscope: 1, lesson, student, answers: [{ step: 0, text, scene }] }));
  };
  const files = {
    "b.mesoscope.json": fileOf("Student B", "<b>One</b>", 1),
    "student-a_homework-answers.mesoscope.json": RELEASED,
    "late.zip": zipSync({ "Student C_17_assignsubmission_file/answers.json": fileOf(undefined, "=3", 3) }),
    "cut.json": RELEASED.subarray(0, 200),
  };
  await app.open(linkTo(SMALL, { layout: 1 }));
  await app.type("Layers", "5");
  const dataTransfer = await page.evaluateHandle(
    (files) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    Object.entries(files).map(([name, bytes]) => [name, [...bytes]]),
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText("How many modes?");
  await expect(dialog).toContainText("cut.json: This is not valid JSON");
  await expect(dialog.getByRole("listitem")).toContainText([
    /Student B.*<b>One<\/b>/,
    /Student C.*=3/,
    /student-a.*so two modes/,
  ]);
  expect(String(await app.download(() => app.button("Save as CSV").click()))).toContain(`"'=3"`);
  expect((await app.violations()).filter(({ impact }) => ["serious", "critical"].includes(impact))).toEqual([]);

  await app.button("Open the scene of Student B").click();
  await expect(app.field("Layers")).toHaveValue("1");
  await app.button("Next student").click();
  await expect(page.getByLabel("Student's scene")).toContainText("Student C");
  await expect(app.field("Layers")).toHaveValue("3");
  await app.button("Back to my work").click();
  await expect(app.field("Layers")).toHaveValue("5");
  await app.button("Undo").click();
  await expect(app.field("Layers")).toHaveValue("2");
});
