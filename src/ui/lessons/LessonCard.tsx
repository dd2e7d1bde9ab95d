import { type Lesson, LONGEST_TEXT, LONGEST_TITLE, MOST_STEPS } from "../../core/io/work";
import { openWork } from "../../store/autosave";
import {
  addStep,
  changeLesson,
  changeStep,
  goToStep,
  play,
  removeStep,
  retakeStep,
  useLesson,
  useUnrecorded,
  writeAnswer,
} from "../../store/lesson";
import { edit, useScene } from "../../store/scene";
import { useSession } from "../../store/session";
import { sceneWork } from "../../store/work";
import { Button, Check } from "../controls/inputs";
import { saveWork } from "../share/files";
import { StepText } from "./StepText";

function Player({ lesson }: { lesson: Lesson }) {
  const { step, answers, revealed } = useLesson();
  const desk = useSession(({ presentation }) => presentation !== "projector");
  const { title, text, ask, hide, scene } = lesson.steps[step];
  const changed = useScene((state) => JSON.stringify(state.scene) !== JSON.stringify(scene));
  const answer = answers.find((given) => given.step === step)?.text ?? "";
  return (
    <>
      <h3>{title}</h3>
      <p className="prose">
        <StepText text={text} />
      </p>
      {ask && (
        <p className="prose ask">
          <StepText text={ask} />
        </p>
      )}
      {desk && (
        <details key={step} open={hide || answer !== "" || undefined}>
          <summary>Your answer</summary>
          <textarea
            aria-label="Your answer"
            rows={3}
            maxLength={LONGEST_TEXT}
            value={answer}
            onChange={(event) => writeAnswer(event.target.value)}
          />
          <Button run={saveWork}>Save all answers as one file</Button>
        </details>
      )}
      <div className="buttons">
        {hide && !revealed && <Button run={() => useLesson.setState({ revealed: true })}>Reveal</Button>}
        {changed && <Button run={() => edit(() => scene)}>Reset the step</Button>}
      </div>
    </>
  );
}

function Recorder({ lesson }: { lesson: Lesson }) {
  const index = useLesson(({ step }) => step);
  const step = lesson.steps[index];
  const same = !useUnrecorded();
  return (
    <>
      <input
        aria-label="Lesson title"
        maxLength={LONGEST_TITLE}
        value={lesson.title}
        onChange={({ target }) => changeLesson((before) => ({ ...before, title: target.value }))}
      />
      <input
        aria-label="Step title"
        placeholder="Step title"
        maxLength={LONGEST_TITLE}
        value={step.title}
        onChange={({ target }) => changeStep({ title: target.value })}
      />
      <textarea
        aria-label="Notes"
        placeholder="What to look at"
        rows={4}
        maxLength={LONGEST_TEXT}
        value={step.text}
        onChange={({ target }) => changeStep({ text: target.value })}
      />
      <textarea
        aria-label="Invitation"
        placeholder="A change to try, or a prediction to make"
        rows={2}
        maxLength={LONGEST_TEXT}
        value={step.ask}
        onChange={({ target }) => changeStep({ ask: target.value })}
      />
      <p className="help">{String.raw`Write mathematics as $\kappa$, and live numbers as {errors.energy}.`}</p>
      <p className="prose">
        <StepText text={step.text} />
      </p>
      <Check
        label="Hide errors and diagnosis until revealed"
        checked={step.hide}
        set={(hide) => changeStep({ hide })}
      />
      <p className={same ? "help" : "fault"}>
        {same
          ? "This step shows what is on the screen."
          : "The screen differs from this step. Retake it, or add a step."}
      </p>
      <div className="buttons">
        <Button disabled={lesson.steps.length >= MOST_STEPS} run={addStep}>
          Add step
        </Button>
        <Button className={same ? undefined : "primary"} disabled={same} run={retakeStep}>
          Retake
        </Button>
        <Button disabled={lesson.steps.length < 2} run={removeStep}>
          Delete step
        </Button>
        <Button run={() => useSession.setState({ dialog: "controls" })}>Choose controls</Button>
        <Button className={same ? "primary" : undefined} run={play}>
          {same ? "Play" : "Discard and play"}
        </Button>
      </div>
    </>
  );
}

export function LessonCard() {
  const { lesson, step, recording } = useLesson();
  const desk = useSession(({ presentation }) => presentation === "desk");
  if (!lesson) return null;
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
