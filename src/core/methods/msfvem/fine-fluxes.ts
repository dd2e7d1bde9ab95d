// The conservative fine fluxes (Jenny, Lee and Tchelepi 2003). The multiscale pressure's fluxes balance on the coarse
// volumes alone. They are kept between those volumes, and are the Neumann data of a fine problem inside each.

import { INLET } from "../../equations/transport/data";
import { solveLargeSystem } from "../../linalg/cholesky";
import { asColumn, equal, gather } from "../../linalg/matrix";
import { analyse, FIXED, FREE } from "../../linalg/plan";
import { fineSpacing } from "../../mesh/grid";
import { uniformPattern } from "../../mesh/mesh";
import { cornerUnknowns, isZero } from "../../physics/fields";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { halfFluxes, type Links } from "../../solvers/transport/links";
import { netOutflows, type VertexVolumes } from "../../solvers/transport/volumes";
import type { Dual } from "./dual";

/** The least share of a cell's largest link that any of its links gets. A triangle's may otherwise be 0 or negative. */
const WEAKEST = 1e-4;

const LINK = Float64Array.of(1, -1, -1, 1);

/** The fine problems inside all coarse volumes, as one system with an element for each face that lies within a volume. */
function interiorsOf({ mesh, grid }: Model, { from, to }: VertexVolumes, dual: Dual, open: Uint8Array) {
  const { owners, anchors, openings } = dual;
  const inner = from.map((_, face) => face).filter((face) => owners[from[face]] === owners[to[face]]);
  const ends = new Int32Array(2 * inner.length).map((_, k) => (k % 2 ? to : from)[inner[k >> 1]]);
  // The Dirichlet nodes of a volume are those of the inlet or the outlet, or else its anchor.
  const roles = Uint8Array.from(owners, (owner, node) =>
    owner < 0 || (openings[owner] ? open[node] : node === anchors[owner]) ? FIXED : FREE,
  );
  // A third coordinate sets the volumes far apart, so that nested dissection separates them first.
  const spacing = fineSpacing(grid);
  const centres = new Float64Array(3 * inner.length).map((_, k) => {
    const [a, b, d] = [from[inner[Math.floor(k / 3)]], to[inner[Math.floor(k / 3)]], k % 3];
    return d < 2 ? (mesh.points[2 * a + d] + mesh.points[2 * b + d]) / 2 / spacing[d] : 1e6 * owners[a];
  });
  const pattern = uniformPattern(owners.length, ends, 2);
  return { inner, pattern, plan: analyse(pattern, centres, roles) };
}

type Fine = { links: Links; openings: Uint8Array };

export function fineFluxes(model: Model, volumes: VertexVolumes, dual: Dual, fine: Fine, { pause }: Context) {
  const { links, openings } = fine;
  const { starts, unknowns } = model.mesh.cells;
  const { from, to, faceAt } = volumes;
  const { owners } = dual;
  const [corners, { inner, pattern, plan }] = [cornerUnknowns(model), interiorsOf(model, volumes, dual, openings)];
  const positive = links.sides.slice();
  for (let c = 0; c + 1 < starts.length; c++) {
    const least = WEAKEST * Math.max(...positive.subarray(starts[c], starts[c + 1]));
    for (let k = starts[c]; k < starts[c + 1]; k++) positive[k] = Math.max(least, positive[k]);
  }
  const twoPoint = isZero(links.diagonals) && equal(positive, links.sides);
  const still = from.map((_, face) => face).filter((face) => owners[from[face]] < 0);
  // The halves of the faces between two volumes, and the cells that have them.
  const crossing = faceAt.map((_, k) => k).filter((k) => owners[from[faceAt[k]]] !== owners[to[faceAt[k]]]);
  const isCrossed = (c: number) =>
    unknowns.subarray(starts[c], starts[c + 1]).some((node) => owners[node] !== owners[unknowns[starts[c]]]);
  const crossed = starts
    .subarray(1)
    .map((_, c) => c)
    .filter(isCrossed);
  const [opened, lastCopy] = [
    owners.map((_, node) => node).filter((node) => openings[node]),
    new Int32Array(owners.length),
  ];
  for (let k = 0; k < corners.length; k++) lastCopy[unknowns[k]] = corners[k];

  const darcy = (values: Float64Array, places: Int32Array, mobility?: Float64Array) => {
    const faces = volumes.sumHalves(halfFluxes(links, values, places, mobility));
    for (const face of still) faces[face] = 0;
    return faces;
  };
  /** The fluxes by Darcy's law, in which each fine cell takes the pressure of its own coarse cell. */
  const raw = (pressure: Float64Array, mobility?: Float64Array) => darcy(pressure, corners, mobility);

  function conductancesFor(mobility?: Float64Array): Float64Array {
    const conductances = new Float64Array(from.length);
    for (let c = 0; c + 1 < starts.length; c++)
      for (let k = starts[c]; k < starts[c + 1]; k++)
        conductances[faceAt[k]] += (mobility ? mobility[c] : 1) * positive[k];
    return gather(conductances, inner);
  }
  /** Adds a multiple of the two-point fluxes of a pressure within the volumes. */
  function addFlows(faces: Float64Array, factor: number, weights: Float64Array, p: Float64Array): Float64Array {
    const ends = pattern.unknowns;
    for (let e = 0; e < inner.length; e++)
      if (owners[ends[2 * e]] >= 0) faces[inner[e]] += factor * weights[e] * (p[ends[2 * e]] - p[ends[2 * e + 1]]);
    return faces;
  }

  /** Gives the faces between volumes the sums of their `halves`. */
  function keepBetween(faces: Float64Array, halves: Float64Array): void {
    for (const k of crossing) faces[faceAt[k]] = 0;
    for (const k of crossing) {
      const face = faceAt[k];
      if (owners[from[face]] >= 0) faces[face] += from[face] === unknowns[k] ? halves[k] : -halves[k];
    }
  }

  async function balanced(pressure: Float64Array, mobility?: Float64Array): Promise<Float64Array> {
    // The local problems are solved for a correction to a continuous guess. With two-point fluxes the guess drops
    // out. With a full tensor or obtuse triangles, a pressure that is already right stays so.
    const guess = gather(pressure, lastCopy);
    for (const node of opened) guess[node] = Number(openings[node] === INLET);
    const [weights, kept] = [conductancesFor(mobility), halfFluxes(links, pressure, corners, mobility, crossed)];
    const faces = twoPoint
      ? addFlows(new Float64Array(from.length), 1, weights, guess)
      : darcy(guess, unknowns, mobility);
    keepBetween(faces, kept);
    const write = (e: number, out: Float64Array, offset: number) => {
      for (let k = 0; k < LINK.length; k++) out[offset + k] = weights[e] * LINK[k];
    };
    const matrix = { pattern, write, stencils: [{ matrix: LINK, weights }] };
    const { data } = await solveLargeSystem(plan, matrix, asColumn(netOutflows(volumes, faces)), pause);
    return addFlows(faces, -1, weights, data);
  }
  return { raw, balanced };
}
