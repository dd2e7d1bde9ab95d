import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { nameFromPath, readAnswerFiles } from "../../../src/core/io/answer-files";

const RELEASED = readFileSync("test/fixtures/v1/work.mesoscope.json");

test.each([
  ["Student A_3121_assignsubmission_file/homework-3-answers.mesoscope.json", "Student A"],
  ["Student A_3121_assignsubmission_file_homework-3-answers.mesoscope.json", "Student A"],
  ["studenta_88_1204_homework-3-answers.mesoscope.json", "studenta_88_1204"],
  ["week 3/Student É/homework-3-answers.mesoscope.json", "Student É"],
  ["homework-3-answers - Student A.mesoscope.json", "Student A"],
  ["homework-3-answers.mesoscope (2).json", "homework-3-answers (2)"],
  ["s1234567.json", "s1234567"],
  ["1234567.json", "1234567"],
])("a file that names no student, at %s, is that of %s", (path, name) =>
  expect(nameFromPath(path, "Homework 3")).toBe(name),
);

test("what cannot be read is listed with its reason, and the rest is read", async () => {
  const archive = zipSync({
    "a/answers.json": RELEASED,
    "__MACOSX/a/._answers.json": RELEASED,
    "a/essay.pdf": RELEASED,
  });
  const files = Object.entries({
    "class.zip": archive,
    "cut.zip": archive.subarray(0, 100),
    "scene.json": "{}",
    "empty.json": "",
    "notepad.json": Buffer.from(`\ufeff${RELEASED}`, "utf16le"),
    ".DS_Store": "x",
  }).map(([name, contents]) => new File([contents], name));
  const { sheets, skipped } = await readAnswerFiles(files);
  expect(sheets.map(({ path, answers }) => [path, answers[0].text])).toEqual(
    ["a/answers.json", "notepad.json"].map((path) => [path, "Two channels, so two modes."]),
  );
  expect(skipped.map(({ path, reason }) => `${path}: ${reason}`)).toEqual([
    "cut.zip: The archive is cut short or damaged.",
    "a/essay.pdf: It is not a file that Mesoscope saved.",
    "scene.json: It holds a scene, but no lesson and no answers.",
    "empty.json: The file is empty.",
  ]);
});
