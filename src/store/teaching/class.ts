// The answers of a class, as a lecturer reads them. They stay in memory only: the files are the record.

import { create } from "zustand";
import type { AnswerFiles, Sheet } from "../../core/io/answer-files";
import { type Lesson, WORK_FORMAT } from "../../core/io/work";
import { same } from "../../core/scene/same";
import { openWork, setAside } from "../saving/autosave";
import { atStep, NO_LESSON, useLesson } from "./lesson";

interface ClassState extends AnswerFiles {
  /** The homework and its step that are being read. */
  homework?: string;
  question?: number;
  /** The student whose scene is on the screen, and the way back to the lecturer's own work. */
  visit?: { sheet: Sheet; step: number; leave(): void };
}

const EMPTY: ClassState = { sheets: [], skipped: [], homework: undefined, question: undefined };

export const useClass = create<ClassState>(() => EMPTY);

export const clearClass = () => useClass.setState(EMPTY);

/** Files belong to one homework if they ask the same. Their scenes may be written differently by different releases. */
export const homeworkOf = ({ title, steps }: Lesson): string =>
  JSON.stringify([title, steps.map((step) => [step.title, step.ask])]);

const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/** A file that was dropped before is not listed twice. */
export function addToClass({ sheets, skipped }: AnswerFiles): void {
  const known = useClass.getState().sheets;
  const added = sheets.filter((sheet) => !known.some((other) => other.path === sheet.path && same(other, sheet)));
  useClass.setState({
    sheets: [...known, ...added].sort((a, b) => byName(a.name, b.name)),
    skipped,
    ...(added.length > 0 && { homework: homeworkOf(added[0].lesson) }),
  });
}

export const classmatesOf = (sheets: Sheet[], homework: string): Sheet[] =>
  sheets.filter(({ lesson }) => homeworkOf(lesson) === homework);

/** Shows the scene as the student left it, with nothing concealed. */
export function visit(sheet: Sheet, step: number): void {
  const leave = useClass.getState().visit?.leave ?? setAside();
  const { scene, view } = { ...sheet.lesson.steps[step], ...atStep(sheet.answers, step) };
  openWork({ mesoscope: WORK_FORMAT, scene, view, ...NO_LESSON }, `${sheet.name}, step ${step + 1}`);
  useClass.setState({ visit: { sheet, step, leave } });
}

// Opening any other work starts the lesson's store anew, and ends the visit.
useLesson.subscribe(() => useClass.getState().visit && useClass.setState({ visit: undefined }));
