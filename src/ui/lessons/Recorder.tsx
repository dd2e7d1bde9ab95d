import { type Lesson, LONGEST_TEXT, LONGEST_TITLE, MOST_STEPS } from "../../core/io/work";
import { useSession } from "../../store/session";
import { useLesson } from "../../store/teaching/lesson";
import {
  addStep,
  changeLesson,
  changeStep,
  play,
  removeStep,
  retakeStep,
  revertStep,
  undoRevision,
  useUnrecorded,
} from "../../store/teaching/recording";
import { Button, Check } from "../controls/inputs";
import { StepText } from "./StepText";

export function Recorder({ lesson }: { lesson: Lesson }) {
  const { step: index, revisions } = useLesson();
  const revision = revisions.at(-1);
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
        rows={3}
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
      <details>
        <summary>Preview, formulas and live numbers</summary>
        <p className="help">{String.raw`Write mathematics as $\kappa$, and live numbers as {errors.energy}.`}</p>
        <p className="prose">
          <StepText text={`${step.text}\n${step.ask}`} />
        </p>
      </details>
      <Check
        label="Hide errors and diagnosis until revealed"
        checked={step.hide}
        set={(hide) => changeStep({ hide })}
      />
      <p className={same ? "help" : "fault"}>
        {same
          ? "This step shows what is on the screen."
          : "The screen differs from this step. Retake it, or add a step. Until then it waits here as a draft."}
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
          Play
        </Button>
        {!same && <Button run={revertStep}>Reset the step</Button>}
        {revision && <Button run={undoRevision}>Undo the {revision.kind}</Button>}
      </div>
    </>
  );
}
