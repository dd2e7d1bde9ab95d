import "./styles/theme.css";
import "./styles/layout.css";
import "./styles/controls.css";
import "./styles/pictures.css";
import "./styles/importing.css";
import { createRoot } from "react-dom/client";
import { startAutosaving } from "../store/saving/autosave";
import { useSession } from "../store/session";
import { startMeasuringImported } from "../store/solving/imported-vectors";
import { workerMemory } from "../store/solving/jobs";
import { useResults } from "../store/solving/results";
import { startSolving } from "../store/solving/solving";
import { startComparing } from "../store/studies/comparing";
import { restoreSweep } from "../store/studies/sweeping";
import { rendererCounts } from "../view/renderer";
import { App } from "./App";
import { openAddress, openFirst } from "./opening";
import { attempt, openDropped } from "./share/files";
import { onShortcut } from "./shortcuts";
import { allowTypesetting } from "./Tex";

const query = new URLSearchParams(location.search);
useSession.setState({ presentation: query.has("embed") ? "embed" : query.has("projector") ? "projector" : "desk" });

await Promise.all([openFirst(), restoreSweep()]);
startSolving();
startComparing();
startMeasuringImported();
startAutosaving();
createRoot(document.getElementById("root") as HTMLElement).render(<App />);

addEventListener("keydown", onShortcut);
addEventListener("hashchange", openAddress);
addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  void openDropped(event.dataTransfer);
});

const afterFirstPicture = () => {
  stopWaiting();
  allowTypesetting();
  if (import.meta.env.PROD) void attempt(async () => (await import("./offline")).keepForOffline());
};
const stopWaiting = useResults.subscribe(({ solved, halt }) => (solved || halt) && afterFirstPicture());
if (useResults.getState().halt) afterFirstPicture();

// Not a public interface: the browser tests and the benchmark read these gauges.
Object.assign(globalThis, { mesoscopeGauges: async () => ({ ...rendererCounts(), ...(await workerMemory()) }) });
