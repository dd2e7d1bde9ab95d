// The conservative fine fluxes (Jenny, Lee and Tchelepi 2003). The multiscale pressure's fluxes balance on the coarse
// volumes alone. They are kept between those volumes, and are the Neumann data of a fine problem inside each.
import { INLET } from "../../equations/transport/data";
import { solveSystem } from "../../linalg/cholesky";
import { patternOf } from "../../linalg/elements";
import { asColumn, gather } from "../../linalg/matrix";
import { analyse, FREE, HELD } from "../../linalg/plan";
import { cornerUnknowns } from "../../physics/fields";
import type { Model } from "../../physics/model";
import type { Context } from "../../solvers/context";
import { halfFluxes, type Links } from "../../solvers/transport/links";
import { netOutflows, type VertexVolumes } from "../../solvers/transport/volumes";
import type { Dual } from "./dual";

/** The least share of a cell's largest link that any of its links gets. A triangle's may otherwise be 0 or negative. */
const WEAKEST = 1e-4;

/** Each coarse volume's nodes and inner faces. Its Dirichlet nodes are those of the inlet or outlet, or else its anchor. */
function interiorsOf(
  { mesh }: Model,
  { from, to }: VertexVolumes,
  { owners, anchors, openings }: Dual,
  open: Uint8Array,
) {
  const all = Array.from(anchors, () => ({ nodes: [] as number[], faces: [] as number[] }));
  const local = owners.map((owner, node) => (owner < 0 ? -1 : all[owner].nodes.push(node) - 1));
  for (const [face, node] of from.entries()) if (owners[node] === owners[to[face]]) all[owners[node]]?.faces.push(face);
  const middle = (face: number, d: number) =>
    (mesh.points[2 * from[face] + d] + mesh.points[2 * to[face] + d]) / (2 * (mesh.spacing?.[d] ?? 1));
  return all.flatMap(({ nodes, faces }, vertex) => {
    if (!faces.length) return [];
    const ends = faces.map((face) => [local[from[face]], local[to[face]]]);
    const pattern = patternOf(nodes.length, ends);
    const roles = Uint8Array.from(nodes, (node) =>
      (openings[vertex] ? open[node] : node === anchors[vertex]) ? HELD : FREE,
    );
    const centres = new Float64Array(2 * faces.length).map((_, k) => middle(faces[k >> 1], k % 2));
    return { nodes: Int32Array.from(nodes), faces, pattern, plan: analyse(pattern, centres, roles) };
  });
}

export function fineFluxes(
  model: Model,
  volumes: VertexVolumes,
  dual: Dual,
  { links, openings }: { links: Links; openings: Uint8Array },
  { pause }: Context,
) {
  const { starts, unknowns } = model.mesh.cells;
  const { from, to, faceAt } = volumes;
  const { owners } = dual;
  const [corners, interiors] = [cornerUnknowns(model), interiorsOf(model, volumes, dual, openings)];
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

    const excess = netOutflows(volumes, faces);
    for (const { nodes, faces: inner, pattern, plan } of interiors) {
      const write = (e: number, out: Float64Array, offset: number) => {
        out[offset] = out[offset + 3] = conductances[inner[e]];
        out[offset + 1] = out[offset + 2] = -conductances[inner[e]];
      };
      const load = asColumn(gather(excess, nodes, new Float64Array(nodes.length)));
      const { data } = solveSystem(plan, { pattern, write }, load);
      for (let e = 0; e < inner.length; e++)
        faces[inner[e]] -= conductances[inner[e]] * (data[pattern.unknowns[2 * e]] - data[pattern.unknowns[2 * e + 1]]);
      await pause();
    }
    return faces;
  }
  return { raw, balanced };
}
