import { useCallback, useMemo, useState } from "react";
import { type Placement, posesStokes } from "../../core/io/import/drives";
import type { Material } from "../../core/io/import/meaning";
import { farOutNote, groupNames, isFarOut, sceneOfMesh, usualMeshCoarse } from "../../core/io/import/mesh";
import { mediumOfFields, usualField } from "../../core/io/import/mesh-medium";
import type { MeshData } from "../../core/io/read/data";
import { meshFacts } from "../../core/io/read/mesh/facts";
import type { Condition } from "../../core/scene/boundary";
import type { Point } from "../../core/scene/figures";
import { xy } from "../../core/scene/figures";
import { counted, short } from "../../core/scene/wording";
import { hasMedium } from "../../store/declared";
import { currentScene } from "../../store/editing/scene";
import { tried } from "../../store/helpers";
import { groupColour, INK } from "../../view/palettes";
import { ConditionFields } from "../controls/ConditionFields";
import { Button, Fault, SelectControl, useFormBlocked } from "../controls/inputs";
import { MaterialControl } from "./MeaningControls";
import { openImported, PlacementControls, Preview, withCurrentMethod } from "./parts";

/** Further groups are set in the scene afterwards. */
const MOST_LISTED = 30;
/** More cells than this would only make a dark blot, and slowly. */
const MOST_OUTLINED = 60_000;

function paintMesh(context: CanvasRenderingContext2D, mesh: MeshData, box: number[], holes: boolean[]): void {
  const { points, starts, corners, lines, cellGroups, lineGroups } = mesh;
  const { width, height } = context.canvas;
  const pixel = (node: number): Point => [
    2 + ((points[2 * node] - box[0]) / (box[2] - box[0])) * (width - 4),
    2 + ((box[3] - points[2 * node + 1]) / (box[3] - box[1])) * (height - 4),
  ];
  const trace = (nodes: Int32Array) => {
    context.beginPath();
    for (const node of nodes) context.lineTo(...xy(pixel(node)));
    context.closePath();
  };
  const groupOf = new Int32Array(starts.length - 1).fill(-1);
  for (const [k, { members }] of cellGroups.entries())
    for (const cell of members) if (!holes[groupOf[cell]]) groupOf[cell] = k;
  Object.assign(context, { lineWidth: 0.4, strokeStyle: "#495057" });
  groupOf.forEach((group, c) => {
    if (holes[group]) return;
    trace(corners.subarray(starts[c], starts[c + 1]));
    context.fillStyle = `${group < 0 ? INK.quiet : groupColour(group)}55`;
    context.fill();
    if (groupOf.length <= MOST_OUTLINED) context.stroke();
  });
  lineGroups.forEach(({ members }, k) => {
    Object.assign(context, { lineWidth: 3, strokeStyle: groupColour(cellGroups.length + k) });
    for (const line of members) {
      trace(lines.subarray(2 * line, 2 * line + 2));
      context.stroke();
    }
  });
}

export function MeshImport({ mesh }: { mesh: MeshData }) {
  const facts = useMemo(() => meshFacts(mesh), [mesh]);
  const [cellNames, lineNames] = [groupNames(mesh.cellGroups), groupNames(mesh.lineGroups)];
  const [materials, setMaterials] = useState(() => cellNames.map((): Material => 1));
  const [conditions, setConditions] = useState(() => lineNames.map((): Condition | undefined => undefined));
  const [placement, setPlacement] = useState<Placement>(hasMedium(currentScene()) ? {} : { drive: "stokes-right" });
  const { drive } = withCurrentMethod(placement);
  const scalar = drive !== "flood" && !posesStokes(drive);
  const [array, setArray] = useState(usualField(mesh.cellFields)?.name);
  const medium = useMemo(
    () => tried(() => (array === undefined ? undefined : mediumOfFields(mesh.cellFields, array))),
    [mesh, array],
  );
  const blocked = useFormBlocked();
  const [failure, setFailure] = useState("");
  const { box } = facts;
  const size: Point = [box[2] - box[0], box[3] - box[1]];
  const paint = useCallback(
    (context: CanvasRenderingContext2D) => {
      const holes = materials.map((material) => material === "hole" && !medium.value);
      paintMesh(context, mesh, box, holes);
    },
    [mesh, box, materials, medium],
  );
  const finish = () => {
    const choices = {
      medium: medium.value,
      materials: cellNames.flatMap((name, k): [string, Material][] =>
        materials[k] === 1 || medium.value ? [] : [[name, materials[k]]],
      ),
      conditions: lineNames.flatMap((name, k): [string, Condition][] =>
        scalar && conditions[k] ? [[name, conditions[k]]] : [],
      ),
    };
    const { value, refusal } = tried(() => sceneOfMesh(mesh, box, choices, withCurrentMethod(placement)));
    if (value) openImported(value);
    else setFailure(refusal?.message ?? "");
  };
  return (
    <div className="importing">
      <figure>
        <Preview label="Preview of the mesh" size={size} pixels={440} paint={paint} />
        <p role="status">
          {counted(facts.cells, "cell")} on {counted(facts.vertices, "node")}, with {counted(facts.holes, "hole")}. It
          is {short(size[0])} × {short(size[1])}, and its smallest angle is {facts.smallestAngle.toFixed(1)}°.{" "}
          {isFarOut(box) && farOutNote(box)}
        </p>
      </figure>
      <section aria-label="Import options">
        {mesh.cellFields.length > 0 && (
          <SelectControl
            label="κ from"
            value={String(mesh.cellFields.findIndex(({ name }) => name === array))}
            choices={Object.fromEntries([...mesh.cellFields.map(({ name }, k) => [k, name]), [-1, "No array"]])}
            commit={(index) => setArray(mesh.cellFields[Number(index)]?.name)}
          />
        )}
        <Fault text={medium.refusal?.message} />
        {medium.value && (
          <p className="help">
            {medium.value.notes.join(" ")}{" "}
            {cellNames.length > 0 && "The side bar can give a group another κ afterwards."}
          </p>
        )}
        {cellNames.length > 0 && !medium.value && <h2>Groups of cells</h2>}
        {cellNames.slice(0, medium.value ? 0 : MOST_LISTED).map((name, k) => (
          <div key={name} className="keyed" style={{ borderColor: groupColour(k) }}>
            <MaterialControl
              label={name}
              material={materials[k]}
              set={(material) => setMaterials(materials.with(k, material))}
            />
          </div>
        ))}
        {lineNames.length > 0 && <h2>Groups of lines</h2>}
        {lineNames.length > 0 && !scalar && (
          <p className="help">
            {drive === "flood"
              ? "A flood passes between two sides of the box."
              : "They are walls, or open where they lie on the two sides. The side bar can change each afterwards."}
          </p>
        )}
        {lineNames.slice(0, scalar ? MOST_LISTED : 0).map((name, k) => (
          <div key={name} className="keyed" style={{ borderColor: groupColour(cellNames.length + k) }}>
            <ConditionFields
              label={name}
              none="as the problem has it"
              condition={conditions[k]}
              set={(condition) => void setConditions(conditions.with(k, condition as Condition | undefined))}
            />
          </div>
        ))}
        <h2>Scene</h2>
        <PlacementControls
          placement={placement}
          obstacles
          usualCoarse={usualMeshCoarse(facts.vertices, size)}
          change={(change) => setPlacement({ ...placement, ...change })}
        />
        <Fault text={failure} />
        <Button className="primary" run={finish} disabled={blocked || Boolean(medium.refusal)}>
          Import
        </Button>
      </section>
    </div>
  );
}
