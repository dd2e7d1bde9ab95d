// Writing a lesson. A screen that was not recorded waits at its step as a draft, and a deletion or a retake can be undone.

import type { Lesson, Step } from "../../core/io/work";
import { same } from "../../core/scene/same";
import { currentScene, edit, undoable, useCurrentScene } from "../editing/scene";
import { useView } from "../view";
import {
  atStep,
  currentDrafts,
  type LessonState,
  NO_LESSON,
  type Revision,
  restoreLesson,
  turn,
  useLesson,
  withEntry,
} from "./lesson";

const screen = () => ({ scene: currentScene(), view: useView.getState() });
const stepFromScreen = (): Step => ({ title: "", text: "", ask: "", hide: false, ...screen() });

export function startRecording(): void {
  // The author sees the inspector, and will expect the students to.
  useView.setState(({ controls }) => ({ controls: [...new Set([...controls, "inspector", "diagnosis"])] }));
  restoreLesson({ ...NO_LESSON, lesson: { title: "My lesson", steps: [stepFromScreen()] }, recording: true });
}

/** What was tried while playing stays on the screen, ready for a retake, unless a draft is waiting there. */
export function resumeRecording(): void {
  const { drafts, step } = useLesson.getState();
  if (atStep(drafts, step)) turn(() => ({ recording: true }));
  else useLesson.setState({ recording: true });
}

export const play = () => turn(() => ({ recording: false }));

export function changeLesson(change: (lesson: Lesson) => Lesson): void {
  useLesson.setState(({ lesson }) => ({ lesson: lesson && change(lesson) }));
}

export function changeStep(change: Partial<Step>): void {
  const { step } = useLesson.getState();
  changeLesson((lesson) => ({ ...lesson, steps: lesson.steps.with(step, { ...lesson.steps[step], ...change }) }));
}

/** Whether the screen shows something that the step being recorded does not. */
export function useUnrecorded(): boolean {
  const step = useLesson(({ lesson, step, recording }) => (recording ? lesson?.steps[step] : undefined));
  const [scene, view] = [useCurrentScene(), useView()];
  return step !== undefined && !(same(scene, step.scene) && same(view, step.view));
}

/** The numbers, from 1, of the steps whose screens were changed and not retaken. */
export const unrecordedSteps = (): number[] => currentDrafts()?.map(({ step }) => step + 1) ?? [];

/** Shows the step as it was recorded. Undo brings the scene back. */
export function revertStep(): void {
  const { lesson, step } = useLesson.getState();
  if (!lesson) return;
  edit(() => lesson.steps[step].scene);
  useView.setState(lesson.steps[step].view, true);
}

export function retakeStep(): void {
  const { lesson, step, answers, revisions } = useLesson.getState();
  if (!lesson) return;
  // Playing shows a step as it was last left, and a trial of the old step must not hide the new one.
  const answer = atStep(answers, step);
  useLesson.setState({
    answers: withEntry(answers, step, answer?.text ? { ...answer, scene: currentScene() } : undefined),
    revisions: [...revisions, { kind: "retake", step, was: lesson.steps[step], answer }],
  });
  changeStep(screen());
}

const shifted = <T extends { step: number }>(list: T[] | undefined, from: number, by: number): T[] =>
  (list ?? []).map((entry) => (entry.step >= from ? { ...entry, step: entry.step + by } : entry));

function withStepAt({ lesson, answers, drafts }: LessonState, at: number, step: Step) {
  return {
    lesson: lesson && { ...lesson, steps: lesson.steps.toSpliced(at, 0, step) },
    step: at,
    answers: shifted(answers, at, 1),
    drafts: shifted(drafts, at, 1),
  };
}

/** Records what is on the screen as a new step after this one. */
export function addStep(): void {
  const state = useLesson.getState();
  const added = withStepAt(state, state.step + 1, stepFromScreen());
  // Each revision counts places as they were when it was made, so the new place is traced back through the deletions.
  let at = added.step;
  const revisions = state.revisions.toReversed().map((revision): Revision => {
    const later = revision.step >= at;
    if (revision.kind === "deletion" && !later) at++;
    return later ? { ...revision, step: revision.step + 1 } : revision;
  });
  useLesson.setState({ ...added, drafts: withEntry(added.drafts, state.step), revisions: revisions.toReversed() });
}

/** Turning to another step clears the history, so the newest deletion is put on it afterwards, for Ctrl+Z. */
function offerUndo(): void {
  const { revisions } = useLesson.getState();
  if (revisions.at(-1)?.kind !== "deletion") return;
  const undo = () => {
    while (useLesson.getState().revisions.length >= revisions.length) undoRevision();
  };
  undoable({ undo, redo: removeStep }, false);
}

export function removeStep(): void {
  turn(({ lesson, step, answers, drafts, revisions }) => {
    if (!lesson || lesson.steps.length < 2) return {};
    const kept = { was: lesson.steps[step], answer: atStep(answers, step), draft: atStep(drafts, step) };
    return {
      lesson: { ...lesson, steps: lesson.steps.toSpliced(step, 1) },
      step: Math.max(0, step - 1),
      answers: shifted(withEntry(answers, step), step, -1),
      drafts: shifted(withEntry(drafts, step), step, -1),
      revisions: [...revisions, { kind: "deletion", step, ...kept }],
    };
  });
  offerUndo();
}

/** Undoes the newest deletion or retake, and goes to its step. The screen that was retaken becomes a draft again. */
export function undoRevision(): void {
  turn((state) => {
    const revision = state.revisions.at(-1);
    if (!state.lesson || !revision) return {};
    const { kind, step, was, answer, draft } = revision;
    const revisions = state.revisions.slice(0, -1);
    if (kind === "deletion") {
      const { answers, drafts, lesson } = withStepAt(state, step, was);
      return {
        lesson,
        step,
        revisions,
        answers: withEntry(answers, step, answer && { ...answer, step }),
        drafts: withEntry(drafts, step, draft && { ...draft, step }),
      };
    }
    const retaken = state.lesson.steps[step];
    const steps = state.lesson.steps.with(step, { ...retaken, scene: was.scene, view: was.view });
    const { scene, view } = atStep(state.drafts, step) ?? retaken;
    return {
      lesson: { ...state.lesson, steps },
      step,
      revisions,
      answers: withEntry(state.answers, step, answer && { ...answer, step }),
      drafts: withEntry(state.drafts, step, { step, scene, view }),
    };
  });
  offerUndo();
}
