import { type ComponentType, lazy, useState } from "react";
import { parseJson } from "../../core/io/json";
import { checkDocumentSize } from "../../core/io/text";
import { currentScene, edit, useScene } from "../../store/scene";
import type { Session } from "../../store/session";
import { useView } from "../../store/view";
import { catalogueOf } from "../controls/catalogue";
import { Button, Check, Fault } from "../controls/inputs";
import { ImportDialog } from "../import/ImportDialog";
import { ClassDialog } from "../lessons/ClassDialog";
import { closeDialog, Modal } from "../Modal";
import { RecentDialog } from "../RecentDialog";
import { DataExportDialog } from "./DataExportDialog";
import { ExportDialog } from "./ExportDialog";
import { ShareDialog } from "./ShareDialog";
import { VideoDialog } from "./VideoDialog";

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
  gallery: lazy(async () => ({ default: (await import("../gallery/Gallery")).Gallery })),
  answers: ClassDialog,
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
