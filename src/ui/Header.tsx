import { useStore } from "zustand";
import { history } from "../store/editing/scene";
import { useSaved } from "../store/saving/autosave";
import { openDialog, type Session, usePresentation } from "../store/session";
import { useView } from "../store/view";
import { capitalised } from "../store/wording/complaints";
import { Button, Segments } from "./controls/inputs";
import { type EntryKind, openGallery } from "./gallery/open";
import { IconButton } from "./Icon";
import { setDark, setProjector, toggleFullScreen, useTheme } from "./layout";
import { readAnswers } from "./lessons/follow";
import { CheckItem, Item, Menu, Separator } from "./Menu";
import { chooseFile, saveScene, saveWork } from "./share/files";

const WORDS = {
  browser: ["Saved in this browser only", "Browsers can clear their storage, so save what matters as a file."],
  nowhere: ["Not saved", "The browser's storage is full or switched off. Save your work as a file."],
};

/** Says so while there is work that no file or link holds. */
function SavedState() {
  const where = useSaved((saved) => saved.where);
  if (where === "elsewhere") return null;
  const [label, title] = WORDS[where];
  return (
    <Button className={where === "nowhere" ? "alarm" : "quiet spare"} title={title} run={open("recent")}>
      {label}
    </Button>
  );
}

const open = (dialog: Session["dialog"]) => () => openDialog(dialog);

/** Where room is short one button is left, and the gallery's own tabs lead to the rest. */
function GalleryButtons({ kinds }: { kinds: EntryKind[] }) {
  return kinds.map((kind, k) => (
    <Button key={kind} className={k ? "quiet spare" : "quiet"} run={() => openGallery(kind)}>
      {capitalised(kind)}
    </Button>
  ));
}

function ProjectorHeader() {
  return (
    <header className="header">
      <h1>Mesoscope</h1>
      <GalleryButtons kinds={["lessons", "examples"]} />
      <div className="buttons end">
        <Button className="quiet" run={open("controls")}>
          Choose controls
        </Button>
        <Button className="quiet" run={open("share")}>
          Share
        </Button>
        <Button className="quiet" run={toggleFullScreen}>
          Full screen
        </Button>
        <Button run={() => setProjector(false)}>Leave projector</Button>
      </div>
    </header>
  );
}

export function Header() {
  const mode = useView((view) => view.mode);
  const { pastStates, futureStates, undo, redo } = useStore(history);
  const { dark } = useTheme();
  if (usePresentation() === "projector") return <ProjectorHeader />;
  return (
    <header className="header">
      <h1>Mesoscope</h1>
      <GalleryButtons kinds={["examples", "lessons", "papers"]} />
      <Menu label="File">
        <Item label="Open…" note="A scene, a lesson or an exported figure. Dropping one works too." run={chooseFile} />
        <Item
          label="Import data…"
          note="A grid, an image or a mesh; or your own solution or basis, to check it."
          run={() => chooseFile(true)}
        />
        <Item label="Recent work…" run={open("recent")} />
        <Item label="Read a class's answers…" run={readAnswers} />
        <Separator />
        <Item label="Save the scene" run={saveScene} />
        <Item label="Save with view and lesson" run={saveWork} />
        <Item label="Export a figure…" run={open("export")} />
        <Item
          label="Export data…"
          note="Fields, the mesh and matrices, for ParaView, Python or MATLAB."
          run={open("export-data")}
        />
        <Separator />
        <Item label="Edit the scene as JSON…" run={open("json")} />
      </Menu>
      <Menu label="Display">
        <Item
          label="Projector mode"
          note="Large type, chosen controls, and clicker keys for steps."
          run={() => setProjector(true)}
        />
        <Item label="Choose controls…" run={open("controls")} />
        <Item label="Full screen" run={toggleFullScreen} />
        <CheckItem label="Dark theme" checked={dark} set={setDark} />
      </Menu>
      <nav aria-label="Mode">
        <Segments
          label="Mode"
          value={mode}
          choices={{ explore: "Explore", compare: "Compare", sweep: "Sweep" }}
          commit={(chosen) => useView.setState({ mode: chosen })}
        />
      </nav>
      <SavedState />
      <div className="buttons history">
        <IconButton icon="undo" label="Undo" title="Undo (Ctrl+Z)" disabled={!pastStates.length} run={undo} />
        <IconButton icon="redo" label="Redo" title="Redo (Ctrl+Shift+Z)" disabled={!futureStates.length} run={redo} />
      </div>
      <Button className="primary share" run={open("share")}>
        Share
      </Button>
    </header>
  );
}
