// What can be done with a table's rows: open one as a scene, or take them all elsewhere.

import type { Row } from "../../content/papers/paper";
import { equationFor } from "../../core/equations/equation";
import { csvLines } from "../../core/io/csv";
import { loadWork, WORK_FORMAT } from "../../core/io/work";
import type { SceneInput } from "../../core/study/scene/load";
import { namesFineOnly } from "../../store/declared";
import { useScene } from "../../store/editing/scene";
import { openWork } from "../../store/saving/autosave";
import { dismiss, type Notice, notify, useSession } from "../../store/session";
import type { Findings } from "../../workers/reporting";
import { openPapers } from "./address";

const WAY_BACK: Notice["action"] = { label: "Back to the table", run: openPapers };

export function dismissWayBack(): void {
  for (const notice of useSession.getState().notices) if (notice.action === WAY_BACK) dismiss(notice);
}

// The notice names a row, which a changed scene no longer is.
useScene.subscribe(dismissWayBack);

/** A single coarse cell has no unknowns: such a scene is there for its local problems. */
function viewOf({ method, mesh, problem }: SceneInput) {
  const beside = (field: string) => ({
    layout: 2,
    panels:
      problem?.type && equationFor({ type: problem.type }).unknown === "flow"
        ? [{ field }, { field, part: "pressure" }]
        : [{ field: "medium" }, { field }],
  });
  if (namesFineOnly(method?.type)) return beside("reference");
  return String(mesh?.coarse) === "1,1" ? { ...beside("stage:basis"), reference: false } : undefined;
}

/** What was on the screen is autosaved first, as for an example. */
export function openScene(scene: SceneInput, title: string): void {
  const view = viewOf(scene);
  const work = loadWork({ mesoscope: WORK_FORMAT, scene, view });
  // A link in the address described the scene that is now leaving.
  window.history.replaceState(null, "", location.pathname + location.search);
  openWork(work, title);
  notify(title, WAY_BACK);
}

/** At full precision. A row that has not been computed has no number and no verdict. */
export const tableText = (rows: Row[], findings: Findings, delimiter: string): string =>
  csvLines(
    [
      ["label", "computed", "expected", "tolerance", "source", "published", "pass", "failure"],
      ...rows.map(({ label, expected, tolerance, source, published }) => {
        const { computed, pass, failure } = findings[label] ?? {};
        const printed = source === "published" ? expected : published;
        return [label, computed, expected, tolerance, source, printed, pass?.toString(), failure];
      }),
    ],
    delimiter,
  );
