import "./lessons.css";
import { openWork } from "../../store/saving/autosave";
import { sceneWork } from "../../store/saving/work";
import { useSession } from "../../store/session";
import { useClass } from "../../store/teaching/class";
import { goToStep, useLesson } from "../../store/teaching/lesson";
import { Button } from "../controls/inputs";
import { Player } from "./Player";
import { Recorder } from "./Recorder";
import { VisitCard } from "./VisitCard";

export function LessonCard() {
  const { lesson, step, recording } = useLesson();
  const desk = useSession(({ presentation }) => presentation === "desk");
  const visiting = useClass(({ visit }) => visit !== undefined);
  if (!lesson) return visiting ? <VisitCard /> : null;
  const last = step === lesson.steps.length - 1;
  return (
    <section className="card lesson" aria-label="Lesson">
      <div className="row">
        <h2>{recording ? "Recording" : lesson.title}</h2>
        {desk && (
          <Button className="quiet" aria-label="Close the lesson" run={() => openWork(sceneWork(), lesson.title)}>
            ×
          </Button>
        )}
      </div>
      <div className="row">
        <Button disabled={step === 0} run={() => goToStep(step - 1)}>
          Back
        </Button>
        <span role="status">
          Step {step + 1} of {lesson.steps.length}
        </span>
        <Button className={last ? undefined : "primary"} disabled={last} run={() => goToStep(step + 1)}>
          Next
        </Button>
      </div>
      {recording ? <Recorder lesson={lesson} /> : <Player lesson={lesson} />}
    </section>
  );
}
