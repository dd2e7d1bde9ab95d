import { useState } from "react";
import { type Lesson, LONGEST_TEXT, LONGEST_TITLE } from "../../core/io/work";
import { same } from "../../core/scene/same";
import { edit, useScene } from "../../store/editing/scene";
import { useSession } from "../../store/session";
import { atStep, useLesson, writeAnswer } from "../../store/teaching/lesson";
import { resumeRecording } from "../../store/teaching/recording";
import { Button } from "../controls/inputs";
import { saveWork } from "../share/files";
import { StepText } from "./StepText";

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

export function Player({ lesson }: { lesson: Lesson }) {
  const { step, revealed, recording } = useLesson();
  const presentation = useSession((session) => session.presentation);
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
