import { WORK_FORMAT, type Work } from "../../core/io/work";
import { currentScene } from "../editing/scene";
import { lessonState, NO_LESSON, restoreLesson } from "../teaching/lesson";
import { useView } from "../view";
import { type Aside, showScene } from "./showing";

export function currentWork(): Work {
  return {
    mesoscope: WORK_FORMAT,
    scene: currentScene(),
    view: useView.getState(),
    ...lessonState(),
  };
}

/** Replaces everything on the screen. `autosave.ts` sees to it that what was there is kept. */
export function showWork({ scene, view, ...lesson }: Work, aside?: Aside): void {
  restoreLesson(lesson);
  showScene(scene, view, aside);
}

/** What is on the screen, without any lesson around it. */
export const sceneWork = (): Work => ({ ...currentWork(), ...NO_LESSON });

/** The lesson as a student should get it: at its first step, with no answers. */
export function lessonWork(): Work {
  const work = currentWork();
  const [{ scene, view }] = work.lesson?.steps ?? [work];
  return { ...work, ...NO_LESSON, lesson: work.lesson, scene, view };
}
