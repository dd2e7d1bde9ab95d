// Recovers the visible outlines as chains of exact curves.
import { cross, distance, type Point } from "../../scene/figures";
import { byRows, type Curve, footOn, rankOf, tangentOf } from "./curves";
import type { Frame } from "./frame";
import type { Regions } from "./regions";
import { triangleOf } from "./triangulation";

/** A stretch of one curve. Its ends are exact; the points between them only show which way it goes. */
export interface Run {
  curve: Curve;
  points: Point[];
}

/** Runs that lead from one junction to the next, or round a loop, with the labels on either side. */
export interface Chain {
  runs: Run[];
  left: number;
  right: number;
  /** Whether it is a whole ellipse that meets nothing, so that even its ends are arbitrary. */
  whole: boolean;
}

/** Moves a vertex from where chords met to where their curves do, or failing that onto the firmest curve. */
function polish(point: Point, curves: Curve[], { snap, rounding }: Frame): Point {
  if (curves.every((curve) => distance(point, footOn(curve, point)) <= rounding / 4)) return point;
  const [first, ...others] = curves.toSorted((p, q) => rankOf(p) - rankOf(q));
  if (others.some((curve) => curve.kind === "line" && curve !== first)) return point;
  const sine = (curve: Curve, at: Point) => cross([0, 0], tangentOf(first, at), tangentOf(curve, at));
  const second = others.reduce((p, q) => (Math.abs(sine(q, point)) > Math.abs(sine(p, point)) ? q : p), first);
  const start = footOn(first, point);
  let at = start;
  // Newton's method: slide along the first curve's tangent to the second's.
  for (let step = 0; step < 4; step++) {
    const [foot, along] = [footOn(second, at), tangentOf(first, at)];
    const slide = cross([0, 0], [foot[0] - at[0], foot[1] - at[1]], tangentOf(second, at)) / sine(second, at);
    if (!(Math.abs(slide) < 4 * snap)) break;
    at = footOn(first, [at[0] + slide * along[0], at[1] + slide * along[1]]);
  }
  if (distance(at, point) < 4 * snap && distance(at, footOn(second, at)) < snap / 100) return at;
  return distance(start, point) < 4 * snap ? start : point;
}

/** The edges that separate two labels, and the lines, gathered into chains. */
export function chainsOf({ mesh, segments }: Regions, frame: Frame): Chain[] {
  const labelAt = (e: number) => mesh.label[triangleOf(e)];
  const curveAt = (e: number) => segments[mesh.segment[e]].curve;
  const endOf = (e: number) => mesh.origin[mesh.twin[e]];
  const leaving: number[][] = Array.from({ length: mesh.vertices }, () => []);
  for (const { a, b, curve } of segments) {
    const e = mesh.find(a, b);
    if (labelAt(e) === labelAt(mesh.twin[e]) && curve.kind !== "line") continue;
    leaving[a].push(e);
    leaving[b].push(mesh.twin[e]);
  }
  const isBreak = (v: number) => leaving[v].length !== 2 || curveAt(leaving[v][0]) !== curveAt(leaving[v][1]);
  const isJunction = (v: number) =>
    leaving[v].length !== 2 || (isBreak(v) && leaving[v].some((e) => curveAt(e).kind === "line"));
  const exact = new Map<number, Point>();
  for (let v = 0; v < mesh.vertices; v++) {
    if (!leaving[v].length || !isBreak(v)) continue;
    const edges = leaving[v].sort((e, f) => byRows(mesh.point(endOf(e)), mesh.point(endOf(f))));
    exact.set(v, polish(mesh.point(v), [...new Set(edges.map(curveAt))], frame));
  }

  const chains: Chain[] = [];
  const done = new Uint8Array(segments.length);
  const follow = (start: number) => {
    for (let e of leaving[start]) {
      if (done[mesh.segment[e]]) continue;
      const runs: Run[] = [];
      chains.push({ runs, left: labelAt(e), right: labelAt(mesh.twin[e]), whole: !exact.has(start) });
      for (let v = start; ; e = leaving[v][leaving[v][0] === mesh.twin[e] ? 1 : 0]) {
        done[mesh.segment[e]] = 1;
        if (v === start || exact.has(v)) runs.push({ curve: curveAt(e), points: [exact.get(v) ?? mesh.point(v)] });
        v = endOf(e);
        runs[runs.length - 1].points.push(exact.get(v) ?? mesh.point(v));
        if (v === start || isJunction(v)) break;
      }
    }
  };
  // Starting by position makes each chain's direction independent of what is drawn elsewhere.
  const breaks = [...exact].sort((p, q) => byRows(p[1], q[1])).map(([v]) => v);
  for (const v of breaks) if (isJunction(v)) follow(v);
  for (const v of breaks) follow(v);
  for (let v = 0; v < mesh.vertices; v++) follow(v);
  return chains;
}
