// What is drawn over a flat picture: the selection, the suspects, the layers, the cut, and the shape being edited.

import { useMemo } from "react";
import { outlineOf } from "../../core/display/sites";
import { sharesAt } from "../../core/mesh/grid";
import { sectionOf } from "../../core/multiscale/inspection";
import { siteNamed } from "../../core/multiscale/method";
import { cornersOf, type Point } from "../../core/scene/figures";
import { handlesOf } from "../../core/scene/reshape";
import { useCurrentScene } from "../../store/editing/scene";
import { extentOf, figuresAtLevel, figuresOrNone, isIn, shapeAt } from "../../store/editing/shapes";
import type { Continuum } from "../../store/pictures/parts";
import { usePosition } from "../../store/pictures/playback";
import { useSites, useTarget } from "../../store/pictures/target";
import { useSession } from "../../store/session";
import { useResults } from "../../store/solving/results";
import { useConcealed } from "../../store/teaching/lesson";
import { useView } from "../../store/view";
import { FigureShadows, HaloText, type MarkProps, Outline, pathThrough } from "../../view/Overlay";
import { INK } from "../../view/palettes";
import { useShown } from "../layout";
import { useTroubles } from "../Messages";

export function SelectionMark({ flat, unit }: MarkProps) {
  const [all, target] = [useSites(), useTarget()];
  const sites = all && flat.sheet.sites(all);
  const marked = useMemo(() => {
    if (!sites || !target) return undefined;
    const id = siteNamed(sites[target.site].names, target.at);
    if (target.site === "edge") return { ends: sites.edgeEnds[id], lines: [sites.edgeEnds[id]] };
    const cells = target.site === "node" ? sites.cellsAtNode[id] : [id];
    return {
      node: target.site === "node" && cells.length ? sites.node.places[id] : undefined,
      lines: outlineOf(sites, cells),
    };
  }, [sites, target]);
  if (!marked) return null;
  return (
    <g data-screen-only>
      <Outline flat={flat} lines={marked.lines} colour={INK.accent} width={(marked.ends ? 2.5 : 2) * unit} />
      {marked.node && (
        <circle
          transform={`translate(${flat.fromShares(marked.node)})`}
          r={3.5 * unit}
          fill={INK.accent}
          stroke="#fff"
        />
      )}
    </g>
  );
}

const MOST_SUSPECTS = 1500;
/** More marks for removed pieces would hide the medium. The warning still counts them. */
const MOST_ISLANDS = 12;

const NO_SUSPECTS = { diagnosis: undefined, blamedEdges: [] };

/** What the verdict and the finding about the fine grid blame, where those are shown. */
export function useSuspects() {
  const assessed = useResults(({ assessed, solved }) => (assessed?.scene === solved?.scene ? assessed : undefined));
  const solved = useResults((state) => state.solved);
  const concealed = [useConcealed(), !useShown("diagnosis")].includes(true);
  const { diagnosis, blamedEdges } = !concealed && assessed?.diagnosis?.alarming ? assessed : NO_SUSPECTS;
  const { fineGrid } = useTroubles().shown;
  return { solved, diagnosis, blamedEdges, fineGrid };
}

/** Dashed, so that colour is not the only sign. */
export function SuspectMarks({ flat, unit }: MarkProps) {
  const { solved, diagnosis, blamedEdges, fineGrid } = useSuspects();
  const { sheet } = flat;
  const marks = useMemo(() => {
    if (!solved) return [];
    const sites = sheet.sites(solved.medium.sites);
    // Drawn a little small, so that neighbours stay apart.
    const cell = (name: Point) => {
      const id = siteNamed(sites.cell.names, name);
      const middle = sites.cell.places[id];
      return outlineOf(sites, [id]).map((line) =>
        line.map((at) => at.map((x, d) => 0.88 * x + 0.12 * middle[d]) as Point),
      );
    };
    const node = (name: Point) => {
      const id = siteNamed(sites.node.names, name);
      if (!sites.cellsAtNode[id].length) return [];
      const [s, t] = sites.node.places[id];
      const [ds, dt] = sheet.onto(solved.scene.mesh.coarse).map((count) => 0.25 / count);
      const corners = cornersOf([s - ds, t - dt, s + ds, t + dt]);
      return [[...corners, corners[0]]];
    };
    const islands = solved.summary.warnings.find(({ code }) => code === "island-removed")?.cells;
    const excluded = solved.summary.warnings.find(({ code }) => code === "irregular-interface")?.cells;
    const marked = (names: Point[] | undefined, outline: typeof cell, kind: string) =>
      (names ?? []).slice(0, MOST_SUSPECTS).map((name) => ({ key: `${kind} ${name}`, kind, lines: outline(name) }));
    return [
      ...marked(diagnosis?.cells, cell, "suspect"),
      ...marked(diagnosis?.nodes, node, "suspect"),
      ...blamedEdges.slice(0, MOST_SUSPECTS).map((ends) => ({ key: `edge ${ends}`, kind: "suspect", lines: [ends] })),
      ...marked(fineGrid?.cells, cell, "unresolved"),
      ...marked(excluded, cell, "excluded"),
      ...marked(islands && islands.length <= MOST_ISLANDS ? islands : [], cell, "island"),
    ];
  }, [solved, diagnosis, blamedEdges, fineGrid, sheet]);
  return marks.map(({ key, kind, lines }) => (
    <g key={key} data-mark={kind} data-diagnosis>
      <Outline flat={flat} lines={lines} colour={kind === "island" ? INK.quiet : INK.alarm} width={1.6 * unit} dashed />
      {kind === "island" && key === marks.at(-1)?.key && (
        <HaloText x={4 * unit} y={13 * unit} unit={unit}>
          Grey dashes: cut off, and removed
        </HaloText>
      )}
    </g>
  ));
}

/** The edge of the patch, and on a logarithmic picture every layer with its number. */
export function LayerMarks({ flat, unit, numbered }: MarkProps & { numbered: boolean }) {
  const inspected = useResults((state) => state.inspected);
  const every = Math.ceil((14 * unit * (inspected?.scene.mesh.coarse[0] ?? 1)) / (flat.scale * flat.domain.size[0]));
  const { layered, patch } = useMemo(() => {
    if (!inspected?.inspection) return {};
    const { rings = [], layers } = sectionOf(inspected.inspection, "decay") ?? {};
    const sites = flat.sheet.sites(inspected.medium.sites);
    const shown = [...rings.keys()].filter(
      (k) => numbered && k > 0 && k < rings.length - 1 && (k % every === 0 || k === layers),
    );
    return {
      layered: shown
        .map((k) => ({ k, lines: outlineOf(sites, rings.slice(0, k + 1).flat()) }))
        .filter(({ lines }) => lines.length),
      patch: layers === undefined ? undefined : outlineOf(sites, inspected.inspection.support),
    };
  }, [inspected, numbered, every, flat.sheet]);
  return (
    <>
      {layered?.map(({ k, lines }) => {
        const corner = lines.flat().reduce((best, at) => (at[0] + at[1] > best[0] + best[1] ? at : best), [0, 0]);
        const [x, y] = flat.fromShares(corner);
        return (
          <g key={k}>
            <path d={pathThrough(lines, flat)} fill="none" stroke="#fff" strokeOpacity={0.6} strokeWidth={0.8 * unit} />
            <HaloText
              unit={unit}
              x={x - 3 * unit}
              y={y + 11 * unit}
              textAnchor="end"
              fontSize={10 * unit}
              fill="#fff"
              stroke="#000"
              strokeWidth={2}
              strokeOpacity={0.5}
            >
              {k}
            </HaloText>
          </g>
        );
      })}
      {patch && <Outline flat={flat} lines={patch} colour={numbered ? "#fff" : "#495057"} width={1.8 * unit} />}
    </>
  );
}

export function CutMark({ flat, unit }: MarkProps) {
  const ends = useView((view) => view.cut);
  if (!ends?.every(flat.sheet.holds)) return null;
  const cut = ends.map((end) => flat.sheet.onto(end));
  const [cx, cy] = flat.fromShares(cut[0]);
  return (
    <>
      <Outline flat={flat} lines={[cut]} colour="#fff" width={1.6 * unit} />
      <circle cx={cx} cy={cy} r={3.5 * unit} fill="#fff" stroke="#000" />
    </>
  );
}

export const EDITING = "#d6336c";

export function ShapeMarks({ flat, unit, continuum }: MarkProps & { continuum?: Continuum }) {
  const scene = useCurrentScene();
  const id = useSession((session) => session.shape);
  const { sheet } = flat;
  const own = id && isIn(scene, id, continuum) ? shapeAt(scene, id) : undefined;
  const shape = useMemo(() => own && sheet.shadow(own)?.flat, [own, sheet]);
  const corners = useSession((session) => session.corners);
  const figures = useMemo(() => (shape ? figuresOrNone(shape, scene, sheet) : []), [shape, scene, sheet]);
  const position = usePosition();
  const moved = useMemo(() => (id && shape ? figuresAtLevel(scene, id, position) : []), [id, shape, scene, position]);
  const handles = [
    ...corners,
    ...(shape ? handlesOf(shape, scene.parameters, extentOf(scene)).map(({ at }) => at) : []),
  ];
  return (
    <g data-screen-only>
      <FigureShadows figures={figures} flat={flat} colour={EDITING} />
      <g opacity={0.5} data-mark="moved">
        <FigureShadows figures={moved} flat={flat} colour={EDITING} />
      </g>
      {corners.length > 1 && (
        <Outline
          flat={flat}
          lines={[corners.map((corner) => sharesAt(flat.domain, corner))]}
          colour={EDITING}
          width={1.5 * unit}
        />
      )}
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
