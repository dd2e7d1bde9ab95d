// The facet terms of the symmetric interior penalty method (Alekseev, Vasilyeva, Kalachikova and Chung 2021, equation 6):
// −∫({σ(u)n}·[v] + {σ(v)n}·[u]) + (γ{c}/h)∫[u]·[v], where c is κ or λ + 2μ and h is the lesser height over the facet.

import { basisOnCell } from "../../fem/basis";
import { type ElementMatrix, patternOf } from "../../linalg/elements";
import { cellCount, type Mesh, sideOf } from "../../mesh/mesh";
import { cellsAcross } from "../../mesh/neighbours";
import { GAUSS } from "../../mesh/reference";
import { PERFORATIONS } from "../../scene/boundary-names";
import { Refusal } from "../../scene/refusal";
import type { Operator } from "../operator";

export interface PenaltyTerms {
  /** γ */
  penalty: number;
  /** For each boundary, whether the penalty holds all of u there, or its normal part. */
  holds: (false | "all" | "normal")[];
  /** Adds {λ + 2μ} on the normal jump and {μ} on the tangential one (Wang, Fu and Chung, equation 7). */
  directional?: boolean;
}

/** A side of a fine cell, with the cell across it if there is one. */
export interface Facet {
  cell: number;
  side: number;
  other?: number;
  otherSide?: number;
  /** On the domain's boundary: which one, and whether only the normal part counts. */
  boundary?: number;
  normalOnly?: boolean;
}

type FacetMedium = Pick<Operator, "mesh" | "kappa" | "tensor" | "lame" | "penaltyTerms">;

/** Enough for triangles of any shape, where 6 bounds the flux terms, and for rectangles; and enough for other quadrilaterals. */
const [ENOUGH, AMPLE] = [10, 200];

/** Whether the penalty may be too small for this mesh. If it is not, a lost pivot is the contrast's doing. */
export function mayBeUnstable({ mesh, penaltyTerms }: Pick<Operator, "mesh" | "penaltyTerms">): boolean {
  const simple = mesh.spacing || mesh.cells.unknowns.length === 3 * cellCount(mesh);
  return penaltyTerms !== undefined && penaltyTerms.penalty < (simple ? ENOUGH : AMPLE);
}

/** Refuses a small penalty if a matrix that should be definite has lost pivots. */
export function checkPenalty(operator: Pick<Operator, "mesh" | "penaltyTerms">, lostPivots: number): void {
  if (lostPivots <= 0 || !mayBeUnstable(operator)) return;
  const { penalty } = operator.penaltyTerms as PenaltyTerms;
  throw new Refusal(
    `the penalty ${penalty} is too small: the discontinuous problem is not positive definite. Raise it to ${penalty < ENOUGH ? ENOUGH : AMPLE} or more.`,
    ["method", "penalty"],
  );
}

/** Each pair of cells that meet, once. */
export function facetsBetween({ cells: { starts } }: Mesh, across: Int32Array): Facet[] {
  const facets: Facet[] = [];
  for (let cell = 0; cell + 1 < starts.length; cell++) {
    for (let k = starts[cell]; k < starts[cell + 1]; k++) {
      const other = across[k];
      if (other > cell)
        facets.push({
          cell,
          side: k - starts[cell],
          other,
          otherSide: across.indexOf(cell, starts[other]) - starts[other],
        });
    }
  }
  return facets;
}

/** Those that a continuous mesh has no need of. */
export function innerFacets(mesh: Mesh): Facet[] {
  if (!mesh.across) return [];
  const apart = ({ cell, side, other = cell, otherSide = side }: Facet) =>
    sideOf(mesh, cell, side).a !== sideOf(mesh, other, otherSide).b;
  return facetsBetween(mesh, mesh.across).filter(apart);
}

/** The sides of a mesh that have no cell across them: those on holes, and all the others. */
export function openFacets(mesh: Mesh): Record<"holes" | "outline", Facet[]> {
  const { starts } = mesh.cells;
  const onHole = new Set<number>();
  for (let f = 0; f < mesh.facets.length; f += 3)
    if (mesh.facets[f + 2] === PERFORATIONS) onHole.add(starts[mesh.facets[f]] + mesh.facets[f + 1]);
  const across = cellsAcross(mesh);
  const [holes, outline]: Facet[][] = [[], []];
  for (let cell = 0; cell + 1 < starts.length; cell++)
    for (let k = starts[cell]; k < starts[cell + 1]; k++)
      if (across[k] < 0) (onHole.has(k) ? holes : outline).push({ cell, side: k - starts[cell] });
  return { holes, outline };
}

export function heldFacets({ facets }: Mesh, { holds }: PenaltyTerms): Facet[] {
  const held: Facet[] = [];
  for (let f = 0; f < facets.length; f += 3) {
    const [cell, side, boundary] = facets.subarray(f, f + 3);
    if (holds[boundary]) held.push({ cell, side, boundary, normalOnly: holds[boundary] === "normal" });
  }
  return held;
}

export function facetUnknowns({ mesh: { cells }, lame }: FacetMedium, { cell, other }: Facet): number[] {
  const unknowns: number[] = [];
  for (const own of other === undefined ? [cell] : [cell, other]) {
    for (let k = cells.starts[own]; k < cells.starts[own + 1]; k++)
      if (lame) unknowns.push(2 * cells.unknowns[k], 2 * cells.unknowns[k] + 1);
      else unknowns.push(cells.unknowns[k]);
  }
  return unknowns;
}

/** For each unknown of a facet's cells, its jump and its mean flux: a number per Gauss point and component. */
export interface Traces {
  jumps: number[];
  fluxes: number[];
  /** Jumps as the penalty weighs them, over {c}. */
  weigh(jumps: number[]): number[];
  /** The numbers that each unknown has. */
  width: number;
  /** The weight of a Gauss point, {c}, and h. */
  weight: number;
  modulus: number;
  height: number;
}

export function tracesOn({ mesh, kappa, tensor, lame, penaltyTerms }: FacetMedium, facet: Facet): Traces {
  const { length, normal: n } = sideOf(mesh, facet.cell, facet.side);
  const sides = facet.other === undefined ? 1 : 2;
  const [jumps, fluxes]: number[][] = [[], []];
  let [modulus, height] = [0, Infinity];
  const record = (list: number[], x: number, y: number) => {
    const along = x * n[0] + y * n[1];
    if (facet.normalOnly) list.push(along * n[0], along * n[1]);
    else list.push(x, y);
  };
  for (let s = 0; s < sides; s++) {
    const [cell, sign] = s ? [facet.other as number, -1] : [facet.cell, 1];
    const basis = basisOnCell(mesh, cell, s ? (facet.otherSide as number) : facet.side);
    const count = basis[0].functions.length;
    const k = kappa[cell];
    const [xx, yy, xy] = tensor ? tensor.map((entries) => entries[cell]) : [k, k, 0];
    const conormal = [xx * n[0] + xy * n[1], xy * n[0] + yy * n[1]];
    modulus += (lame ? k * (lame[0] + 2 * lame[1]) : conormal[0] * n[0] + conormal[1] * n[1]) / sides;
    height = Math.min(height, ((count === 3 ? 2 : 1) * Math.min(basis[0].weight, basis[1].weight)) / length);
    for (let i = 0; i < count; i++) {
      for (let c = 0; c < (lame ? 2 : 1); c++) {
        for (let q = 0; q < GAUSS.length; q++) {
          // The other cell runs along the facet the other way.
          const { value, gradient: g } = basis[s ? GAUSS.length - 1 - q : q].functions[i];
          if (!lame) {
            jumps.push(sign * value);
            fluxes.push((conormal[0] * g[0] + conormal[1] * g[1]) / sides);
            continue;
          }
          const traction = (d: number) =>
            (k * (lame[0] * g[c] * n[d] + lame[1] * (g[d] * n[c] + (c === d ? g[0] * n[0] + g[1] * n[1] : 0)))) / sides;
          record(jumps, c ? 0 : sign * value, c ? sign * value : 0);
          record(fluxes, traction(0), traction(1));
        }
      }
    }
  }
  const shear = lame && penaltyTerms?.directional ? lame[1] / (lame[0] + 2 * lame[1]) : undefined;
  const weigh = (list: number[]) =>
    shear === undefined
      ? list
      : list.map(
          (jump, k) =>
            (1 + shear) * jump + (1 - shear) * n[k % 2] * (list[k - (k % 2)] * n[0] + list[k - (k % 2) + 1] * n[1]),
        );
  return {
    jumps,
    fluxes,
    weigh,
    width: GAUSS.length * (lame ? 2 : 1),
    weight: length / GAUSS.length,
    modulus,
    height,
  };
}

/** An element per facet: `ofJumps` times ∫[u]·[v], less `ofFluxes` times the two flux terms. */
function facetMatrix(
  material: FacetMedium,
  facets: Facet[],
  ofJumps: (traces: Traces) => number,
  ofFluxes: number,
): ElementMatrix {
  return {
    pattern: patternOf(
      (material.lame ? 2 : 1) * material.mesh.cells.size,
      facets.map((facet) => facetUnknowns(material, facet)),
    ),
    write(f, out, offset) {
      const traces = tracesOn(material, facets[f]);
      const { jumps, fluxes, width, weight } = traces;
      const weighed = ofFluxes ? traces.weigh(jumps) : jumps;
      const factor = ofJumps(traces);
      for (let i = 0, next = offset; i < jumps.length; i += width) {
        for (let j = 0; j < jumps.length; j += width) {
          let total = 0;
          for (let k = 0; k < width; k++)
            total +=
              factor * weighed[i + k] * jumps[j + k] -
              ofFluxes * (fluxes[i + k] * jumps[j + k] + jumps[i + k] * fluxes[j + k]);
          out[next++] = weight * total;
        }
      }
    },
  };
}

export const penaltyMatrix = (material: FacetMedium, penalty: number, facets: Facet[]): ElementMatrix =>
  facetMatrix(material, facets, ({ modulus, height }) => (penalty * modulus) / height, 1);

/** A multiple of ∫c u·v over facets that have one side. */
export const boundaryMass = (material: FacetMedium, facets: Facet[], factor = 1): ElementMatrix =>
  facetMatrix(material, facets, ({ modulus }) => factor * modulus, 0);

/**
 * The load of each of a facet's unknowns, from data g at its Gauss points: ∫(γcv/h − σ(v)n)·g where a penalty
 * holds u at g, and ∫v·g without one.
 */
export function facetLoad(material: FacetMedium, facet: Facet, g: number[], penalty?: number): number[] {
  const { jumps, fluxes, weigh, width, weight, modulus, height } = tracesOn(material, facet);
  const tested =
    penalty === undefined ? jumps : weigh(jumps).map((v, k) => (penalty * modulus * v) / height - fluxes[k]);
  return Array.from({ length: jumps.length / width }, (_, i) =>
    g.reduce((total, value, k) => total + weight * value * tested[i * width + k], 0),
  );
}

/** A facet's terms on (u, u), for these values of its unknowns. On a boundary the jump is u − g. */
export function facetEnergy(
  material: FacetMedium,
  facet: Facet,
  penalty: number,
  values: number[],
  g?: number[],
): number {
  const { jumps, fluxes, weigh, width, weight, modulus, height } = tracesOn(material, facet);
  const [own, flux] = [jumps, fluxes].map((list) =>
    Array.from({ length: width }, (_, k) => values.reduce((total, value, i) => total + value * list[i * width + k], 0)),
  );
  const jump = own.map((value, k) => value - (g?.[k] ?? 0));
  return weigh(jump).reduce(
    (total, v, k) => total + weight * ((penalty * modulus * v) / height - 2 * flux[k]) * jump[k],
    0,
  );
}
