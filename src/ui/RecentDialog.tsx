import { useEffect, useState } from "react";
import { openShelved, useSaved } from "../store/saving/autosave";
import { discard, type Shelved, shelf } from "../store/saving/autosave-store";
import { Button } from "./controls/inputs";
import { closeDialog, Modal } from "./Modal";
import { attempt, saveWork } from "./share/files";

const CLEARED = {
  asked: "It has promised to keep them until you delete them or clear its data.",
  unasked: "It may clear them when it needs room, and Safari does so after a week without a visit.",
};

export function RecentDialog() {
  const [stored, setStored] = useState<Shelved[]>();
  const [doomed, setDoomed] = useState("");
  const persistent = useSaved((saved) => saved.persistent);
  useEffect(() => void shelf().then(setStored), []);
  const open = (entry: Shelved) => {
    closeDialog();
    return attempt(() => openShelved(entry), `"${entry.title}" was not opened. `);
  };
  const remove = async ({ id }: Shelved) => {
    if (doomed !== id) return setDoomed(id);
    await discard(id);
    setStored(await shelf());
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
