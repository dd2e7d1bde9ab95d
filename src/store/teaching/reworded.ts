// Answers to a lesson that its author has since changed, and the steps of the new version that they belong to.

import type { Lesson, Step, StudentAnswer } from "../../core/io/work";
import { same } from "../../core/scene/same";
import { atStep, type LessonWork, turn, withEntry } from "./lesson";

type Likeness = (before: Step, after: Step, samePlace: boolean) => boolean;

const sameQuestion: Likeness = (before, after) => before.ask !== "" && before.ask === after.ask;
const sameTitle: Likeness = (before, after) => before.title !== "" && before.title === after.title;

/** The surest signs that two steps are one come first. */
const LIKENESSES: Likeness[] = [
  (...pair) => sameQuestion(...pair) && sameTitle(...pair),
  sameQuestion,
  sameTitle,
  (before, after, samePlace) => samePlace && same(before.scene, after.scene),
];

/** For each step that is still there, its place in the new version. No two steps get the same place. */
function placesOf(before: Lesson, after: Lesson): Map<number, number> {
  const places = new Map<number, number>();
  const free = new Set(after.steps.keys());
  for (const alike of LIKENESSES)
    for (const [k, step] of before.steps.entries()) {
      const place = places.has(k) ? undefined : [...free].find((n) => alike(step, after.steps[n], n === k));
      if (place === undefined) continue;
      places.set(k, place);
      free.delete(place);
    }
  return places;
}

/** A lesson with another title is the same homework only if it asks mostly the same. */
function isVersionOf(before: Lesson, after: Lesson): boolean {
  const asked = before.steps.filter(({ ask }) => ask !== "");
  const kept = asked.filter(({ ask }) => after.steps.some((step) => step.ask === ask));
  return before.title === after.title || kept.length > asked.length / 2;
}

/** The answers for a new version. A student's scene is kept only if the step still starts from the same scene. */
export function carriedAnswers({ lesson: before, answers }: LessonWork, after: Lesson): StudentAnswer[] {
  if (!before || !isVersionOf(before, after)) return [];
  const places = placesOf(before, after);
  return answers.flatMap((answer) => {
    const step = places.get(answer.step);
    if (step === undefined) return [];
    const { scene } = after.steps[step];
    if (same(scene, before.steps[answer.step].scene)) return [{ ...answer, step }];
    return answer.text ? [{ step, text: answer.text, scene }] : [];
  });
}

/** Fills in what the student has not done again since, and shows the first of these steps. */
export function adoptAnswers(carried: StudentAnswer[], student?: string): void {
  turn((now) => ({
    answers: carried.reduce((answers, earlier) => {
      const since = atStep(answers, earlier.step);
      return withEntry(answers, earlier.step, since ? { ...since, text: since.text || earlier.text } : earlier);
    }, now.answers),
    student: now.student ?? student,
    step: Math.min(...carried.map(({ step }) => step)),
  }));
}
