import { openWork } from "../../store/autosave";
import { resumeRecording, startRecording } from "../../store/recording";
import { useSession } from "../../store/session";
import { sceneWork } from "../../store/work";

export function recordLesson(): void {
  openWork(sceneWork(), "My lesson");
  startRecording();
}

export const editLesson = resumeRecording;

export const readAnswers = () => useSession.setState({ dialog: "answers" });
