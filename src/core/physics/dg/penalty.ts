// The facet terms of the symmetric interior penalty method (Alekseev, Vasilyeva, Kalachikova and Chung 2021, equation 6):
// −∫({σ(u)n}·[v] + {σ(v)n}·[u]) + (γ{c}/h)∫[u]·[v], where c is κ or λ + 2μ and h is the lesser height over the facet.

import { basisOnCell } from "../../fem/basis";
import { unknownPattern } from "../../fem/components";
import { type ElementMatrix, patternOf } from "../../linalg/elements";
import { cellCount, type Mesh, sideOf } from "../../mesh/mesh";
import { cellsAcross } from "../../mesh/neighbours";
import { GAUSS } from "../../mesh/reference";
import { PERFORATIONS } from "../../scene/boundary-names";
import { Refusal } from "../../scene/refusal";
import type { Operator, PenaltyTerms } from "../operator";
import { componentsOf, formsOf } from "../operator";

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

/** Penalties that are sure to be stable: on triangles (where 6 bounds the flux terms) and rectangles, and on other quadrilaterals. */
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

/** The facets inside a mesh across which its functions may jump. A continuous mesh has none. */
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

/** The boundary facets on which the penalty imposes Dirichlet data. */
export function dirichletFacets({ facets }: Mesh, { imposes }: PenaltyTerms): Facet[] {
  const held: Facet[] = [];
  for (let f = 0; f < facets.length; f += 3) {
    const [cell, side, boundary] = facets.subarray(f, f + 3);
    if (imposes[boundary]) held.push({ cell, side, boundary, normalOnly: imposes[boundary] === "normal" });
  }
  return held;
}

/** The unknowns of the fine cells on either side of a facet. */
export function facetUnknowns(operator: Operator, { cell, other }: Facet): number[] {
  const { starts, unknowns } = unknownPattern(operator.mesh.cells, componentsOf(operator));
  return (other === undefined ? [cell] : [cell, other]).flatMap((own) =>
    Array.from(unknowns.subarray(starts[own], starts[own + 1])),
  );
}

/** For each unknown of a facet's cells, its jump and its mean flux: a number per Gauss point and component. */
export interface Traces {
  jumps: number[];
  fluxes: number[];
  /** The jumps with the penalty's weights on their normal and tangential parts, divided by {c}. */
  weigh(jumps: number[]): number[];
  /** The length of each unknown's run of numbers in those lists. */
  width: number;
  /** The weight of a Gauss point, {c}, and h. */
  weight: number;
  modulus: number;
  height: number;
}

export function tracesOn(operator: Operator, facet: Facet): Traces {
  const { mesh, penaltyTerms } = operator;
  const [forms, components] = [formsOf(operator), componentsOf(operator)];
  const { length, normal: n } = sideOf(mesh, facet.cell, facet.side);
  const sides = facet.other === undefined ? 1 : 2;
  const [jumps, fluxes]: number[][] = [[], []];
  let [modulus, height] = [0, Infinity];
  /** The normal component of the vector that starts at `first` in a list. */
  const normalPart = (list: number[], first: number) =>
    n.reduce((total, entry, d) => total + list[first + d] * entry, 0);
  for (let s = 0; s < sides; s++) {
    const [cell, sign] = s ? [facet.other as number, -1] : [facet.cell, 1];
    const basis = basisOnCell(mesh, cell, s ? (facet.otherSide as number) : facet.side);
    const count = basis[0].functions.length;
    const flux = forms.normalFlux(operator, cell, n);
    modulus += flux.modulus / sides;
    height = Math.min(height, ((count === 3 ? 2 : 1) * Math.min(basis[0].weight, basis[1].weight)) / length);
    for (let i = 0; i < count; i++) {
      for (let c = 0; c < components; c++) {
        for (let q = 0; q < GAUSS.length; q++) {
          // The other cell runs along the facet the other way.
          const { value, gradient } = basis[s ? GAUSS.length - 1 - q : q].functions[i];
          const own = flux.of(gradient, c);
          for (let d = 0; d < components; d++) {
            jumps.push(facet.normalOnly ? sign * value * n[c] * n[d] : c === d ? sign * value : 0);
            fluxes.push((facet.normalOnly ? normalPart(own, 0) * n[d] : own[d]) / sides);
          }
        }
      }
    }
  }
  const moduli = forms.moduli(operator);
  const shear = moduli.shear / moduli.largest;
  const weigh = (list: number[]) =>
    forms.unknown === "vector" && penaltyTerms?.directional
      ? list.map(
          (jump, k) => (1 + shear) * jump + (1 - shear) * n[k % components] * normalPart(list, k - (k % components)),
        )
      : list;
  return { jumps, fluxes, weigh, width: GAUSS.length * components, weight: length / GAUSS.length, modulus, height };
}

/** An element per facet: `ofJumps` times ∫[u]·[v], less `ofFluxes` times the two flux terms. */
function facetMatrix(
  operator: Operator,
  facets: Facet[],
  ofJumps: (traces: Traces) => number,
  ofFluxes: number,
): ElementMatrix {
  return {
    pattern: patternOf(
      componentsOf(operator) * operator.mesh.cells.size,
      facets.map((facet) => facetUnknowns(operator, facet)),
    ),
    write(f, out, offset) {
      const traces = tracesOn(operator, facets[f]);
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

export const penaltyMatrix = (operator: Operator, penalty: number, facets: Facet[]): ElementMatrix =>
  facetMatrix(operator, facets, ({ modulus, height }) => (penalty * modulus) / height, 1);

/** A multiple of ∫c u·v over facets that have one side. */
export const boundaryMass = (operator: Operator, facets: Facet[], factor = 1): ElementMatrix =>
  facetMatrix(operator, facets, ({ modulus }) => factor * modulus, 0);

/**
 * The load of each of a facet's unknowns, from data g at its Gauss points: ∫(γcv/h − σ(v)n)·g where a penalty
 * holds u at g, and ∫v·g without one.
 */
export function facetLoad(operator: Operator, facet: Facet, g: number[], penalty?: number): number[] {
  const { jumps, fluxes, weigh, width, weight, modulus, height } = tracesOn(operator, facet);
  const tested =
    penalty === undefined ? jumps : weigh(jumps).map((v, k) => (penalty * modulus * v) / height - fluxes[k]);
  return Array.from({ length: jumps.length / width }, (_, i) =>
    g.reduce((total, value, k) => total + weight * value * tested[i * width + k], 0),
  );
}

/** A facet's terms on (u, u), for these values of its unknowns. On a boundary the jump is u − g. */
export function facetEnergy(operator: Operator, facet: Facet, penalty: number, values: number[], g?: number[]): number {
  const { jumps, fluxes, weigh, width, weight, modulus, height } = tracesOn(operator, facet);
  const [own, flux] = [jumps, fluxes].map((list) =>
    Array.from({ length: width }, (_, k) => values.reduce((total, value, i) => total + value * list[i * width + k], 0)),
  );
  const jump = own.map((value, k) => value - (g?.[k] ?? 0));
  return weigh(jump).reduce(
    (total, v, k) => total + weight * ((penalty * modulus * v) / height - 2 * flux[k]) * jump[k],
    0,
  );
}
