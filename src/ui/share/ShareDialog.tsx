import { useEffect, useState } from "react";
import { encode } from "uqr";
import { type Companion, hasData } from "../../core/io/companion";
import { packWork } from "../../core/io/link";
import { loadWork, WORK_FORMAT, type Work } from "../../core/io/work";
import { same } from "../../core/scene/same";
import { workTitle } from "../../store/saving/autosave";
import { currentWork, lessonWork, sceneWork } from "../../store/saving/work";
import { useSession } from "../../store/session";
import { lessonState } from "../../store/teaching/lesson";
import { unrecordedSteps } from "../../store/teaching/recording";
import { Button, Segments } from "../controls/inputs";
import { builtInId, isAnswered } from "../lessons/follow";
import { Modal } from "../Modal";
import { downloadCompanion, packApart } from "./companions";
import { answersTitle, attempt, downloadWork } from "./files";

/** Chat programs, mail and course pages cut longer addresses. */
const LONGEST_LINK = 8000;
/** A denser code cannot be scanned from the back of a room. */
const LONGEST_CODE = 1500;

function QrCode({ text }: { text: string }) {
  const { size, data } = encode(text, { ecc: "L", border: 3 });
  const path = data.flatMap((row, y) => row.flatMap((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : []))).join("");
  return (
    <svg
      className="qr"
      viewBox={`0 0 ${size} ${size}`}
      shapeRendering="crispEdges"
      role="img"
      aria-label="The link as a QR code"
    >
      <rect width={size} height={size} fill="#fff" />
      <path d={path} />
    </svg>
  );
}

/** A built-in lesson that nobody has edited goes by its name. */
async function lessonFragment(work: Work): Promise<string> {
  const id = builtInId(work.lesson?.title);
  const builtIn = id && (await import("../../content/lessons")).LESSONS[id];
  const unedited = builtIn && same(work.lesson, loadWork({ mesoscope: WORK_FORMAT, lesson: builtIn }).lesson);
  return unedited ? `lesson=${id}` : packWork(work);
}

const SUBJECTS = {
  screen: {
    work: sceneWork,
    fragment: packWork,
    title: workTitle,
    note: "The link holds the scene, the selection, the panels and the camera.",
  },
  lesson: {
    work: lessonWork,
    fragment: lessonFragment,
    title: workTitle,
    note: "The link opens the lesson at its first step, with no answers.",
  },
  answers: {
    work: () => ({ ...currentWork(), recording: undefined, drafts: undefined }),
    fragment: packWork,
    title: answersTitle,
    note: "The link holds the lesson with your name, your answers and your scenes.",
  },
};

function usualSubject(): keyof typeof SUBJECTS {
  const state = lessonState();
  if (!state.lesson) return "screen";
  return isAnswered(state) && useSession.getState().presentation === "desk" ? "answers" : "lesson";
}

export function ShareDialog() {
  const [{ lesson, answers, recording }] = useState(lessonState);
  const [unrecorded] = useState(unrecordedSteps);
  const [subject, setSubject] = useState(usualSubject);
  const [made, setMade] = useState<Partial<Record<typeof subject, string | Error>>>({});
  const [copied, setCopied] = useState("");
  const { work, fragment, title, note } = SUBJECTS[subject];
  const [apart, setApart] = useState<Partial<Record<typeof subject, { fragment: string; companion: Companion }>>>({});
  const { companion, fragment: packed = made[subject] } = apart[subject] ?? {};
  const linkApart = async () => {
    const found = await packApart(work());
    if (address("", found.fragment).length <= LONGEST_LINK) downloadCompanion(found.companion);
    setApart({ ...apart, [subject]: found });
  };
  const address = (query: string, hash = packed) => `${location.origin}${location.pathname}${query}#${hash}`;
  const link = typeof packed === "string" && address("").length <= LONGEST_LINK ? address("") : undefined;
  const copy = async (text: string, what: string) => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(`The ${what} is copied.`);
    } catch {
      setCopied("The browser did not allow copying. Select the link and copy it yourself.");
    }
  };
  useEffect(() => {
    const keep = (result: string | Error) => setMade((before) => ({ ...before, [subject]: result }));
    fragment(work()).then(keep, keep);
  }, [subject, fragment, work]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: each new link is copied once.
  useEffect(() => void (link && copy(link, "link")), [link]);

  return (
    <Modal title="Share" note={`${note} Nothing is uploaded.`}>
      {lesson && (
        <Segments
          label="What to share"
          value={subject}
          choices={{
            screen: "This screen",
            lesson: "The whole lesson",
            ...(answers.length > 0 && !recording && { answers: "With my answers" }),
          }}
          commit={setSubject}
        />
      )}
      {unrecorded.length > 0 && subject === "lesson" && (
        <p className="fault">
          Your changes to {unrecorded.length > 1 ? "steps" : "step"} {unrecorded.join(", ")} are not in the lesson.
          Press Retake there to include them.
        </p>
      )}
      {link && (
        <>
          <input aria-label="Link" readOnly value={link} onFocus={(event) => event.target.select()} />
          <p role="status">{copied}</p>
          {companion && (
            <p role="alert">
              The link leaves out the imported data, which are saved as {companion.name}. Send that file too. Whoever
              opens the link is asked for it.
            </p>
          )}
          {link.length <= LONGEST_CODE ? (
            <QrCode text={link} />
          ) : (
            <p className="help">The link is too long for a QR code.</p>
          )}
        </>
      )}
      {packed && !link && (
        <p role="alert">
          {typeof packed === "string"
            ? `The link would have ${address("").length.toLocaleString("en")} characters, which is too long to be practical. Send the file instead.`
            : `${packed.message} Send the file instead.`}
        </p>
      )}
      <div className="buttons">
        {link && <Button run={() => copy(link, "link")}>Copy link</Button>}
        {link && !companion && subject !== "answers" && (
          <Button
            run={() =>
              copy(
                `<iframe src="${address("?embed")}" title="Mesoscope" width="100%" height="620" allowfullscreen></iframe>`,
                "embed code",
              )
            }
          >
            Copy embed code
          </Button>
        )}
        <Button className={link ? undefined : "primary"} run={() => downloadWork(work(), title())}>
          Save as a file
        </Button>
        {packed && !link && !companion && hasData(work()) && (
          <Button run={() => attempt(linkApart)}>Make a link, with the data in a file</Button>
        )}
        {link && companion && <Button run={() => downloadCompanion(companion)}>Save the data again</Button>}
      </div>
    </Modal>
  );
}
