import { useEffect, useState } from "react";
import { encode } from "uqr";
import { packWork } from "../../core/io/link";
import { workTitle } from "../../store/autosave";
import { useLesson, useUnrecorded } from "../../store/lesson";
import { lessonWork, sceneWork } from "../../store/work";
import { Button, Segments } from "../controls/inputs";
import { Modal } from "../Modal";
import { download, fileName } from "./files";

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

export function ShareDialog() {
  const { lesson } = useLesson();
  const unrecorded = useUnrecorded();
  const [subject, setSubject] = useState(lesson ? "lesson" : "screen");
  const [packed, setPacked] = useState<string | Error>();
  const [copied, setCopied] = useState("");
  const workOf = subject === "lesson" ? lessonWork : sceneWork;
  const address = (query: string) => `${location.origin}${location.pathname}${query}#${packed}`;
  const link = typeof packed === "string" && address("").length <= LONGEST_LINK ? address("") : undefined;
  const copy = async (text: string, what: string) => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(`The ${what} is copied.`);
    } catch {
      setCopied("The browser did not allow copying. Select the link and copy it yourself.");
    }
  };
  useEffect(() => void packWork(workOf()).then(setPacked, setPacked), [workOf]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: each new link is copied once.
  useEffect(() => void (link && copy(link, "link")), [link]);

  return (
    <Modal
      title="Share"
      note="The link holds the scene, the selection, the panels and the camera. Nothing is uploaded."
    >
      {lesson && (
        <Segments
          label="What to share"
          value={subject}
          choices={{ screen: "This screen", lesson: "The whole lesson" }}
          commit={setSubject}
        />
      )}
      {unrecorded && subject === "lesson" && (
        <p className="fault">Your last change is not in the lesson. Close this and press Retake to include it.</p>
      )}
      {link && (
        <>
          <input aria-label="Link" readOnly value={link} onFocus={(event) => event.target.select()} />
          <p role="status">{copied}</p>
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
            : packed.message}
        </p>
      )}
      <div className="buttons">
        {link && <Button run={() => copy(link, "link")}>Copy link</Button>}
        {link && (
          <Button
            run={() =>
              copy(
                `<iframe src="${address("?embed")}" title="Mesoscope" width="100%" height="560" allowfullscreen></iframe>`,
                "embed code",
              )
            }
          >
            Copy embed code
          </Button>
        )}
        <Button
          className={link ? undefined : "primary"}
          run={() => download(fileName(workTitle(), "mesoscope.json"), JSON.stringify(workOf()))}
        >
          Save as a file
        </Button>
      </div>
    </Modal>
  );
}
