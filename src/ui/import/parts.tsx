// What the previews of grids and of meshes have in common.

import { equationFor } from "../../core/equations/equation";
import { DRIVES, type Placement, posesStokes } from "../../core/io/import/scenes";
import { usualPanels } from "../../core/io/view";
import { Refusal, type RefusalData } from "../../core/scene/refusal";
import { methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { currentScene, edit } from "../../store/editing/scene";
import { openWork } from "../../store/saving/autosave";
import { sceneWork } from "../../store/saving/work";
import { notify } from "../../store/session";
import { selectSolidWhenDrawn, useDataFile } from "../../store/solving/data-files";
import { forgetVectors } from "../../store/solving/imported-vectors";
import { useView } from "../../store/view";
import { type Commit, Labelled, Select, TextInput } from "../controls/inputs";
import { PairControl } from "../controls/MeshControls";
import { closeDialog } from "../Modal";

/** The result of some work, or why there is none. */
export function tried<T>(work: () => T): { value?: T; refusal?: RefusalData } {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error };
    throw error;
  }
}

/** A field's commit that takes only numbers which pass a test. */
export const numberInput =
  (wanted: string, passes: (value: number) => boolean, use: (value: number) => void): Commit<unknown> =>
  (value) =>
    typeof value === "number" && passes(value) ? void use(value) : { message: `This must be ${wanted}.`, path: [] };

export const wholeInput = (least: number, most: number, use: (value: number) => void) =>
  numberInput(
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
    use,
  );

/** Opens the imported scene as new work, so that what was on the screen stays among the recent work. */
export function openImported(scene: Scene): void {
  const { name } = useDataFile.getState();
  const { mode, layout, reference } = useView.getState();
  const work = sceneWork();
  const camera = { ...work.view.camera, center: [0.5, 0.5] as [number, number], zoom: 1 };
  const panels = usualPanels(scene.problem.type);
  const view = {
    ...work.view,
    mode: mode === "sweep" ? "explore" : mode,
    layout,
    reference,
    camera,
    panels,
    cut: undefined,
  };
  forgetVectors();
  closeDialog();
  openWork({ ...work, scene, view }, name.replace(/\.\w+$/, ""), true);
  selectSolidWhenDrawn();
}

export function mergeImported(scene: Scene): void {
  closeDialog();
  const refusal = edit(() => scene);
  if (refusal) notify(refusal.message);
  else selectSolidWhenDrawn();
}

/** An imported scene has no parameters to train on. */
export function withCurrentMethod(placement: Placement): Placement {
  const { method, problem } = currentScene();
  const { kind, unknown } = equationFor(problem);
  if (kind === "transport") return { drive: "flood", ...placement };
  // Data are posed as diffusion, which a method tuned for waves or for a flow does not suit.
  if (unknown === "complex" || unknown === "flow") return placement;
  return { ...placement, method: { ...method, ...methodEntry(method.type).untrained } };
}

interface PlacementProps {
  placement: Placement;
  usualCoarse: [number, number];
  /** The data decide the problem. */
  posed?: boolean;
  /** There are holes or an outline for a fluid to flow around. */
  obstacles?: boolean;
  change(change: Placement): void;
}

export function PlacementControls({ placement, usualCoarse, posed, obstacles, change }: PlacementProps) {
  const { drive = "source", coarse = usualCoarse, unit = "" } = withCurrentMethod(placement);
  return (
    <>
      {!posed && (
        <Labelled label="Problem">
          <Select
            label="Problem to pose"
            value={drive}
            choices={Object.fromEntries(Object.entries(DRIVES).filter(([name]) => obstacles || !posesStokes(name)))}
            commit={(chosen) => change({ drive: chosen })}
          />
        </Labelled>
      )}
      <PairControl
        label="Coarse cells"
        path={[]}
        values={coarse}
        commit={([d], typed) =>
          wholeInput(1, 4096, (count) => change({ coarse: coarse.with(d as number, count) as [number, number] }))(typed)
        }
      />
      <Labelled label="Unit">
        <TextInput label="Unit of length" value={unit} commit={(name) => void change({ unit: String(name) })} />
      </Labelled>
    </>
  );
}
