import { LESSON_TITLES } from "../../content/lessons/titles";
import type { Work } from "../../core/io/work";
import { same } from "../../core/scene/same";
import { openWork, resumeWhere } from "../../store/autosave";
import { type LessonWork, useLesson } from "../../store/lesson";
import { notify, useSession } from "../../store/session";

/** The name of the built-in lesson that has this title. */
export const builtInId = (title?: string) =>
  (Object.keys(LESSON_TITLES) as (keyof typeof LESSON_TITLES)[]).find((id) => LESSON_TITLES[id] === title);

/** Whether a student has worked on it. An author's trials do not count, nor does playing with a built-in lesson's controls. */
export const isAnswered = ({ lesson, answers, recording }: LessonWork): boolean =>
  recording === undefined && answers.some(({ text }) => text !== "" || !builtInId(lesson?.title));

/** Opens a link or a file. If that is a blank lesson which was answered in this browser, the answers come back. */
export async function followWork(work: Work, title: string): Promise<void> {
  const blank = work.lesson && !work.answers.length && !work.recording;
  // A class or a course page sees the lesson as it was written.
  const answered = (earlier: Work) => isAnswered(earlier) && same(earlier.lesson, work.lesson);
  const atDesk = useSession.getState().presentation === "desk";
  if (!(blank && atDesk && (await resumeWhere(answered)))) return void openWork(work, title);
  const { student } = useLesson.getState();
  notify(`${student ? `The answers of ${student}` : "Your answers"} are here as they were left.`, {
    label: "Start afresh",
    run: () => openWork(work, title),
  });
}
