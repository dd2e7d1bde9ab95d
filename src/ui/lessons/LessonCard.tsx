import { sceneWork } from "../../store/saving/work";
import { openDialog, useAtDesk, usePresentation } from "../../store/session";
import { Cross } from "../controls/inputs";
import "./lessons.css";
import { useState } from "react";
import { type Lesson, LONGEST_TEXT, LONGEST_TITLE, MOST_STEPS } from "../../core/io/work";
import { same } from "../../core/scene/same";
import { edit, useScene } from "../../store/editing/scene";
import { openWork } from "../../store/saving/autosave";
import { classmatesOf, homeworkOf, useClass, visit } from "../../store/teaching/class";
import { atStep, goToStep, useLesson, writeAnswer } from "../../store/teaching/lesson";
import {
  addStep,
  changeLesson,
  changeStep,
  play,
  removeStep,
  resumeRecording,
  retakeStep,
  revertStep,
  undoRevision,
  useUnrecorded,
} from "../../store/teaching/recording";
import { Button, Check } from "../controls/inputs";
import { saveWork } from "../share/files";
import { readAnswers } from "./follow";
import { StepText } from "./StepText";

/** Stands in the lesson's place while a lecturer looks at a student's scene. */
function VisitCard() {
  const { sheets, visit: current } = useClass();
  if (!current) return null;
  const { sheet, step, leave } = current;
  const classmates = classmatesOf(sheets, homeworkOf(sheet.lesson));
  const place = classmates.indexOf(sheet);
  const neighbour = (label: string, other?: typeof sheet) => (
    <Button disabled={!other} run={() => other && visit(other, step)}>
      {label}
    </Button>
  );
  return (
    <section className="card lesson" aria-label="Student's scene">
      <h2>
        {sheet.lesson.title}, step {step + 1}
      </h2>
      <h3>{sheet.name}</h3>
      <p className="prose ask">
        <StepText text={sheet.lesson.steps[step].ask || sheet.lesson.steps[step].title} />
      </p>
      <p className="written">{atStep(sheet.answers, step)?.text || <span className="faded">Nothing written</span>}</p>
      <div className="buttons">
        {neighbour("Previous student", classmates[place - 1])}
        {neighbour("Next student", classmates[place + 1])}
        <Button run={readAnswers}>All answers</Button>
        <Button className="primary" run={leave}>
          Back to my work
        </Button>
      </div>
    </section>
  );
}

function AnswerBox({ asked }: { asked: boolean }) {
  const { step, answers, student = "" } = useLesson();
  const answer = atStep(answers, step)?.text ?? "";
  // An answer opens the box, but erasing it must not close it again.
  const [open, setOpen] = useState(false);
  if (!open && (asked || answer !== "")) setOpen(true);
  return (
    <details open={open} className="answer">
      <summary>Your answer</summary>
      <textarea
        aria-label="Your answer"
        rows={3}
        maxLength={LONGEST_TEXT}
        value={answer}
        onChange={({ target }) => writeAnswer(target.value)}
      />
      <div className="buttons">
        <input
          aria-label="Your name"
          placeholder="Your name"
          autoComplete="name"
          maxLength={LONGEST_TITLE}
          value={student}
          onChange={({ target }) => useLesson.setState({ student: target.value || undefined })}
        />
        <Button run={saveWork}>Save all answers as one file</Button>
      </div>
    </details>
  );
}

/** An embedded page saves nothing, so answers are written in a tab of their own. */
const AnswerElsewhere = () => (
  <a href={location.pathname + location.hash} target="_blank" rel="noopener">
    Open in a new tab to answer
  </a>
);

function Player({ lesson }: { lesson: Lesson }) {
  const { step, revealed, recording } = useLesson();
  const presentation = usePresentation();
  const { title, text, ask, hide, scene } = lesson.steps[step];
  const changed = useScene((state) => !same(state.scene, scene));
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
      {presentation === "desk" && <AnswerBox key={step} asked={hide} />}
      <div className="buttons">
        {hide && !revealed && <Button run={() => useLesson.setState({ revealed: true })}>Reveal</Button>}
        {changed && <Button run={() => edit(() => scene)}>Reset the step</Button>}
        {presentation === "desk" && recording === false && <Button run={resumeRecording}>Back to recording</Button>}
        {presentation === "embed" && (hide || ask) && <AnswerElsewhere />}
      </div>
    </>
  );
}

function Recorder({ lesson }: { lesson: Lesson }) {
  const { step: index, revisions } = useLesson();
  const revision = revisions.at(-1);
  const step = lesson.steps[index];
  const same = !useUnrecorded();
  const field = (key: "title" | "text" | "ask", maxLength: number) => ({
    maxLength,
    value: step[key],
    onChange: ({ target }: { target: { value: string } }) => changeStep({ [key]: target.value }),
  });
  return (
    <>
      <input
        aria-label="Lesson title"
        maxLength={LONGEST_TITLE}
        value={lesson.title}
        onChange={({ target }) => changeLesson((before) => ({ ...before, title: target.value }))}
      />
      <input aria-label="Step title" placeholder="Step title" {...field("title", LONGEST_TITLE)} />
      <textarea aria-label="Notes" placeholder="What to look at" rows={3} {...field("text", LONGEST_TEXT)} />
      <textarea
        aria-label="Invitation"
        placeholder="A change to try, or a prediction to make"
        rows={2}
        {...field("ask", LONGEST_TEXT)}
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
        <Button run={() => openDialog("controls")}>Choose controls</Button>
        <Button className={same ? "primary" : undefined} run={play}>
          Play
        </Button>
        {!same && <Button run={revertStep}>Reset the step</Button>}
        {revision && <Button run={undoRevision}>Undo the {revision.kind}</Button>}
      </div>
    </>
  );
}

export default function LessonCard() {
  const { lesson, step, recording } = useLesson();
  const desk = useAtDesk();
  const visiting = useClass(({ visit }) => visit !== undefined);
  if (!lesson) return visiting ? <VisitCard /> : null;
  const last = step === lesson.steps.length - 1;
  return (
    <section className="card lesson" aria-label="Lesson">
      <div className="row">
        <h2>{recording ? "Recording" : lesson.title}</h2>
        {desk && <Cross label="Close the lesson" run={() => openWork(sceneWork(), lesson.title)} />}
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
