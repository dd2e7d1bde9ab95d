import { useStore } from "zustand";
import { history } from "../store/editing/scene";
import { type Session, useSession } from "../store/session";
import { useView } from "../store/view";
import { capitalised } from "../store/wording/complaints";
import { Button, Segments } from "./controls/inputs";
import { openGallery, type Shelf } from "./gallery/open";
import { Icon } from "./Icon";
import { readAnswers } from "./lessons/actions";
import { CheckItem, Item, Menu, Separator } from "./Menu";
import { setDark, setProjector, toggleFullScreen, useTheme } from "./presenting";
import { SavedState } from "./SavedState";
import { chooseFile, saveScene, saveWork } from "./share/files";

const open = (dialog: Session["dialog"]) => () => useSession.setState({ dialog });

/** Where room is short one button is left, and the gallery's own tabs lead to the rest. */
function GalleryButtons({ shelves }: { shelves: Shelf[] }) {
  return shelves.map((shelf, k) => (
    <Button key={shelf} className={k ? "quiet spare" : "quiet"} run={() => openGallery(shelf)}>
      {capitalised(shelf)}
    </Button>
  ));
}

function ProjectorHeader() {
  return (
    <header className="header">
      <h1>Mesoscope</h1>
      <GalleryButtons shelves={["lessons", "examples"]} />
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
  if (useSession(({ presentation }) => presentation === "projector")) return <ProjectorHeader />;
  return (
    <header className="header">
      <h1>Mesoscope</h1>
      <GalleryButtons shelves={["examples", "lessons", "papers"]} />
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
        <Button className="quiet" aria-label="Undo" title="Undo (Ctrl+Z)" disabled={!pastStates.length} run={undo}>
          <Icon name="undo" />
        </Button>
        <Button
          className="quiet"
          aria-label="Redo"
          title="Redo (Ctrl+Shift+Z)"
          disabled={!futureStates.length}
          run={redo}
        >
          <Icon name="redo" />
        </Button>
      </div>
      <Button className="primary share" run={open("share")}>
        Share
      </Button>
    </header>
  );
}
