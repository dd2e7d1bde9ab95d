// Flows as stream functions, v = (∂ψ/∂y, −∂ψ/∂x) with ψ linear along each fine edge. What leaves a cell through a side
// is the rise of ψ along it, so every cell balances exactly: these are the Raviart-Thomas fields without divergence.

import { INLET, noPath, OUTLET, openingsOf, sceneVelocity, transportOptions } from "../../equations/transport/data";
import { assembleMatrix } from "../../fem/assembly";
import { laplace } from "../../fem/forms";
import { withPins } from "../../fem/nodal";
import type { Pause } from "../../linalg/cholesky";
import { apply, type ElementMatrix, identifying } from "../../linalg/elements";
import { asColumn, dot, maxNorm, minus, sum } from "../../linalg/matrix";
import { analyse } from "../../linalg/plan";
import { cellAreasOf, cellCount, facetNodes, facetsWhere, type Mesh, orderingCentres, sideOf } from "../../mesh/mesh";
import { solidPieces } from "../../mesh/neighbours";
import { GAUSS } from "../../mesh/reference";
import type { Model } from "../../physics/model";
import { type Material, naturalStiffness } from "../../physics/operator";
import { once } from "../../runtime/once";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Formula } from "../../scene/expression";
import { percent } from "../../scene/wording";
import type { Context } from "../context";
import { solveConduction } from "../refinement";
import { type Flow, sideAt, sideEnds } from "./sides";

/** Along a chain of facets with given fluxes, ψ is one unknown plus known offsets. A hole's rim thus has one unknown. */
function tied(mesh: Mesh, given: Float64Array): { unknownOf: Int32Array; offsets: Float64Array } {
  const steps = new Map<number, [node: number, rise: number][]>();
  const link = (a: number, b: number, rise: number) => steps.get(a)?.push([b, rise]) ?? steps.set(a, [[b, rise]]);
  for (const [f, flux] of given.entries()) {
    if (Number.isNaN(flux)) continue;
    const [a, b] = facetNodes(mesh, 3 * f);
    link(a, b, flux);
    link(b, a, -flux);
  }
  const unknownOf = new Int32Array(mesh.cells.size).map((_, node) => node);
  const offsets = new Float64Array(mesh.cells.size);
  for (const root of steps.keys()) {
    if (unknownOf[root] !== root) continue;
    const chain = new Set([root]);
    for (const node of chain) {
      for (const [next, rise] of steps.get(node) ?? []) {
        if (!chain.has(next)) [unknownOf[next], offsets[next]] = [root, offsets[node] + rise];
        chain.add(next);
      }
    }
  }
  return { unknownOf, offsets };
}

/**
 * Minimises ½ψᵀAψ − loadᵀψ, where `given` holds the outward flux through each facet, or NaN where that is free.
 * Given fluxes must add up to zero around any closed boundary.
 */
export function streamSolver(mesh: Mesh, given: Float64Array, pause: Pause) {
  const { unknownOf, offsets } = tied(mesh, given);
  const { pattern, merged } = identifying(mesh.cells, unknownOf, mesh.cells.size);
  const roles = withPins(pattern, new Uint8Array(pattern.size));
  const unknowns = { roles, shape: [1, 1], plan: once(() => analyse(pattern, orderingCentres(mesh), roles)) };
  return async (matrix: ElementMatrix, load: Float64Array): Promise<Float64Array> => {
    const rest = offsets.some(Boolean) ? minus(load, apply(matrix, asColumn(offsets)).data) : load;
    const summed = new Float64Array(rest.length);
    for (let node = 0; node < rest.length; node++) summed[unknownOf[node]] += rest[node];
    const data = await solveConduction(unknowns, merged(matrix), { load: summed, lift: summed.map(() => 0) }, pause);
    return offsets.map((offset, node) => offset + data[unknownOf[node]]);
  };
}

/** The outward flux through each side, which is the rise of ψ along it. */
export function streamFluxes(mesh: Mesh, stream: Float64Array): Float64Array {
  const [ends, { unknowns }] = [sideEnds(mesh), mesh.cells];
  const fluxes = new Float64Array(ends.length);
  for (let k = 0; k < ends.length; k++) fluxes[k] = stream[ends[k]] - stream[unknowns[k]];
  return fluxes;
}

/** The stream function's coefficient: κ⁻¹ rotated by a right angle, which is κ/det κ. */
export function resistanceOf({ kappa, tensor }: Material, mobility?: Float64Array): Material {
  const divided = (values: Float64Array) => {
    const quotients = new Float64Array(values.length);
    for (let c = 0; c < values.length; c++) {
      const determinant = tensor ? tensor[0][c] * tensor[1][c] - tensor[2][c] ** 2 : kappa[c] * kappa[c];
      quotients[c] = values[c] / ((mobility ? mobility[c] : 1) * determinant);
    }
    return quotients;
  };
  return { kappa: divided(kappa), tensor: tensor?.map(divided) };
}

/** The facets' fluxes for a unit speed at the inlet. In each piece of the domain, a uniform outflow balances them. */
function uniformFluxes({ mesh }: Model, roles: Uint8Array): Float64Array {
  const { count, piece } = solidPieces(mesh);
  const lengths = Float64Array.from(roles, (_, f) => sideOf(mesh, mesh.facets[3 * f], mesh.facets[3 * f + 1]).length);
  const open = [0, 1, 2].map(() => new Float64Array(count));
  for (const [f, role] of roles.entries()) open[role][piece[mesh.facets[3 * f]]] += lengths[f];
  const fluxes = lengths.map((length, f) => {
    const [entering, leaving] = [INLET, OUTLET].map((role) => open[role][piece[mesh.facets[3 * f]]]);
    if (!roles[f] || !entering || !leaving) return 0;
    return roles[f] === INLET ? -length : (length * entering) / leaving;
  });
  if (!fluxes.some(Boolean)) throw noPath();
  return fluxes;
}

/**
 * Darcy flow for any mobility on each fine cell, scaled so that one pore volume enters in a unit of time. It minimises
 * ½∫v·κ⁻¹v + ∮p v·n among the flows without divergence, so its stream function solves −∇·(κ⁻¹∇ψ) = 0.
 */
export function darcyFlows(model: Model, { pause }: Context): (mobility?: Float64Array) => Promise<Flow> {
  const { mesh, whole } = model;
  const roles = openingsOf(model).facets;
  const uniform = uniformFluxes(model, roles);
  const byPressure = transportOptions(model).drive === "pressure";
  const solve = streamSolver(mesh, byPressure ? uniform.map((flux) => (flux ? Number.NaN : 0)) : uniform, pause);
  const inlets = facetsWhere(mesh, (f) => roles[f / 3] === INLET);
  const load = new Float64Array(mesh.cells.size);
  for (const [a, b] of byPressure ? inlets.map((f) => facetNodes(mesh, f)) : []) {
    load[a]++;
    load[b]--;
  }
  const poreVolume = sum(cellAreasOf(mesh));
  return async (mobility) => {
    const found = await solve(naturalStiffness({ ...whole, ...resistanceOf(whole, mobility) }), load);
    const unscaled = streamFluxes(mesh, found);
    const rate = -sum(inlets.map((f) => unscaled[sideAt(mesh, f)]));
    const stream = found.map((value) => (value * poreVolume) / rate);
    return { sides: streamFluxes(mesh, stream), rate: byPressure ? rate : undefined };
  };
}

/** A smaller share of the largest flux is rounding, and a smaller change of the flow is quadrature. */
const [NOISE, NOTICEABLE] = [1e-10, 0.01];

function sampledSides(mesh: Mesh, velocity: Formula[]): Float64Array {
  const { points, cells } = mesh;
  const sides = new Float64Array(cells.unknowns.length);
  for (let c = 0; c < cellCount(mesh); c++) {
    for (let k = cells.starts[c]; k < cells.starts[c + 1]; k++) {
      const { a, b, length, normal } = sideOf(mesh, c, k - cells.starts[c]);
      for (const t of GAUSS) {
        const x = (1 - t) * points[2 * a] + t * points[2 * b];
        const y = (1 - t) * points[2 * a + 1] + t * points[2 * b + 1];
        sides[k] += (length / 2) * (normal[0] * velocity[0](x, y) + normal[1] * velocity[1](x, y));
      }
    }
  }
  return sides;
}

/** The nearest flow that balances in every cell and enters no hole. A flow that does so already is unchanged. */
async function balanced(mesh: Mesh, given: Float64Array, { pause }: Context): Promise<Float64Array> {
  const { starts, unknowns } = mesh.cells;
  const matrix = assembleMatrix(mesh, laplace);
  const [load, element] = [new Float64Array(mesh.cells.size), new Float64Array(16)];
  for (let c = 0; c < cellCount(mesh); c++) {
    const own = given.subarray(starts[c], starts[c + 1]);
    const [n, leak] = [own.length, sum(own) / own.length];
    matrix.write(c, element, 0);
    for (let j = 0, stream = 0; j < n; stream += own[j++] - leak)
      for (let i = 0; i < n; i++) load[unknowns[starts[c] + i]] += element[i * n + j] * stream;
  }
  const largest = maxNorm(given);
  const walls = new Float64Array(mesh.facets.length / 3).map((_, f) =>
    mesh.facets[3 * f + 2] === PERFORATIONS || Math.abs(given[sideAt(mesh, 3 * f)]) <= NOISE * largest ? 0 : Number.NaN,
  );
  return streamFluxes(mesh, await streamSolver(mesh, walls, pause)(matrix, load));
}

/** A velocity that is given as an expression. Its fluxes by quadrature would not balance, so they are projected. */
export async function givenFlow(model: Model, context: Context): Promise<Flow> {
  const given = sampledSides(model.mesh, sceneVelocity(model));
  const sides = await balanced(model.mesh, given, context);
  const off = minus(sides, given);
  const change = Math.sqrt(dot(off, off) / (dot(given, given) || 1));
  const message = `The velocity has a divergence or runs into holes. The nearest flow that does neither is used, and differs from it by ${percent(change)}.`;
  return { sides, warnings: change > NOTICEABLE ? [{ code: "velocity-changed", message }] : [] };
}
