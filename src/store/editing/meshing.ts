// Changing the mesh, so that going back to an earlier one gives back what the scene had on it.
import type { MeshOptions } from "../../core/scene/mesh-options";
import type { RefusalData } from "../../core/scene/refusal";
import { same } from "../../core/scene/same";
import type { Scene } from "../../core/study/scene/load";
import { withCells } from "../../core/study/scene/settings";
import { meshingOf, withOverridesLeft } from "./previous-settings";
import { currentLeft, currentScene, edit } from "./scene";

const coarseMeshOf = ({ mesh }: Scene) => [mesh.coarse, mesh.partition ?? "grid"];

/** An edit of the mesh. A coarse mesh that the method has been on before gets its overrides again. */
export const changeMesh = (change: (scene: Scene) => Scene): RefusalData | undefined =>
  edit((before) => {
    const after = change(before);
    return same(coarseMeshOf(before), coarseMeshOf(after)) ? after : withOverridesLeft(after, currentLeft());
  });

/** A disc takes counts and a partition of its own, and the other kinds of mesh get theirs back afterwards. */
export function changeCells(cells: MeshOptions["cells"]): RefusalData | undefined {
  const [before, { disc }] = [currentScene(), currentLeft()];
  const leaves = before.mesh.cells === "disc" && cells !== "disc";
  const returns = cells === "disc" && same({ ...disc?.usual, cells }, { ...meshingOf(before), cells });
  const meshing = leaves ? disc?.usual : returns ? disc?.own : undefined;
  return changeMesh((scene) =>
    meshing ? { ...scene, mesh: { ...meshing, cells, data: scene.mesh.data } } : withCells(scene, cells),
  );
}
