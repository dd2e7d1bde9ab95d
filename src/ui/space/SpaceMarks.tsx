// What is drawn over a solid picture: the near edges of the domain, the planes' handles, and boxes round coarse cells.
import { useMemo } from "react";
import type { Sites } from "../../core/display/sites";
import { sharesAt } from "../../core/mesh/grid";
import { sectionOf } from "../../core/multiscale/inspection";
import { type Name, siteNamed } from "../../core/multiscale/method";
import { bodiesOf } from "../../core/scene/bodies";
import { type Box, boxAround, boxOfPieces, cornersOf, endsOf, type Point } from "../../core/scene/figures";
import { settingOf } from "../../core/scene/geometry";
import { AXIS_NAMES, across, lifted } from "../../core/scene/solids";
import { useCurrentScene } from "../../store/editing/scene";
import { shapeAt } from "../../store/editing/shapes";
import { quietly } from "../../store/helpers";
import { boxOfCells, cellBoxes } from "../../store/pictures/cell-boxes";
import { useSites, useTarget } from "../../store/pictures/target";
import { useSession } from "../../store/session";
import { useResults } from "../../store/solving/results";
import { useView } from "../../store/view";
import { HaloText } from "../../view/Overlay";
import { INK } from "../../view/palettes";
import { SIDES } from "../../view/space/Solids";
import type { Space } from "../../view/space/space";
import { EDITING, useSuspects } from "../explore/Marks";

export interface SpaceMarkProps {
  space: Space;
  unit: number;
}

const pathOf = (lines: Point[][], space: Space) =>
  lines
    .map((line) =>
      line.map((place, k) => `${k ? "L" : "M"}${space.toPixels(place).map((at) => at.toFixed(1))}`).join(""),
    )
    .join("");

/** A box's four edges along an axis. */
const edgesAlong = (box: Box, axis: number): Point[][] =>
  cornersOf(endsOf(box).flatMap((end) => across(end, axis))).map((corner) =>
    endsOf(box).map((end) => lifted(corner, axis, end[axis])),
  );

const edgesOf = (box: Box) => [0, 1, 2].flatMap((axis) => edgesAlong(box, axis));

const isSolid = (sites?: Sites): sites is Sites => sites?.cell.names[0].length === 3;

interface WireProps extends SpaceMarkProps {
  lines: Point[][];
  colour: string;
  width: number;
  dashed?: boolean;
}

function Wire({ lines, space, unit, colour, width, dashed }: WireProps) {
  const d = pathOf(lines, space);
  return (
    <g fill="none" strokeLinecap={dashed ? undefined : "round"}>
      <path d={d} stroke="#fff" strokeOpacity={0.4} strokeWidth={width * unit + 1.2} />
      <path
        d={d}
        stroke={colour}
        strokeWidth={width * unit}
        strokeDasharray={dashed ? `${4 * unit} ${3 * unit}` : undefined}
      />
    </g>
  );
}

/** For each axis, the edge of the domain that carries its name and its plane's handle: the lowest, or for y the leftmost. */
export function railsOf(space: Space): Point[][] {
  return [0, 1, 2].map((axis) => {
    const merit = ([from]: Point[]) => {
      const [x, y] = space.toPixels(from.with(axis, 0.5));
      return axis === 1 ? -x : y;
    };
    return edgesAlong([0, 0, 0, 1, 1, 1], axis).reduce((best, edge) => (merit(edge) > merit(best) ? edge : best));
  });
}

/** The near edges of the domain, and the axes' names. With `planes`, each name is a handle that drags its plane. */
export function DomainMarks({ space, unit, planes }: SpaceMarkProps & { planes?: Point }) {
  const near = SIDES.filter((side) => space.faces(side));
  const linesAt = (sharesAlong: (axis: number) => number[]) =>
    near.flatMap(({ axis, share }) =>
      across([0, 1, 2], axis).flatMap((d) =>
        sharesAlong(d).map((at) => [0, 1].map((end) => [end, end, end].with(axis, share).with(d, at))),
      ),
    );
  return (
    <>
      <path
        d={pathOf(
          linesAt(() => [0, 1]),
          space,
        )}
        stroke={INK.quiet}
        strokeWidth={unit}
        strokeOpacity={0.6}
      />
      {planes && (
        <path
          d={pathOf(
            linesAt((d) => [planes[d]]),
            space,
          )}
          stroke="#495057"
          strokeWidth={1.2 * unit}
        />
      )}
      {railsOf(space).map(([from], axis) => (
        <g
          key={AXIS_NAMES[axis]}
          data-plane={AXIS_NAMES[axis]}
          transform={`translate(${space.toPixels(from.with(axis, planes?.[axis] ?? 0.5))})`}
        >
          {planes && <circle className="handle" r={8 * unit} fill="#fff" stroke="#495057" strokeWidth={1.2 * unit} />}
          <HaloText unit={unit} y={3.2 * unit} textAnchor="middle" fontStyle="italic">
            {AXIS_NAMES[axis]}
          </HaloText>
        </g>
      ))}
    </>
  );
}

export function SelectionBox(on: SpaceMarkProps) {
  const [sites, target] = [useSites(), useTarget()];
  if (!isSolid(sites) || !target) return null;
  const id = siteNamed(sites[target.site].names, target.at);
  const box = boxOfCells(sites, target.site === "node" ? sites.cellsAtNode[id] : [id]);
  return (
    <g data-screen-only data-mark="selection">
      <Wire {...on} lines={edgesOf(box)} colour={INK.accent} width={1.6} />
    </g>
  );
}

/** The patch's box. With `numbered`, each layer inside it has a box and a number too. */
export function LayerBoxes({ numbered, ...on }: SpaceMarkProps & { numbered: boolean }) {
  const { inspection, medium } = useResults((state) => state.inspected) ?? {};
  const { rings = [], layers } = sectionOf(inspection, "decay") ?? {};
  if (!isSolid(medium?.sites) || layers === undefined) return null;
  const shown = [...rings.keys()].filter((k) => k === layers || (numbered && k > 0 && k < rings.length - 1));
  return shown.map((k) => {
    const box = boxOfCells(medium.sites, rings.slice(0, k + 1).flat());
    const corners = edgesAlong(box, 1).map(([, top]) => on.space.toPixels(top));
    const [x, y] = corners.reduce((best, pixel) => (pixel[0] > best[0] ? pixel : best));
    return (
      <g key={k} data-mark="layer">
        <Wire
          {...on}
          lines={edgesOf(box)}
          colour={k === layers ? "#343a40" : INK.quiet}
          width={k === layers ? 1.3 : 0.7}
        />
        <HaloText unit={on.unit} x={x + 3 * on.unit} y={y}>
          {k}
        </HaloText>
      </g>
    );
  });
}

/** More boxes would hide the medium. The card still counts all suspects. */
const MOST_BOXES = 60;

/** Dashed, so that colour is not the only sign. */
export function SuspectBoxes(on: SpaceMarkProps) {
  const { solved, diagnosis, fineGrid } = useSuspects();
  const sites = solved?.medium.sites;
  if (!isSolid(sites)) return null;
  const cellBox = (name: Name) => {
    const id = siteNamed(sites.cell.names, name);
    return cellBoxes(sites)[id].map((at, k) => 0.88 * at + 0.12 * sites.cell.places[id][k % 3]);
  };
  const reach = 0.2 / Math.max(...(solved?.scene.mesh.coarse ?? []));
  const nodeBox = (name: Name) => boxAround([sites.node.places[siteNamed(sites.node.names, name)]], reach);
  const boxes = [
    ...[...(diagnosis?.cells ?? []), ...(fineGrid?.cells ?? [])].map(cellBox),
    ...(diagnosis?.nodes ?? []).map(nodeBox),
  ].slice(0, MOST_BOXES);
  if (!boxes.length) return null;
  return (
    <g data-mark="suspect" data-diagnosis>
      <Wire {...on} lines={boxes.flatMap(edgesOf)} colour={INK.alarm} width={1.1} dashed />
    </g>
  );
}

/** The line cut, and the shape that is being edited: a channel's middle line, or a box round anything else. */
export function EditingMarks(on: SpaceMarkProps) {
  const [scene, id, cut] = [useCurrentScene(), useSession((session) => session.shape), useView((view) => view.cut)];
  const shape = shapeAt(scene, id);
  const lines = useMemo(() => {
    const setting = settingOf(scene);
    const bodies = (shape && setting.size.length === 3 && quietly(() => bodiesOf(shape, setting, 0))) || [];
    return bodies
      .slice(0, MOST_BOXES)
      .flatMap(({ pieces, anchors }) => (shape?.type === "channel" ? [anchors] : edgesOf(boxOfPieces(pieces))))
      .map((line) => line.map((point) => sharesAt(setting, point)));
  }, [shape, scene]);
  return (
    <>
      {cut?.[0].length === 3 && <Wire {...on} lines={[cut]} colour="#212529" width={1.6} />}
      <g data-screen-only data-mark="shape">
        <Wire {...on} lines={lines} colour={EDITING} width={shape?.type === "channel" ? 3 : 1.4} />
      </g>
    </>
  );
}
