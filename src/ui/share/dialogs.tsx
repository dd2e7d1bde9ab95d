import { type ComponentType, lazy, useEffect, useState } from "react";
import { storable, withData } from "../../core/io/companion";
import { parseJson } from "../../core/io/json";
import { checkDocumentSize } from "../../core/io/text";
import type { Scene } from "../../core/study/scene/load";
import { currentScene, edit, useCurrentScene } from "../../store/editing/scene";
import { toggled } from "../../store/helpers";
import { openAutosave, useSaved } from "../../store/saving/autosave";
import { type Autosave, autosaves, discard } from "../../store/saving/autosave-store";
import type { Session } from "../../store/session";
import { useView } from "../../store/view";
import { catalogueOf } from "../controls/catalogue";
import { Button, Check, Fault } from "../controls/inputs";
import { ImportDialog } from "../import/ImportDialog";
import { ClassDialog } from "../lessons/ClassDialog";
import { closeDialog, Modal } from "../Modal";
import { DataExportDialog, ExportDialog } from "./ExportDialog";
import { attempt, saveWork } from "./files";
import { ShareDialog } from "./ShareDialog";
import { VideoDialog } from "./VideoDialog";

const CLEARED = {
  asked: "It has promised to keep them until you delete them or clear its data.",
  unasked: "It may clear them when it needs room, and Safari does so after a week without a visit.",
};

function RecentDialog() {
  const [stored, setStored] = useState<Autosave[]>();
  const [doomed, setDoomed] = useState("");
  const persistent = useSaved((saved) => saved.persistent);
  useEffect(() => void autosaves().then(setStored), []);
  const open = (entry: Autosave) => {
    closeDialog();
    return attempt(() => openAutosave(entry), `"${entry.title}" was not opened. `);
  };
  const remove = async ({ id }: Autosave) => {
    if (doomed !== id) return setDoomed(id);
    await discard(id);
    setStored(await autosaves());
  };
  return (
    <Modal
      title="Recent work"
      note={`Your changes are autosaved, but only in this browser. ${CLEARED[persistent ? "asked" : "unasked"]} Save what matters as a file.`}
    >
      <div className="buttons">
        <Button run={saveWork}>Save the open work as a file</Button>
      </div>
      {stored?.length === 0 && <p>Nothing has been autosaved yet.</p>}
      {stored?.map((entry) => (
        <div className="row" key={entry.id}>
          <Button className="quiet" run={() => open(entry)}>
            {entry.title}, {new Date(entry.saved).toLocaleString([], { dateStyle: "medium", timeStyle: "medium" })}
          </Button>
          <Button run={() => remove(entry)}>{doomed === entry.id ? "Delete for good" : "Delete"}</Button>
        </div>
      ))}
    </Modal>
  );
}

const jsonOf = (scene: object): string =>
  JSON.stringify(scene, null, 2).replace(
    /\[\s+([^[\]{}]*?)\s+\]/g,
    (_, items) => `[${items.replace(/,\n\s*/g, ", ")}]`,
  );

/** What was typed and not applied, so that Escape or a stray click loses nothing. */
const drafts = new WeakMap<Scene, string>();

function JsonDialog() {
  const [scene] = useState(currentScene);
  // Data that are too large for a document are only named in the text.
  const [{ document, companion }] = useState(() => storable(scene, "scene", 2));
  const [text, setText] = useState(() => drafts.get(scene) ?? jsonOf(document));
  const [fault, setFault] = useState("");
  const apply = () => {
    const refusal = edit(() => {
      checkDocumentSize(text.length);
      return companion ? withData(parseJson(text), companion.bytes) : parseJson(text);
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
    setText(jsonOf(document));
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
      <Fault text={fault} />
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
    ...catalogueOf(useCurrentScene()),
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
            set={(on) => useView.setState({ controls: toggled(chosen, id, on) })}
          />
        ))}
      </div>
    </Modal>
  );
}

const DIALOGS: Record<NonNullable<Session["dialog"]>, ComponentType> = {
  gallery: lazy(() => import("../gallery/Gallery")),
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

export default function Dialogs({ name }: { name: keyof typeof DIALOGS }) {
  const Shown = DIALOGS[name];
  return <Shown />;
}
