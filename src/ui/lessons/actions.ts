import { openWork, workTitle } from "../../store/saving/autosave";
import { currentWork, sceneWork } from "../../store/saving/work";
import { useSession } from "../../store/session";
import { resumeRecording, startRecording } from "../../store/teaching/recording";
import { isAnswered } from "./follow";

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

export const readAnswers = () => useSession.setState({ dialog: "answers" });
