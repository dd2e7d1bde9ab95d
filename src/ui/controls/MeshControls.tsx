import { create } from "zustand";
import { fineSpacing, gridOf, hasOwnSize } from "../../core/mesh/grid";
import type { Point } from "../../core/scene/figures";
import { CELLS, DIAGONALS, type MeshOptions, PARTITIONS } from "../../core/scene/mesh-options";
import { counted, short } from "../../core/scene/wording";
import type { Scene } from "../../core/study/scene/load";
import { coarseChoices, withCoarseCells, withMesh, withRefinement } from "../../core/study/scene/settings";
import { changeCells, changeMesh } from "../../store/editing/returning";
import { edit, setValue } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import {
  Button,
  bound,
  Check,
  Explained,
  Labelled,
  logarithmicStops,
  NumberControl,
  PairControl,
  SelectControl,
  TextControl,
  wholeStops,
} from "./inputs";

const useHold = create(() => ({ hold: true }));

/** Beyond this a slider would offer mostly heavy scenes. The field takes any number. */
const MOST_COARSE = 64;

const HALVINGS = [1, 2, 4, 8, 16, 32];

const CELLS_HELP: Partial<typeof CELLS> = {
  fitted: "It follows the shapes and the coarse grid.",
  cut: "A grid's triangles, split along the shapes' outlines.",
  disc: "The disc in the domain. Each side is a quarter of its outline.",
};

const setMesh = (change: Partial<MeshOptions>) => changeMesh((before) => withMesh(before, change));

export function CoarseControl({ scene }: { scene: Scene }) {
  const { coarse, partition } = scene.mesh;
  const given = hasOwnSize(scene.mesh);
  const hold = useHold((state) => state.hold) || given;
  const stops = hold
    ? coarseChoices(scene).filter((count) => count <= Math.max(MOST_COARSE, coarse[0]))
    : scene.mesh.cells === "disc"
      ? HALVINGS.slice(1)
      : wholeStops(1, 32);
  const commit = (across: number | string) =>
    hold
      ? changeMesh((before) => withCoarseCells(before, across))
      : setMesh({ coarse: coarse.map((count) => Math.max(1, Math.round((Number(across) * count) / coarse[0]))) });
  return (
    <NumberControl
      label="Coarse cells"
      stops={stops}
      value={coarse[0]}
      commit={commit}
      help={`${coarse.join(" × ")}${partition === "triangles" ? " × 2" : ""} cells, on which the basis is built.`}
    />
  );
}

export function HoldControl({ scene }: { scene: Scene }) {
  const hold = useHold((state) => state.hold);
  if (hasOwnSize(scene.mesh)) return null;
  return (
    <Explained help="Other coarse cells then share the same fine cells, so the medium stays as it is.">
      <Check label="Hold the fine grid" checked={hold} set={(on) => useHold.setState({ hold: on })} />
    </Explained>
  );
}

const SIZE_DIGITS = [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8];

/** The fine mesh's size, in whichever way the scene gives it. */
export function RefineControl({ scene }: { scene: Scene }) {
  const { mesh, domain } = scene;
  const grid = gridOf(scene);
  const counts = `${grid.fine.join(" × ")}${mesh.cells === "quads" ? "" : " × 2"} fine cells`;
  if (mesh.cells === "imported")
    return <p className="help">{counted((mesh.data?.cells.length ?? 0) / 4, "fine cell")}, as imported.</p>;
  if (mesh.cells === "fitted") {
    const side = Math.sqrt(grid.size[0] * grid.size[1]);
    return (
      <NumberControl
        label="Edge length"
        stops={logarithmicStops(side / 400, side / 10, SIZE_DIGITS)}
        value={mesh.size ?? Number(short(Math.sqrt(fineSpacing(grid)[0] * fineSpacing(grid)[1]), 2))}
        commit={(size) => setMesh({ size: size as number })}
        help={`Of the triangles${domain.unit ? `, in ${domain.unit}` : ""}. Small shapes get smaller ones.`}
      />
    );
  }
  if (mesh.fine)
    return (
      <PairControl
        label="Fine cells"
        help="Along each axis. The coarse cells need not divide them."
        {...bound<Point>(scene, "mesh", "fine")}
      />
    );
  return (
    <NumberControl
      label="Refinement"
      stops={mesh.cells === "disc" ? HALVINGS : wholeStops(1, 40)}
      value={mesh.refine}
      commit={(refine) => edit((before) => withRefinement(before, refine as number))}
      help={`${counts}, which resolve the medium.`}
    />
  );
}

export function CellsControl({ scene: { mesh } }: { scene: Scene }) {
  const { imported: _, ...made } = CELLS;
  const shared = { value: mesh.cells, help: CELLS_HELP[mesh.cells], choices: mesh.data ? CELLS : made };
  return <SelectControl label="Fine mesh" {...shared} commit={(cells) => notifyIfRefused(changeCells(cells))} />;
}

/** A mesh option whose first choice is its default. */
const choiceOf = (mesh: MeshOptions, key: "partition" | "diagonal", choices: Record<string, string>) => ({
  choices,
  value: mesh[key] ?? Object.keys(choices)[0],
  commit: (chosen: string) => notifyIfRefused(setMesh({ [key]: chosen })),
});

export function PartitionControl({ scene: { mesh } }: { scene: Scene }) {
  if (mesh.cells === "disc") return null;
  const help = "How the fine cells are shared among the coarse ones.";
  return <SelectControl label="Partition" help={help} {...choiceOf(mesh, "partition", PARTITIONS)} />;
}

export function DiagonalControl({ scene: { mesh } }: { scene: Scene }) {
  const halved = mesh.cells === "triangles" || mesh.cells === "cut" || mesh.partition === "triangles";
  if (!halved || mesh.cells === "disc") return null;
  const help = "Where squares are cut into triangles.";
  return <SelectControl label="Diagonal" help={help} {...choiceOf(mesh, "diagonal", DIAGONALS)} />;
}

export function OutlineSizeControl({ scene: { mesh } }: { scene: Scene }) {
  if (mesh.cells !== "fitted") return null;
  return (
    <TextControl
      label="On outlines"
      name="Edge length on outlines"
      help="A shorter edge length along the shapes. Leave it empty for none."
      value={mesh.outlineSize ?? ""}
      commit={(size) => setMesh({ outlineSize: size === "" ? undefined : (size as number) })}
    />
  );
}

export function DomainControl({ scene }: { scene: Scene }) {
  const [{ origin }, { unit = "" }] = [gridOf(scene), scene.domain];
  return (
    <>
      <PairControl label="Domain" help="Its sides." {...bound<Point>(scene, "domain", "size")} />
      <PairControl
        label="Origin"
        help="Its lowest corner."
        {...bound<Point>(scene, "domain", "origin")}
        value={origin}
      />
      <TextControl
        label="Unit"
        help="The unit of length, such as m. It only labels the pictures."
        value={unit}
        commit={(name) => setValue(["domain", "unit"], String(name) || undefined)}
      />
    </>
  );
}

export const ExtrudeControl = () => (
  <Labelled label="Three dimensions" help="Draws the scene out along z, onto voxels.">
    <Button run={async () => (await import("../../store/editing/extruding")).extrude()}>Extrude</Button>
  </Labelled>
);

export const CountsControl = ({ scene: { mesh } }: { scene: Scene }) => (
  <PairControl
    label="Coarse grid"
    help="Coarse cells along each axis."
    value={mesh.coarse}
    commit={(coarse) => setMesh({ coarse })}
  />
);
