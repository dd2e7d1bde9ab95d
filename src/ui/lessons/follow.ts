import { LESSON_TITLES } from "../../content/lessons/titles";
import type { Lesson, Work } from "../../core/io/work";
import { same } from "../../core/scene/same";
import { openWork, resumeWhere, workTitle } from "../../store/saving/autosave";
import { currentWork, sceneWork } from "../../store/saving/work";
import { dismiss, notify, openDialog, useSession } from "../../store/session";
import { type LessonWork, useLesson } from "../../store/teaching/lesson";
import { resumeRecording, startRecording } from "../../store/teaching/recording";
import { adoptAnswers, carriedAnswers } from "../../store/teaching/reworded";

/** The name of the built-in lesson that has this title. */
export const builtInId = (title?: string) =>
  (Object.keys(LESSON_TITLES) as (keyof typeof LESSON_TITLES)[]).find((id) => LESSON_TITLES[id] === title);

/** Whether a student has worked on it. An author's trials do not count, nor does playing with a built-in lesson's controls. */
export const isAnswered = ({ lesson, answers, recording }: LessonWork): boolean =>
  recording === undefined && answers.some(({ text }) => text !== "" || !builtInId(lesson?.title));

/** A notice whose button acts on the open lesson, and so goes when that lesson does. */
function offer(text: string, label: string, run: () => void): void {
  const { lesson } = useLesson.getState();
  notify(text, { label, run });
  const stop = useLesson.subscribe((state) => {
    if (state.lesson === lesson) return;
    stop();
    for (const notice of useSession.getState().notices) if (notice.text === text) dismiss(notice);
  });
}

/** The questions may have changed their meaning, so the student decides whether the old answers still apply. */
function offerEarlierAnswers(lesson: Lesson, answered: Work[]): void {
  const earlier = answered.find((work) => work.lesson?.title === lesson.title || carriedAnswers(work, lesson).length);
  if (!earlier) return;
  const carried = carriedAnswers(earlier, lesson);
  const kept = `${whose(earlier)} to an earlier version of this lesson are kept under File → Recent work.`;
  if (carried.length) offer(kept, "Copy them here", () => adoptAnswers(carried, earlier.student));
  else offer(kept, "Recent work", () => openDialog("recent"));
}

const whose = ({ student }: LessonWork) => (student ? `The answers of ${student}` : "Your answers");

/** Opens a link or a file. If that is a blank lesson which was answered in this browser, the answers come back. */
export async function followWork(work: Work, title: string): Promise<void> {
  const { lesson } = work;
  // A class or a course page sees the lesson as it was written.
  const atDesk = useSession.getState().presentation === "desk";
  if (!lesson || work.answers.length || work.recording || !atDesk) return openWork(work, title);
  const answered: Work[] = [];
  const resumed = await resumeWhere((earlier) => {
    if (!isAnswered(earlier)) return false;
    answered.push(earlier);
    return same(earlier.lesson, lesson);
  });
  if (resumed)
    return offer(`${whose(useLesson.getState())} are here as they were left.`, "Start afresh", () =>
      openWork(work, title),
    );
  openWork(work, title);
  offerEarlierAnswers(lesson, answered);
}

export function recordLesson(): void {
  openWork(sceneWork(), "My lesson");
  startRecording();
}

/** A student's answers keep their own autosave, so that the lesson's link still finds them. */
export function editLesson(): void {
  const work = currentWork();
  if (isAnswered(work)) openWork(work, workTitle());
  resumeRecording();
}

export const readAnswers = () => openDialog("answers");
