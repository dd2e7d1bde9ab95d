import { LESSON_TITLES } from "../../content/lessons/titles";
import type { Work } from "../../core/io/work";
import { openWork } from "../../store/autosave";
import type { LessonWork } from "../../store/lesson";

/** The name of the built-in lesson that has this title. */
export const builtInId = (title?: string) =>
  (Object.keys(LESSON_TITLES) as (keyof typeof LESSON_TITLES)[]).find((id) => LESSON_TITLES[id] === title);

/** Whether a student has worked on it. An author's trials do not count, nor does playing with a built-in lesson's controls. */
export const isAnswered = ({ lesson, answers, recording }: LessonWork): boolean =>
  recording === undefined && answers.some(({ text }) => text !== "" || !builtInId(lesson?.title));

export const followWork = async (work: Work, title: string) => openWork(work, title);
