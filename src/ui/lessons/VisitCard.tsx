import { classmatesOf, homeworkOf, useClass, visit } from "../../store/teaching/class";
import { atStep } from "../../store/teaching/lesson";
import { Button } from "../controls/inputs";
import { readAnswers } from "./actions";
import { StepText } from "./StepText";

/** Stands in the lesson's place while a lecturer looks at a student's scene. */
export function VisitCard() {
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
