import type { Sheet } from "../../core/io/answer-files";
import { csvLines } from "../../core/io/csv";
import { same } from "../../core/scene/same";
import { counted } from "../../core/scene/wording";
import { classmatesOf, clearClass, homeworkOf, useClass, visit } from "../../store/teaching/class";
import { atStep } from "../../store/teaching/lesson";
import { Button, Select } from "../controls/inputs";
import { closeDialog, Modal } from "../Modal";
import { chooseFile, downloadCsv } from "../share/files";
import { StepText } from "./StepText";

const textOf = ({ answers }: Sheet, step: number) => atStep(answers, step)?.text.trim() ?? "";

function saveTable(sheets: Sheet[]): void {
  const { title, steps } = sheets[0].lesson;
  const heads = ["Student", "File", ...steps.map((step, k) => `${k + 1}. ${step.ask || step.title}`)];
  const rows = sheets.map((sheet) => [sheet.name, sheet.path, ...steps.map((_, k) => textOf(sheet, k))]);
  downloadCsv(`${title} answers`, csvLines([heads, ...rows]));
}

function Answer({ sheet, step, namesake }: { sheet: Sheet; step: number; namesake: boolean }) {
  const scene = atStep(sheet.answers, step)?.scene;
  const changed = scene && !same(scene, sheet.lesson.steps[step].scene);
  const open = () => {
    closeDialog();
    visit(sheet, step);
  };
  return (
    <li>
      <strong title={sheet.path}>
        {sheet.name} {namesake && <span className="help">{sheet.path}</span>}
      </strong>
      <p className="written">{textOf(sheet, step) || <span className="faded">Nothing written</span>}</p>
      <div>
        <Button aria-label={`Open the scene of ${sheet.name}`} run={open}>
          Open the scene
        </Button>
        <p className="help">{changed ? "Changed" : "As given"}</p>
      </div>
    </li>
  );
}

function Questions({ sheets }: { sheets: Sheet[] }) {
  const { steps } = sheets[0].lesson;
  const written = steps.map((_, k) => sheets.filter((sheet) => textOf(sheet, k)).length);
  const chosen = useClass(({ question }) => question) ?? Math.max(0, written.findIndex(Boolean));
  const step = Math.min(chosen, steps.length - 1);
  const go = (question: number) => useClass.setState({ question });
  const label = (k: number) => `${k + 1}. ${steps[k].title || "Step"} (${written[k]} of ${sheets.length} answered)`;
  const names = sheets.map(({ name }) => name);
  return (
    <>
      <div className="buttons">
        <Select
          label="Question"
          value={String(step)}
          choices={Object.fromEntries(steps.map((_, k) => [k, label(k)]))}
          commit={(k) => go(Number(k))}
        />
        <Button disabled={step === 0} run={() => go(step - 1)}>
          Previous question
        </Button>
        <Button disabled={step === steps.length - 1} run={() => go(step + 1)}>
          Next question
        </Button>
      </div>
      <p className="prose ask">
        <StepText text={steps[step].ask || steps[step].text} live={false} />
      </p>
      <ul key={step} aria-label="Answers">
        {sheets.map((sheet, k) => (
          <Answer
            // biome-ignore lint/suspicious/noArrayIndexKey: two students' files may have one name, and a row has no state.
            key={k}
            sheet={sheet}
            step={step}
            namesake={names[k - 1] === sheet.name || names[k + 1] === sheet.name}
          />
        ))}
      </ul>
    </>
  );
}

export function ClassDialog() {
  const { sheets, skipped, homework = "" } = useClass();
  const homeworks = new Map(sheets.map(({ lesson }) => [homeworkOf(lesson), lesson.title]));
  const shown = classmatesOf(sheets, homework);
  const titleOf = (key: string) => {
    const versions = [...homeworks.keys()].filter((other) => homeworks.get(other) === homeworks.get(key));
    const version = versions.length > 1 ? `, wording ${versions.indexOf(key) + 1} of ${versions.length}` : "";
    return `${homeworks.get(key)}${version}: ${counted(classmatesOf(sheets, key).length, "student")}`;
  };
  return (
    <Modal
      title="A class's answers"
      note="Drop the students' files here, all at once or as a ZIP archive. Nothing is uploaded, and your own work stays as it is."
    >
      <div className="class">
        <div className="buttons">
          {homeworks.size === 1 && <h3>{titleOf(homework)}</h3>}
          {homeworks.size > 1 && (
            <Select
              label="Homework"
              value={homework}
              choices={Object.fromEntries([...homeworks.keys()].map((key) => [key, titleOf(key)]))}
              commit={(key) => useClass.setState({ homework: key, question: undefined })}
            />
          )}
          <Button run={chooseFile}>Add files…</Button>
          {shown.length > 0 && <Button run={() => saveTable(shown)}>Save as CSV</Button>}
          {shown.length > 0 && <Button run={clearClass}>Clear the list</Button>}
        </div>
        {homeworks.size > 1 && (
          <p className="message" role="status">
            This shows {shown.length} of the {sheets.length} files. To read the others, choose their homework or wording
            above.
          </p>
        )}
        {skipped.length > 0 && (
          <details className="skipped" open={skipped.length < 4}>
            <summary className="fault">{counted(skipped.length, "file")} could not be read</summary>
            {skipped.map(({ path, reason }) => (
              <p key={path}>
                <strong>{path}</strong>: {reason}
              </p>
            ))}
          </details>
        )}
        {shown.length > 0 && <Questions sheets={shown} />}
      </div>
    </Modal>
  );
}
