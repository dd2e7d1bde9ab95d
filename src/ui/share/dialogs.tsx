import { type ComponentType, useState } from "react";
import { parseJson } from "../../core/io/json";
import { checkDocumentSize } from "../../core/io/text";
import { openWork, workTitle } from "../../store/autosave";
import { currentScene, edit, useScene } from "../../store/scene";
import type { Session } from "../../store/session";
import { discard, shelf, workOf } from "../../store/shelf";
import { useView } from "../../store/view";
import { catalogueOf } from "../controls/catalogue";
import { Button, Check, Fault, Labelled, Segments, Select } from "../controls/inputs";
import { ImportDialog } from "../import/ImportDialog";
import { closeDialog, Modal } from "../Modal";
import { DataExportDialog } from "./DataExportDialog";
import { figureFile, WIDTHS } from "./figure-export";
import { attempt, download, fileName } from "./files";
import { ShareDialog } from "./ShareDialog";
import { VideoDialog } from "./VideoDialog";

function ExportDialog() {
  const [panels] = useState(() => [...document.querySelectorAll<HTMLElement>(".panel")]);
  const [chosen, setChosen] = useState("all");
  const [format, setFormat] = useState<"png" | "svg">("png");
  const [width, setWidth] = useState("2000");
  const [fault, setFault] = useState("");
  const index = Number(chosen.slice(1));
  const save = async () => {
    try {
      download(
        fileName(chosen === "all" ? workTitle() : (panels[index].dataset.title ?? ""), format),
        await figureFile(
          chosen === "all" ? panels : [panels[index]],
          chosen === "all" ? document.querySelector(".line-cut .chart") : null,
          format,
          Number(width),
        ),
      );
      closeDialog();
    } catch (error) {
      setFault((error as Error).message);
    }
  };
  if (!panels.length)
    return (
      <Modal title="Export a figure" note="There are no panels here. A chart has a Save menu of its own.">
        {null}
      </Modal>
    );
  return (
    <Modal
      title="Export a figure"
      note="On white, with its colour bar and labels. It carries its scene, so dropping it on Mesoscope reopens it."
    >
      <Labelled label="Panels">
        <Select
          label="What to export"
          value={chosen}
          choices={{
            all: "The whole layout",
            ...Object.fromEntries(panels.map((panel, k) => [`p${k}`, panel.dataset.title])),
          }}
          commit={setChosen}
        />
      </Labelled>
      <Labelled label="Format">
        <Segments label="Format" value={format} choices={{ png: "PNG", svg: "SVG" }} commit={setFormat} />
      </Labelled>
      <Labelled label="Width" help="In pixels.">
        <input
          aria-label="Width"
          type="number"
          min={WIDTHS[0]}
          max={WIDTHS[1]}
          value={width}
          onChange={(event) => setWidth(event.target.value)}
        />
      </Labelled>
      {fault && <Fault text={fault} />}
      <Button className="primary" run={save}>
        Export
      </Button>
    </Modal>
  );
}

function JsonDialog() {
  const [text, setText] = useState(() =>
    JSON.stringify(currentScene(), null, 2).replace(
      /\[\s+([^[\]{}]*?)\s+\]/g,
      (_, items) => `[${items.replace(/,\n\s*/g, ", ")}]`,
    ),
  );
  const [fault, setFault] = useState("");
  const apply = () => {
    const refusal = edit(() => {
      checkDocumentSize(text.length);
      return parseJson(text);
    });
    if (refusal) setFault(refusal.message);
    else closeDialog();
  };
  return (
    <Modal title="The scene as JSON" note="Everything that decides the result. The command line reads the same text.">
      <textarea
        className="code"
        aria-label="Scene"
        rows={20}
        spellCheck={false}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      {fault && <Fault text={fault} />}
      <Button className="primary" run={apply}>
        Apply
      </Button>
    </Modal>
  );
}

function RecentDialog() {
  const [stored, setStored] = useState(shelf);
  const [doomed, setDoomed] = useState("");
  return (
    <Modal title="Recent work" note="Whatever you change is autosaved in this browser, and stays until you delete it.">
      {!stored.length && <p>Nothing has been autosaved yet.</p>}
      {stored.map((entry) => (
        <div className="row" key={entry.id}>
          <Button
            className="quiet"
            run={() => {
              closeDialog();
              void attempt(() => openWork(workOf(entry), entry.title));
            }}
          >
            {entry.title}, {new Date(entry.saved).toLocaleString([], { dateStyle: "medium", timeStyle: "medium" })}
          </Button>
          <Button
            run={() => {
              if (doomed === entry.id) discard(entry.id);
              setDoomed(entry.id);
              setStored(shelf());
            }}
          >
            {doomed === entry.id ? "Delete for good" : "Delete"}
          </Button>
        </div>
      ))}
    </Modal>
  );
}

function ControlsDialog() {
  const chosen = useView((view) => view.controls);
  const entries = [
    { id: "tools", label: "Drawing tools" },
    { id: "inspector", label: "Inspector" },
    { id: "diagnosis", label: "Diagnosis" },
    ...catalogueOf(useScene(({ scene }) => scene)),
  ];
  return (
    <Modal
      title="Choose controls"
      note="Only these show on the projector, in an embedded page, and beside a lesson's step."
    >
      <div className="columns">
        {entries.map(({ id, label }) => (
          <Check
            key={id}
            label={label}
            checked={chosen.includes(id)}
            set={(on) => useView.setState({ controls: on ? [...chosen, id] : chosen.filter((other) => other !== id) })}
          />
        ))}
      </div>
    </Modal>
  );
}

const DIALOGS: Record<NonNullable<Session["dialog"]>, ComponentType> = {
  share: ShareDialog,
  export: ExportDialog,
  "export-data": DataExportDialog,
  video: VideoDialog,
  import: ImportDialog,
  json: JsonDialog,
  recent: RecentDialog,
  controls: ControlsDialog,
};

export function Dialogs({ name }: { name: keyof typeof DIALOGS }) {
  const Shown = DIALOGS[name];
  return <Shown />;
}
