// Oversampling on a box, for local problems with Dirichlet data on the box's outline (Hou and Wu 1997; Efendiev 1999,
// chapter 7). Unlike those of cut-out.ts, these need no cut: the patch of the coarse cells that the box meets is solved
// with every node outside the box fixed. A box of nine coarse cells then costs nine references until it is solved.

import { withoutAdvection } from "../../equations/advection-diffusion";
import { facetOfSample } from "../../fem/facets";
import { type Matrix, pickRows, zeros } from "../../linalg/matrix";
import { FIXED, FREE } from "../../linalg/plan";
import type { Diagonal } from "../../mesh/grid";
import { latticeHats } from "../../mesh/lattice";
import { boxCellOf } from "../../mesh/reference";
import type { Model } from "../../physics/model";
import type { Operator } from "../../physics/operator";
import type { Task } from "../../runtime/runner";
import { placesIn } from "../../scene/axes";
import { isDomainSide } from "../../scene/boundary-names";
import { extend, holeFlags } from "../patches/extension";
import { Contacts } from "../patches/gluing";
import { cellPatch, GluedPatch, type Patch, patchOf } from "../patches/patch";
import { extendInSteps } from "./stepped";
import { windowOf } from "./window";

/** What all the boxes of a model share. */
export interface Boxes {
  model: Model;
  /** The coarse cells' operators, whose only Dirichlet nodes are those of holes. */
  operators: Operator[];
  advected: boolean;
  /** The medium continues periodically past the domain's sides. Otherwise a box ends there. */
  periodic: boolean;
}

export function boxesOf(model: Model, advected = false, periodic = false): Boxes {
  const operators = holeFlags(model).map((fixed, id) => {
    const { operator } = model.cells[id];
    const { mesh } = operator;
    // In a periodic medium the domain's sides lie inside the boxes, so they lose their Robin terms.
    const isSide = (k: number) => isDomainSide(mesh, mesh.facets[facetOfSample(mesh, k) + 2]);
    const robin = periodic ? operator.robin.map((alpha, k) => (isSide(k) ? 0 : alpha)) : operator.robin;
    return { ...(advected ? operator : withoutAdvection(operator)), fixed, robin };
  });
  return { model, operators, advected, periodic };
}

/** The element that a box surrounds: one coarse cell, or a square of them. */
export interface Core {
  /** Its coarse cells that are not all hole. */
  ids: number[];
  /** The indices of its lowest square in the coarse grid, and its squares along each side. */
  square: number[];
  span: number;
  /** How far the box reaches past it along each axis: as a share of its own side, and in whole squares at most. */
  margins: number[];
  reach: number[];
  /** The fine cells along a side of the local mesh's cells. */
  step: number;
}

interface BoxInput {
  /** The core's cells come first, and offsets are measured from its lowest corner. */
  patch: Patch;
  /** The number of cells on which the result is wanted. */
  wanted: number;
  /** The core's sides, and the box's lowest and highest corner. */
  size: number[];
  box: number[][];
  /** Which half of its square the core is, if it is a triangle. */
  half?: [Diagonal, number];
  advected: boolean;
  step: number;
  /** Each cell's data on its holes. If given, these are extended in place of the hats, with 0 on the box's outline. */
  onHoles?: Float64Array[];
  /** The outline of each cell of a periodic box. Copies share no node numbers, so the task glues them by position. */
  rims?: Uint8Array[];
}

/** The box around a core. `ids` are the coarse cells of its patch, with −1 for copies from past the domain's sides. */
export function boxAround(boxes: Boxes, core: Core, onHoles?: Float64Array[]): { ids: number[]; input: BoxInput } {
  const { model, advected, periodic } = boxes;
  const { cells, grid, lattice, mesh } = model;
  const { square, span, margins, reach, step } = core;
  // Rounding to whole fine cells makes equal boxes equal to the last bit.
  const lineAt = (i: number, d: number) => {
    const turns = Math.floor(i / grid.coarse[d]);
    const at = lattice.lines[d][i - turns * grid.coarse[d]] + turns * grid.size[d] - lattice.lines[d][square[d]];
    return mesh.spacing ? Math.round(at / mesh.spacing[d]) * mesh.spacing[d] : at;
  };
  const first = square.map((i, d) => Math.max(periodic ? -Infinity : 0, i - reach[d]));
  const end = square.map((i, d) => Math.min(periodic ? Infinity : grid.coarse[d], i + span + reach[d]));
  const size = square.map((i, d) => lineAt(i + span, d));
  const box = [
    first.map((i, d) => Math.max(lineAt(i, d), -margins[d] * size[d])),
    end.map((i, d) => Math.min(lineAt(i, d), (1 + margins[d]) * size[d])),
  ];

  const counts = end.map((i, d) => i - first[d]);
  const squares = windowOf(grid.coarse, first, counts, periodic);
  const own = new Set(core.ids);
  const found = placesIn(counts)
    .flatMap((steps, k) => {
      const place = steps.map((n, d) => first[d] + n);
      const ids = lattice.diagonal ? [2 * squares[k], 2 * squares[k] + 1] : [squares[k]];
      return ids.map((id) => ({ id, place, real: place.every((i, d) => i === cells[id].square[d]) }));
    })
    .filter(({ id }) => cells[id].nodes.length > 0)
    .sort((a, b) => Number(b.real && own.has(b.id)) - Number(a.real && own.has(a.id)));
  const ids = found.map(({ id }) => id);
  const operators = ids.map((id) => boxes.operators[id]);
  const { gluing } = periodic ? cellPatch(operators[0]) : patchOf(model, ids);
  const input = {
    patch: { operators, offsets: found.map(({ place }) => place.map(lineAt)), gluing: { ...gluing, sharers: [] } },
    wanted: own.size,
    size,
    box,
    half: lattice.diagonal && ([lattice.diagonal, ids[0] % 2] as BoxInput["half"]),
    advected,
    step,
    onHoles: onHoles && ids.map((id) => onHoles[id]),
    rims: periodic ? ids.map((id) => cells[id].shape.rim) : undefined,
  };
  return { ids: found.map(({ id, real }) => (real ? id : -1)), input };
}

/** Glues the cells of a regular grid wherever nodes of their outlines coincide. */
function gluedByPosition(patch: Patch, rims: Uint8Array[]): Patch {
  const cells = patch.operators.map(({ mesh: { dimension, points, spacing = [] } }, k) => {
    // A node's number has its indices in the grid for digits.
    const [nodes, base] = [new Float64Array(rims[k].length), 2 ** Math.floor(52 / dimension)];
    for (let i = 0; i < nodes.length; i++)
      for (let d = 0; d < dimension; d++)
        nodes[i] = base * nodes[i] + Math.round((patch.offsets[k][d] + points[dimension * i + d]) / spacing[d]);
    return { nodes, sharers: rims[k].map((flag) => 1 + flag) };
  });
  return { ...patch, gluing: new Contacts(cells).gluingOf([...cells.keys()]) };
}

/** A node this near the box's outline, as a share of the core's side, lies on it. */
const ON_OUTLINE = 1e-8;

/**
 * Solves a(χ, v) = 0 in the box, where χ on its outline is a hat of the core, continued as a polynomial. The
 * homogenized part of χ is then that hat, which is the normalization of Efendiev (1999, equation 7.1).
 */
export const oversamplingTask: Task<BoxInput, Matrix[]> = {
  name: "oversampled",
  label: "Oversampled functions",
  run({ patch, wanted, size, box, half, advected, step, onHoles, rims }) {
    const domain = new GluedPatch(rims ? gluedByPosition(patch, rims) : patch);
    const hatsAt = half ? ([s, t]: number[]) => latticeHats(half)(s, t) : boxCellOf(size.length).shapes;
    const shares = size.map(() => 0);
    const values = zeros(domain.size, onHoles ? 1 : hatsAt(shares).length);
    const roles = new Uint8Array(domain.size);
    const [low, high] = box.map((corner) => corner.map((x, d) => x / size[d]));
    patch.operators.forEach(({ mesh: { dimension, points }, fixed }, k) => {
      for (let i = 0; i < fixed.length; i++) {
        let inside = !fixed[i];
        for (let d = 0; d < dimension; d++) {
          shares[d] = (points[dimension * i + d] + patch.offsets[k][d]) / size[d];
          inside &&= shares[d] > low[d] + ON_OUTLINE && shares[d] < high[d] - ON_OUTLINE;
        }
        // A coarser local mesh corrects the hats, and so needs them at every node.
        if (inside && step === 1) continue;
        const node = domain.maps[k][i];
        roles[node] = inside ? FREE : FIXED;
        if (onHoles) values.data[node] ||= onHoles[k][i];
        else if (!fixed[i]) values.data.set(hatsAt(shares), node * values.columns);
      }
    });
    const solved =
      step > 1 ? extendInSteps(domain, roles, values, advected, box, step) : extend(domain, roles, values, advected);
    return domain.maps.slice(0, wanted).map((map) => pickRows(solved, map));
  },
};
