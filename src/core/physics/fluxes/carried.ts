// What a velocity b carries across the boundaries: ∫b·∇u = ∮u b·n − ∫u div b.

import { sampleFacets } from "../../fem/facets";
import { sum } from "../../linalg/matrix";
import { fineSpacing } from "../../mesh/grid";
import { cellCentres, cellVolumesOf } from "../../mesh/mesh";
import { partOf } from "../../mesh/partition";
import { compile } from "../../scene/expression";
import { raised } from "../boundary/level";
import { valueAtPoint } from "../checked";
import { cellMeans } from "../fields";
import { type Given, posedOf } from "../posed";
import { addWeighted, type Balance } from "./balance";

/** The step of the differences that give div b, as a share of a fine cell. */
const STEP = 0.01;
/** A divergence below this share of its own terms is the error of those differences. */
const SOLENOIDAL = 1e-4;

/** ∮u b·n by boundary, and −∫u div b unless b has no divergence. */
export function carriedOut({ model, loads, field }: Balance, velocity: Given[]) {
  const { boundaries } = posedOf(loads.scene);
  const outflows = new Float64Array(boundaries.length);
  if (!velocity.length) return { outflows };
  const [{ mesh }, u] = [model, raised(model, loads.level, field)];
  const formulas = velocity.map(({ value }) => compile(value, loads.scene.parameters));
  // The solve needed b only inside the cells, so it may have no value on the boundary itself.
  const finite = (value: number) => (Number.isFinite(value) ? value : 0);
  const across = (x: number, y: number, z: number, normal: number[]) =>
    finite(sum(normal.map((entry, d) => entry && entry * formulas[d](x, y, z))));
  const everywhere = boundaries.map(() => across);
  for (const cell of model.cells) {
    const own = cell.operator.mesh;
    addWeighted(outflows, own, sampleFacets(own, cell.origin, everywhere), partOf(u, cell));
  }

  const [centres, volumes, means] = [cellCentres(mesh), cellVolumesOf(mesh), cellMeans(model, u)];
  const steps = fineSpacing(model.grid).map((h) => STEP * h);
  let [compression, divergence, terms] = [0, 0, 0];
  for (let c = 0; c < volumes.length; c++) {
    const centre = Array.from(centres.subarray(mesh.dimension * c, mesh.dimension * (c + 1)));
    const slopes = formulas.map((b, d) => {
      const at = (step: number) => valueAtPoint(b, centre.with(d, centre[d] + step));
      return finite((volumes[c] * (at(steps[d]) - at(-steps[d]))) / (2 * steps[d]));
    });
    compression -= means[c] * sum(slopes);
    divergence += Math.abs(sum(slopes));
    terms += sum(slopes.map(Math.abs));
  }
  return { outflows, compression: divergence > SOLENOIDAL * terms ? compression : undefined };
}
