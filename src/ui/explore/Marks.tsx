// What is drawn over a flat picture: the selection, the suspects, the layers, the cut, and the shape being edited.
import { useMemo } from "react";
import type { Grid } from "../../core/mesh/grid";
import { gridOf } from "../../core/problems/region";
import { type Box, cornersOf, type Point } from "../../core/scene/figures";
import { handlesOf } from "../../core/scene/reshape";
import { targetNear } from "../../core/study/inspect";
import { useConcealed } from "../../store/lesson";
import { useResults } from "../../store/results";
import { useScene } from "../../store/scene";
import { useSession } from "../../store/session";
import { extentOf, figuresOrNone, shapeAt } from "../../store/shapes";
import { useView } from "../../store/view";
import type { Flat } from "../../view/framing";
import { boxOfCells, FigureShadows, Outline } from "../../view/Overlay";
import { INK } from "../../view/palettes";
import { useShown } from "../presenting";

interface Props {
  flat: Flat;
  /** One line's width in pixels. */
  unit: number;
}

/** A square around a point given in coarse cells. */
function boxAt({ size, coarse }: Grid, [i, j]: Point, half: number): Box {
  const [hx, hy] = [size[0] / coarse[0], size[1] / coarse[1]];
  return [(i - half) * hx, (j - half) * hy, (i + half) * hx, (j + half) * hy];
}

export function SelectionMark({ flat, unit }: Props) {
  const scene = useScene((state) => state.scene);
  const target = targetNear(
    scene,
    useView(({ selection }) => selection),
  );
  if (!target) return null;
  const [i, j] = target.at;
  const grid = gridOf(scene);
  const [cx, cy] = flat.toPixels(cornersOf(boxAt(grid, target.at, 0))[0]);
  return (
    <g data-screen-only>
      <Outline
        flat={flat}
        points={cornersOf(target.site === "cell" ? boxAt(grid, [i + 0.5, j + 0.5], 0.5) : boxAt(grid, target.at, 1))}
        colour={INK.accent}
        width={2 * unit}
      />
      {target.site === "node" && <circle cx={cx} cy={cy} r={3.5 * unit} fill={INK.accent} stroke="#fff" />}
    </g>
  );
}

const MOST_SUSPECTS = 1500;

/** Dashed, so that colour is not the only sign. */
export function SuspectMarks({ flat, unit }: Props) {
  const assessed = useResults(({ assessed, solved }) => (assessed?.scene === solved?.scene ? assessed : undefined));
  const solved = useResults((state) => state.solved);
  const concealed = [useConcealed(), !useShown("diagnosis")].includes(true);
  if (!solved) return null;
  const grid = gridOf(solved.scene);
  const { cells = [], nodes = [] } =
    (!concealed && assessed?.diagnosis?.verdict !== "multiple-eigenvalue" && assessed?.diagnosis) || {};
  const islands = solved.summary.warnings.find(({ code }) => code === "island-removed")?.cells ?? [];
  const outlines = (boxes: Box[], colour: string, kind: string) =>
    boxes.slice(0, MOST_SUSPECTS).map((box) => (
      <g key={String(box)} data-mark={kind}>
        <Outline flat={flat} points={cornersOf(box)} colour={colour} width={1.6 * unit} dashed />
      </g>
    ));
  const cellBoxes = (places: Point[]) => places.map(([i, j]) => boxAt(grid, [i + 0.5, j + 0.5], 0.44));
  return (
    <>
      {outlines([...cellBoxes(cells), ...nodes.map((node) => boxAt(grid, node, 0.25))], INK.alarm, "suspect")}
      {outlines(cellBoxes(islands), INK.quiet, "island")}
    </>
  );
}

/** The edge of the patch, and on a logarithmic picture every layer with its number. */
export function LayerMarks({ flat, unit, numbered }: Props & { numbered: boolean }) {
  const inspected = useResults((state) => state.inspected);
  if (!inspected?.inspection) return null;
  const grid = gridOf(inspected.scene);
  const { rings = [], support, layers } = inspected.inspection;
  const every = Math.ceil((14 * unit * grid.coarse[0]) / (flat.scale * grid.size[0]));
  const shown = numbered
    ? [...rings.keys()].filter((k) => k > 0 && k < rings.length - 1 && (k % every === 0 || k === layers))
    : [];
  return (
    <>
      {shown.map((k) => {
        const box = boxOfCells(grid, rings.slice(0, k + 1).flat());
        const [x, y] = flat.toPixels([box[2], box[3]]);
        return (
          <g key={k}>
            <path
              d={`M${cornersOf(box)
                .map((corner) => flat.toPixels(corner))
                .join("L")}Z`}
              fill="none"
              stroke="#fff"
              strokeOpacity={0.6}
              strokeWidth={0.8 * unit}
            />
            <text
              x={x - 3 * unit}
              y={y + 11 * unit}
              textAnchor="end"
              fontSize={10 * unit}
              fill="#fff"
              stroke="#000"
              strokeWidth={2}
              strokeOpacity={0.5}
              paintOrder="stroke"
            >
              {k}
            </text>
          </g>
        );
      })}
      {layers !== undefined && (
        <Outline
          flat={flat}
          points={cornersOf(boxOfCells(grid, support))}
          colour={numbered ? "#fff" : "#495057"}
          width={1.8 * unit}
        />
      )}
    </>
  );
}

export function CutMark({ flat, unit }: Props) {
  const cut = useView((view) => view.cut);
  if (!cut) return null;
  const ends = cut.map(([s, t]): Point => [s * flat.size[0], t * flat.size[1]]);
  const [cx, cy] = flat.toPixels(ends[0]);
  return (
    <>
      <Outline flat={flat} points={ends} colour="#fff" width={1.6 * unit} open />
      <circle cx={cx} cy={cy} r={3.5 * unit} fill="#fff" stroke="#000" />
    </>
  );
}

const EDITING = "#d6336c";

export function ShapeMarks({ flat, unit }: Props) {
  const scene = useScene((state) => state.scene);
  const shape = shapeAt(
    scene,
    useSession((session) => session.shape),
  );
  const corners = useSession((session) => session.corners);
  const figures = useMemo(() => (shape ? figuresOrNone(shape, scene) : []), [shape, scene]);
  const handles = [
    ...corners,
    ...(shape ? handlesOf(shape, scene.parameters, extentOf(scene)).map(({ at }) => at) : []),
  ];
  return (
    <g data-screen-only>
      <FigureShadows figures={figures} flat={flat} colour={EDITING} />
      {corners.length > 1 && <Outline flat={flat} points={corners} colour={EDITING} width={1.5 * unit} open />}
      {[...new Set(handles.map((at) => String(flat.toPixels(at))))].map((pixel) => (
        <circle
          key={pixel}
          className="handle"
          transform={`translate(${pixel})`}
          r={3.5 * unit}
          fill="#fff"
          stroke={EDITING}
          strokeWidth={1.5}
        />
      ))}
    </g>
  );
}
