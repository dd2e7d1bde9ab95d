// The conservative fine fluxes (Jenny, Lee and Tchelepi 2003). The multiscale pressure's fluxes balance on the coarse
// volumes alone. They are kept between those volumes, and are the Neumann data of a fine problem inside each.

import { INLET } from "../../equations/transport/data";
import { solveLargeSystem } from "../../linalg/cholesky";
import { asColumn } from "../../linalg/matrix";
import { analyse, FIXED, FREE } from "../../linalg/plan";
import { fineSpacing } from "../../mesh/grid";
import { uniformPattern } from "../../mesh/mesh";
import { cornerUnknowns } from "../../physics/fields";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { halfFluxes, type Links } from "../../solvers/transport/links";
import { netOutflows, type VertexVolumes } from "../../solvers/transport/volumes";
import type { Dual } from "./dual";

/** The least share of a cell's largest link that any of its links gets. A triangle's may otherwise be 0 or negative. */
const WEAKEST = 1e-4;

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
  const darcy = (values: Float64Array, places: Int32Array, mobility?: Float64Array) => {
    const faces = volumes.sumHalves(halfFluxes(links, values, places, mobility));
    for (let face = 0; face < faces.length; face++) if (owners[from[face]] < 0) faces[face] = 0;
    return faces;
  };
  /** The fluxes by Darcy's law, in which each fine cell takes the pressure of its own coarse cell. */
  const raw = (pressure: Float64Array, mobility?: Float64Array) => darcy(pressure, corners, mobility);

  async function balanced(pressure: Float64Array, mobility?: Float64Array): Promise<Float64Array> {
    // The local problems are solved for a correction to a continuous guess. With two-point fluxes the guess drops
    // out. With a full tensor or obtuse triangles, a pressure that is already right stays so.
    const guess = new Float64Array(owners.length);
    for (let k = 0; k < corners.length; k++) guess[unknowns[k]] = pressure[corners[k]];
    for (let node = 0; node < guess.length; node++) if (openings[node]) guess[node] = Number(openings[node] === INLET);
    const [faces, kept] = [darcy(guess, unknowns, mobility), raw(pressure, mobility)];
    for (let face = 0; face < faces.length; face++)
      if (owners[from[face]] !== owners[to[face]]) faces[face] = kept[face];
    const conductances = new Float64Array(faces.length);
    for (let c = 0; c + 1 < starts.length; c++)
      for (let k = starts[c]; k < starts[c + 1]; k++)
        conductances[faceAt[k]] += (mobility ? mobility[c] : 1) * positive[k];

    const write = (e: number, out: Float64Array, offset: number) => {
      out[offset] = out[offset + 3] = conductances[inner[e]];
      out[offset + 1] = out[offset + 2] = -conductances[inner[e]];
    };
    const { data } = await solveLargeSystem(plan, { pattern, write }, asColumn(netOutflows(volumes, faces)), pause);
    for (const face of inner) faces[face] -= conductances[face] * (data[from[face]] - data[to[face]]);
    return faces;
  }
  return { raw, balanced };
}
