import { create } from "zustand";
import type { Lesson, Step, StudentAnswer, Work } from "../core/io/work";
import { stopPlaying } from "./playback";
import { currentScene, history, useScene } from "./scene";
import { useSession } from "./session";
import { forgetAgreement } from "./solving";
import { useView } from "./view";

export interface LessonState {
  lesson?: Lesson;
  step: number;
  answers: StudentAnswer[];
  revealed: boolean;
  /** The lesson is being written rather than played. */
  recording: boolean;
}

/** The part of stored work that belongs to a lesson. */
export type LessonWork = Pick<Work, "lesson" | "step" | "answers">;

export const NO_LESSON: LessonWork = { lesson: undefined, step: 0, answers: [] };

export function lessonState(): LessonWork {
  const { lesson, step } = useLesson.getState();
  return { lesson, step, answers: currentAnswers() };
}

export const restoreLesson = ({ lesson, step, answers }: LessonWork) =>
  useLesson.setState({ lesson, step, answers, revealed: false, recording: false });

export const useLesson = create<LessonState>(() => ({ step: 0, answers: [], revealed: false, recording: false }));

/** Whether a homework step is concealing the errors and the diagnosis. */
export const useConcealed = (): boolean =>
  useLesson(({ lesson, step, revealed, recording }) => Boolean(lesson?.steps[step].hide) && !revealed && !recording);

/** The answers, with this step's brought up to date. A step that was only looked at has none. */
export function currentAnswers(text?: string): StudentAnswer[] {
  const { lesson, step, answers, recording } = useLesson.getState();
  if (!lesson || recording) return answers;
  const answer = {
    step,
    text: text ?? answers.find((given) => given.step === step)?.text ?? "",
    scene: currentScene(),
  };
  const touched = answer.text !== "" || JSON.stringify(answer.scene) !== JSON.stringify(lesson.steps[step].scene);
  return [...answers.filter((given) => given.step !== step), ...(touched ? [answer] : [])].sort(
    (a, b) => a.step - b.step,
  );
}

export const writeAnswer = (text: string) => useLesson.setState({ answers: currentAnswers(text) });

function enterStep(step: number, answers: StudentAnswer[]): void {
  const { lesson, recording } = useLesson.getState();
  const next = lesson?.steps[step];
  if (!next) return;
  const left = recording ? undefined : answers.find((answer) => answer.step === step);
  useLesson.setState({ step, answers, revealed: false });
  useSession.setState({ shape: undefined, tool: "select" });
  forgetAgreement();
  stopPlaying();
  useView.setState(next.view, true);
  useScene.setState({ scene: left?.scene ?? next.scene });
  history.getState().clear();
}

export const goToStep = (step: number) => enterStep(step, currentAnswers());

const stepFromScreen = (): Step => ({
  title: "",
  text: "",
  ask: "",
  hide: false,
  scene: currentScene(),
  view: useView.getState(),
});

export function changeLesson(change: (lesson: Lesson) => Lesson): void {
  useLesson.setState(({ lesson }) => ({ lesson: lesson && change(lesson) }));
}

export function changeStep(change: Partial<Step>): void {
  const { step } = useLesson.getState();
  changeLesson((lesson) => ({ ...lesson, steps: lesson.steps.with(step, { ...lesson.steps[step], ...change }) }));
}

export const retakeStep = () => changeStep({ scene: currentScene(), view: useView.getState() });

/** Whether the screen shows something that the step being recorded does not. */
export function useUnrecorded(): boolean {
  const step = useLesson(({ lesson, step, recording }) => (recording ? lesson?.steps[step] : undefined));
  const screen = [useScene(({ scene }) => scene), useView()];
  return step !== undefined && JSON.stringify(screen) !== JSON.stringify([step.scene, step.view]);
}

export function play(): void {
  const { step, answers } = useLesson.getState();
  useLesson.setState({ recording: false });
  enterStep(step, answers);
}

export function startRecording(): void {
  // The author sees the inspector, and will expect the students to.
  useView.setState(({ controls }) => ({ controls: [...new Set([...controls, "inspector", "diagnosis"])] }));
  useLesson.setState({
    lesson: { title: "My lesson", steps: [stepFromScreen()] },
    step: 0,
    answers: [],
    recording: true,
  });
}

/** Records what is on the screen as a new step after this one. */
export function addStep(): void {
  const { lesson, step, answers } = useLesson.getState();
  if (!lesson) return;
  const shifted = answers.map((answer) => (answer.step > step ? { ...answer, step: answer.step + 1 } : answer));
  useLesson.setState({
    lesson: { ...lesson, steps: lesson.steps.toSpliced(step + 1, 0, stepFromScreen()) },
    step: step + 1,
    answers: shifted,
  });
}

export function removeStep(): void {
  const { lesson, step, answers } = useLesson.getState();
  if (!lesson || lesson.steps.length < 2) return;
  const shifted = answers.flatMap((answer) =>
    answer.step === step ? [] : answer.step > step ? { ...answer, step: answer.step - 1 } : answer,
  );
  useLesson.setState({ lesson: { ...lesson, steps: lesson.steps.toSpliced(step, 1) }, step: Math.max(0, step - 1) });
  enterStep(Math.max(0, step - 1), shifted);
}
