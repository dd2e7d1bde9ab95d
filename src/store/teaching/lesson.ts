// The lesson that is open, and a student's way through it. `recording.ts` has the author's side.

import { create } from "zustand";
import type { Step, StudentAnswer, Work } from "../../core/io/work";
import { same } from "../../core/scene/same";
import { currentScene } from "../editing/scene";
import { showScene, withPins } from "../saving/showing";
import { useSession } from "../session";
import { useView } from "../view";

/**
 * The part of stored work that belongs to a lesson. `recording` is true while its author writes it, false while
 * they try it out, and left out for a student.
 */
export type LessonWork = Pick<Work, "lesson" | "step" | "answers" | "student" | "recording" | "drafts">;

/** A step as it was before it was deleted or retaken. `step` is its place in the lesson. */
export interface Revision {
  kind: "deletion" | "retake";
  step: number;
  was: Step;
  answer?: StudentAnswer;
  draft?: Draft;
}

export type Draft = NonNullable<Work["drafts"]>[number];

export interface LessonState extends LessonWork {
  revealed: boolean;
  /** The newest is the last. */
  revisions: Revision[];
}

export const NO_LESSON: LessonWork = {
  lesson: undefined,
  step: 0,
  answers: [],
  student: undefined,
  recording: undefined,
  drafts: undefined,
};

export const useLesson = create<LessonState>(() => ({ ...NO_LESSON, revealed: false, revisions: [] }));

/** Whether a homework step is concealing the errors and the diagnosis. */
export const useConcealed = (): boolean =>
  useLesson(({ lesson, step, revealed, recording }) => Boolean(lesson?.steps[step].hide) && !revealed && !recording);

export const atStep = <T extends { step: number }>(list: T[] | undefined, step: number): T | undefined =>
  list?.find((entry) => entry.step === step);

/** The list with this entry for a step, or with none. */
export const withEntry = <T extends { step: number }>(list: T[] | undefined, step: number, entry?: T): T[] =>
  [...(list ?? []).filter((other) => other.step !== step), ...(entry ? [entry] : [])].sort((a, b) => a.step - b.step);

/** The answers, with this step's brought up to date. A step that was only looked at has none. */
function currentAnswers(written?: string): StudentAnswer[] {
  const { lesson, step, answers, recording } = useLesson.getState();
  if (!lesson || recording) return answers;
  const [text, scene] = [written ?? atStep(answers, step)?.text ?? "", currentScene()];
  const touched = text !== "" || !same(scene, lesson.steps[step].scene);
  return withEntry(answers, step, touched ? { step, text, scene } : undefined);
}

/** The screens that the author has left unrecorded, with this step's brought up to date. */
export function currentDrafts(): Draft[] | undefined {
  const { lesson, step, drafts, recording } = useLesson.getState();
  if (!lesson || !recording) return drafts;
  const [scene, view, recorded] = [currentScene(), useView.getState(), lesson.steps[step]];
  const unchanged = same(scene, recorded.scene) && same(view, recorded.view);
  const all = withEntry(drafts, step, unchanged ? undefined : { step, scene, view });
  return all.length ? all : undefined;
}

export function lessonState(): LessonWork {
  const { lesson, step, student, recording } = useLesson.getState();
  return { lesson, step, answers: currentAnswers(), student, recording, drafts: currentDrafts() };
}

export const restoreLesson = ({ lesson, step, answers, student, recording, drafts }: LessonWork) =>
  useLesson.setState({ lesson, step, answers, student, recording, drafts, revealed: false, revisions: [] });

export const writeAnswer = (text: string) => useLesson.setState({ answers: currentAnswers(text) });

/** Keeps the screen as this step's answer or draft, makes the change, and shows the step that it leads to as it was left. */
export function turn(change: (state: LessonState) => Partial<LessonState>): void {
  const before = { ...useLesson.getState(), ...lessonState() };
  const after = { ...before, ...change(before), revealed: false };
  const step = after.lesson?.steps[after.step];
  if (!step) return;
  const { scene, view } = {
    ...step,
    ...(after.recording ? atStep(after.drafts, after.step) : atStep(after.answers, after.step)),
  };
  useLesson.setState(after);
  useSession.setState({ tool: "select" });
  showScene(scene, after.recording ? view : withPins(view));
}

export const goToStep = (step: number) => turn(() => ({ step }));
