// The Papers page lives at ?papers=ID, so that it can be linked to and the browser's Back button works.
import { useScene } from "../../store/editing/scene";
import { useSession } from "../../store/session";

function addressOf(paper: string | undefined): string {
  const others = location.search
    .slice(1)
    .split("&")
    .filter((part) => part && part.split("=")[0] !== "papers");
  const query = [...others, ...(paper === undefined ? [] : [paper ? `papers=${paper}` : "papers"])].join("&");
  return `${location.pathname}${query && `?${query}`}${location.hash}`;
}

/** Shows a paper by its id, the first for "", or the scene again for undefined. */
export function goToPaper(paper: string | undefined): void {
  if (paper === useSession.getState().paper) return;
  window.history.pushState(null, "", addressOf(paper));
  useSession.setState({ paper, dialog: undefined });
}

let lastPaper = "";

/** Opens the page where it was left. */
export const openPapers = () => goToPaper(lastPaper);
export const closePapers = () => goToPaper(undefined);

export function followPapersAddress(): void {
  const read = () => useSession.setState({ paper: new URLSearchParams(location.search).get("papers") ?? undefined });
  useSession.subscribe(({ paper }) => {
    lastPaper = paper ?? lastPaper;
  });
  read();
  addEventListener("popstate", read);
  // A row's scene, a link or a dropped file must not open unseen behind the page.
  useScene.subscribe(closePapers);
  addEventListener("drop", (event) => event.dataTransfer?.files.length && closePapers());
  // The app's shortcuts listen on the window, and would edit a scene that cannot be seen.
  document.addEventListener("keydown", (event) => useSession.getState().paper !== undefined && event.stopPropagation());
}
