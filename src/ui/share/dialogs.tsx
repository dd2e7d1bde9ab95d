import { type ComponentType, lazy, useState } from "react";
import { parseJson } from "../../core/io/json";
import { checkDocumentSize } from "../../core/io/text";
import type { Scene } from "../../core/study/scene/load";
import { currentScene, edit, useScene } from "../../store/editing/scene";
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

const jsonOf = (scene: Scene): string =>
  JSON.stringify(scene, null, 2).replace(
    /\[\s+([^[\]{}]*?)\s+\]/g,
    (_, items) => `[${items.replace(/,\n\s*/g, ", ")}]`,
  );

/** What was typed and not applied, so that Escape or a stray click loses nothing. */
const drafts = new WeakMap<Scene, string>();

function JsonDialog() {
  const [scene] = useState(currentScene);
  const [text, setText] = useState(() => drafts.get(scene) ?? jsonOf(scene));
  const [fault, setFault] = useState("");
  const apply = () => {
    const refusal = edit(() => {
      checkDocumentSize(text.length);
      return parseJson(text);
    });
    if (refusal) return setFault(refusal.message);
    drafts.delete(scene);
    closeDialog();
  };
  const type = (typed: string) => {
    drafts.set(scene, typed);
    setText(typed);
  };
  const discard = () => {
    drafts.delete(scene);
    setText(jsonOf(scene));
    setFault("");
  };
  return (
    <Modal title="The scene as JSON" note="Everything that decides the result. The command line reads the same text.">
      <textarea
        className="code"
        aria-label="Scene"
        rows={20}
        spellCheck={false}
        value={text}
        onChange={(event) => type(event.target.value)}
      />
      {fault && <Fault text={fault} />}
      <div className="buttons">
        <Button className="primary" run={apply}>
          Apply
        </Button>
        {drafts.has(scene) && <Button run={discard}>Discard what was typed</Button>}
      </div>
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
