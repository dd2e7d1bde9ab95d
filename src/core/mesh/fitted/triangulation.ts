// The half-edge structure of a constrained Delaunay triangulation.
import { incircle, orient2d } from "robust-predicates";
import type { Box, Point } from "../../scene/figures";
import { keepsDiagonal } from "./diagonal";

export const next = (e: number): number => (e % 3 === 2 ? e - 2 : e + 1);
export const previous = (e: number): number => (e % 3 === 0 ? e + 2 : e - 1);
export const triangleOf = (e: number): number => (e / 3) | 0;

/** The label of holes and of the outside. Other labels are layers, or −1 for the background. */
export const VOID = -2;

/** Vertices below this are the corners of a rectangle far around the box, so every other has a full fan. */
export const FIRST_VERTEX = 4;

function doubled<List extends Float64Array | Int32Array | Uint8Array>(list: List): List {
  const longer = new (list.constructor as new (length: number) => List)(2 * list.length);
  longer.set(list);
  return longer;
}

/**
 * A constrained Delaunay triangulation, kept by flips (Lawson 1977). Triangle t has the half-edges 3t to 3t + 2,
 * anticlockwise. Outside the void, tests are exact and ties are broken by position, so the order of insertion
 * does not matter.
 */
export class Triangulation {
  vertices = 0;
  triangles = 2;
  x = new Float64Array(256);
  y = new Float64Array(256);
  /** Per vertex, a half-edge that leaves it. */
  leaving = new Int32Array(256);
  /** Per half-edge: its first vertex, its opposite, and the segment that it lies on or −1. */
  origin = new Int32Array(6 * 256);
  twin = new Int32Array(6 * 256).fill(-1);
  segment = new Int32Array(6 * 256).fill(-1);
  /** Per triangle: its region, which its parts inherit, and a flag raised when it is rewritten. */
  label = new Int32Array(2 * 256);
  changed = new Uint8Array(2 * 256);
  private readonly suspects: number[] = [];
  private readonly scratch = new Int32Array(16);
  private dice = 1;

  constructor([left, bottom, right, top]: Box) {
    const margin = Math.max(right - left, top - bottom);
    for (const y of [bottom - margin, top + margin]) for (const x of [left - margin, right + margin]) this.create(x, y);
    this.write(0, 0, 1, 3, VOID);
    this.write(1, 0, 3, 2, VOID);
    this.link(2, 3, -1);
  }

  point(v: number): Point {
    return [this.x[v], this.y[v]];
  }

  /** Positive if the point is left of the line from a to b. */
  side(a: number, b: number, px: number, py: number): number {
    return -orient2d(this.x[a], this.y[a], this.x[b], this.y[b], px, py);
  }

  /** Positive if the point is inside the triangle's circumcircle. */
  inCircle(t: number, px: number, py: number): number {
    const { x, y, origin } = this;
    const a = origin[3 * t];
    const b = origin[3 * t + 1];
    const c = origin[3 * t + 2];
    return incircle(x[a], y[a], x[b], y[b], x[c], y[c], px, py);
  }

  /** The next half-edge anticlockwise about the same origin. */
  around(e: number): number {
    return this.twin[previous(e)];
  }

  /** The half-edge from a to b, or −1. Turns about both ends in step, as either may have very many edges. */
  find(a: number, b: number): number {
    const { origin, leaving } = this;
    let e = a < FIRST_VERTEX ? -1 : leaving[a];
    let f = b < FIRST_VERTEX ? -1 : leaving[b];
    for (;;) {
      if (e >= 0 && origin[next(e)] === b) return e;
      if (f >= 0 && origin[next(f)] === a) return this.twin[f];
      if (e >= 0) e = this.around(e);
      if (f >= 0) f = this.around(f);
      if (e === leaving[a] || f === leaving[b]) return -1;
    }
  }

  /** The triangle that holds a point. The walk varies its turns, or it could circle (Devillers et al. 2002). */
  locate(px: number, py: number, t: number): number {
    for (let entered = -1; ; ) {
      this.dice = (Math.imul(this.dice, 1664525) + 1013904223) | 0;
      let e = 3 * t + ((this.dice >>> 16) % 3);
      let tries = 0;
      for (; tries < 3; tries++, e = next(e))
        if (e !== entered && this.side(this.origin[e], this.origin[next(e)], px, py) < 0) break;
      if (tries === 3) return t;
      entered = this.twin[e];
      t = triangleOf(entered);
    }
  }

  /** Adds a vertex inside the triangle or on one of its edges. */
  insert(px: number, py: number, t: number): number {
    for (let e = 3 * t; e < 3 * t + 3; e++)
      if (this.side(this.origin[e], this.origin[next(e)], px, py) === 0) return this.split(e, px, py);
    const v = this.create(px, py);
    this.fan(v, [3 * t, 3 * t + 1, 3 * t + 2], [t, this.triangles++, this.triangles++], -1);
    this.restore(false);
    return v;
  }

  /** Adds a vertex on an edge, or so near that the four new triangles are anticlockwise. */
  split(e: number, px: number, py: number): number {
    const f = this.twin[e];
    const segment = this.segment[e];
    const v = this.create(px, py);
    const slots = [triangleOf(e), triangleOf(f), this.triangles++, this.triangles++];
    this.fan(v, [next(e), previous(e), next(f), previous(f)], slots, segment);
    // A segment may have bent, so the new edges are in doubt too.
    if (segment >= 0) for (const t of slots) this.suspects.push(3 * t + 1);
    this.restore(segment >= 0);
    return v;
  }

  /** Replaces ab, between abc and bad, with cd. The triangles become adc and dbc, in that order. */
  flip(e: number): void {
    const { origin, twin, segment } = this;
    const f = twin[e];
    const bc = next(e);
    const ca = previous(e);
    const ad = next(f);
    const db = previous(f);
    const a = origin[e];
    const b = origin[f];
    const c = origin[ca];
    const d = origin[db];
    const bcTwin = twin[bc];
    const bcOn = segment[bc];
    const caTwin = twin[ca];
    const caOn = segment[ca];
    const adTwin = twin[ad];
    const adOn = segment[ad];
    const dbTwin = twin[db];
    const dbOn = segment[db];
    const s = triangleOf(e);
    const t = triangleOf(f);
    this.write(s, a, d, c, this.label[s]);
    this.write(t, d, b, c, this.label[s]);
    this.link(3 * s, adTwin, adOn);
    this.link(3 * s + 2, caTwin, caOn);
    this.link(3 * t, dbTwin, dbOn);
    this.link(3 * t + 1, bcTwin, bcOn);
    this.link(3 * s + 1, 3 * t + 2, -1);
  }

  /** Makes the triangulation Delaunay again, given every half-edge that may not be. */
  repair(edges: number[]): void {
    for (const e of edges) this.suspects.push(e);
    this.restore(true);
  }

  /** After a plain insertion only the edges facing the new vertex can be wrong; otherwise check `everyWay`. */
  private restore(everyWay: boolean): void {
    const { suspects } = this;
    while (suspects.length) {
      const e = suspects.pop() as number;
      if (this.segment[e] >= 0 || this.twin[e] < 0 || this.isLegal(e)) continue;
      const s = 3 * triangleOf(e);
      const t = 3 * triangleOf(this.twin[e]);
      this.flip(e);
      suspects.push(s, t);
      if (everyWay) suspects.push(s + 2, t + 1);
    }
  }

  private isLegal(e: number): boolean {
    const { origin } = this;
    const exact = this.label[triangleOf(e)] !== VOID;
    return keepsDiagonal(this, origin[e], origin[next(e)], origin[previous(e)], origin[previous(this.twin[e])], exact);
  }

  /** Joins v to a loop of half-edges. The spokes to the first and third lie on `segment`. */
  private fan(v: number, rim: number[], slots: number[], segment: number): void {
    const n = rim.length;
    const old = this.scratch;
    for (let k = 0; k < n; k++) {
      const e = rim[k];
      old[4 * k] = this.origin[e];
      old[4 * k + 1] = this.twin[e];
      old[4 * k + 2] = this.segment[e];
      old[4 * k + 3] = this.label[triangleOf(e)];
    }
    for (let k = 0; k < n; k++) {
      const t = slots[k];
      this.write(t, old[4 * k], old[4 * ((k + 1) % n)], v, old[4 * k + 3]);
      this.link(3 * t, old[4 * k + 1], old[4 * k + 2]);
      this.link(3 * t + 2, 3 * slots[(k + n - 1) % n] + 1, k % 2 ? -1 : segment);
      this.suspects.push(3 * t);
    }
  }

  private create(px: number, py: number): number {
    if (this.vertices === this.x.length) {
      for (const name of ["x", "y", "leaving", "origin", "twin", "segment", "label", "changed"] as const)
        Object.assign(this, { [name]: doubled(this[name]) });
    }
    this.x[this.vertices] = px;
    this.y[this.vertices] = py;
    return this.vertices++;
  }

  private write(t: number, a: number, b: number, c: number, label: number): void {
    const { origin, leaving } = this;
    origin[3 * t] = a;
    origin[3 * t + 1] = b;
    origin[3 * t + 2] = c;
    leaving[a] = 3 * t;
    leaving[b] = 3 * t + 1;
    leaving[c] = 3 * t + 2;
    this.label[t] = label;
    this.changed[t] = 1;
  }

  private link(e: number, f: number, segment: number): void {
    this.twin[e] = f;
    this.segment[e] = segment;
    if (f < 0) return;
    this.twin[f] = e;
    this.segment[f] = segment;
  }
}
