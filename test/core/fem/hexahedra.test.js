import { expect, test } from "vitest";
import { assembleLoad, assembleMatrix } from "../../../src/core/fem/assembly";
import { basisOnCell } from "../../../src/core/fem/basis";
import { applyToDifferences } from "../../../src/core/fem/differences";
import { addFacetLoad, sampleFacets, withFacetMass } from "../../../src/core/fem/facets";
import { advectionTermsOf, elastic, laplace, mass, tensorTermsOf } from "../../../src/core/fem/forms";
import { factorise, solveSystem } from "../../../src/core/linalg/cholesky";
import { apply } from "../../../src/core/linalg/elements";
import { asColumn, dot, minus, sum } from "../../../src/core/linalg/matrix";
import { analyse } from "../../../src/core/linalg/plan";
import { seededRandom } from "../../../src/core/linalg/random";
import { fineSpacing, gridCentres, gridMesh } from "../../../src/core/mesh/grid";
import { labelsOf } from "../../../src/core/mesh/labels";
import { followedLattice, latticeOf } from "../../../src/core/mesh/lattice";
import { cellCount, facetNodes, facetPoint, orderingCentres, pointOf } from "../../../src/core/mesh/mesh";
import { cellsAcross, solidPieces } from "../../../src/core/mesh/neighbours";
import { partitionMesh } from "../../../src/core/mesh/partition";
import { ringsAround } from "../../../src/core/mesh/patches";
import { productOf } from "../../../src/core/scene/axes";
import { perforationsOf } from "../../../src/core/scene/boundary-names";
import { compile } from "../../../src/core/scene/expression";

// Three unequal sides and counts, so that no mix-up of axes goes unseen.
const [ORIGIN, SIZE, VOLUME] = [[0.5, -1, 2], [1, 1.5, 0.75], 1.125];
const gridWith = (fine, coarse = [1, 1, 1]) => ({ origin: ORIGIN, size: SIZE, coarse, fine });
const cellsBut = (grid, holes = []) =>
  Int32Array.from(Array(productOf(grid.fine)).keys()).filter((c) => !holes.includes(c));
const boxMesh = (fine, holes) => gridMesh(gridWith(fine), cellsBut(gridWith(fine), holes));
const formula = (text) => compile(text);
const atNodes = (mesh, f) => new Float64Array(mesh.cells.size).map((_, node) => f(...pointOf(mesh, node)));
const largest = (values) => Math.max(...values.map(Math.abs));
const times = (matrix, u) => apply(matrix, asColumn(u)).data;

/** Moves every node by up to a fifth of a step, which also warps the faces. */
function distorted({ spacing, ...mesh }) {
  const random = seededRandom(3);
  return { ...mesh, points: mesh.points.map((x, k) => x + 0.4 * (random() - 0.5) * spacing[k % 3]) };
}

/** Solves −Δu = f. Each boundary is "D", "N" or "R" (α = 2 + z), with the data of the exact solution. */
function solvePoisson(mesh, kinds, { u, gradient, f }) {
  const alpha = formula("2 + z");
  const flux = (x, y, z, normal) => sum(gradient.map((slope, d) => slope(x, y, z) * normal[d]));
  const data = { N: flux, R: (x, y, z, normal) => flux(x, y, z, normal) + alpha(x, y, z) * u(x, y, z) };
  const sampled = (formulas) =>
    sampleFacets(
      mesh,
      [0, 0, 0],
      [...kinds].map((kind) => formulas[kind]),
    );
  const matrix = withFacetMass(assembleMatrix(mesh, laplace), mesh, sampled({ R: alpha }));
  const load = new Float64Array(mesh.cells.size);
  assembleLoad(load, mesh, [0, 0, 0], f);
  addFacetLoad(load, mesh, sampled(data));
  const fixed = new Uint8Array(mesh.cells.size);
  for (let k = 0; k < mesh.facets.length; k += 3)
    if (kinds[mesh.facets[k + 2]] === "D") for (const node of facetNodes(mesh, k)) fixed[node] = 1;
  const lift = atNodes(mesh, u).map((value, node) => value * fixed[node]);
  const plan = analyse(mesh.cells, orderingCentres(mesh), fixed);
  return solveSystem(plan, matrix, asColumn(minus(load, times(matrix, lift)))).data.map((value, k) => value + lift[k]);
}

const manufactured = (u, gradient, f) => ({ u: formula(u), gradient: gradient.map(formula), f: formula(f) });

test.each(["DDDDDDD", "DNNNNNN", "RNDRNRN", "NNNNNNR"])("distorted hexahedra pass the patch test: %s", (kinds) => {
  const mesh = distorted(boxMesh([5, 4, 3], [26]));
  const linear = manufactured("1 + 2*x - 3*y + 5*z", [2, -3, 5], 0);
  expect(largest(minus(solvePoisson(mesh, kinds, linear), atNodes(mesh, linear.u)))).toBeLessThan(1e-11);
});

test.each(["DDDDDD", "DNRDNR"])("the error falls as h² in L², and as h in H¹: %s", (kinds) => {
  const U = "exp(x)*sin(2*y)*cos(z)";
  const exact = manufactured(U, [U, "2*exp(x)*cos(2*y)*cos(z)", "-exp(x)*sin(2*y)*sin(z)"], `4*${U}`);
  const [coarse, fine] = [2, 4].map((n) => {
    const mesh = boxMesh([3 * n, 4 * n, 2 * n]);
    const u = solvePoisson(mesh, kinds, exact);
    const squares = [0, 0];
    for (let c = 0; c < cellCount(mesh); c++) {
      const nodes = mesh.cells.unknowns.subarray(8 * c, 8 * c + 8);
      for (const { offset, weight, functions } of basisOnCell(mesh, c, "accurate")) {
        const at = pointOf(mesh, nodes[0]).map((x, d) => x + offset[d]);
        const ours = (part) => sum(functions.map((shape, k) => part(shape) * u[nodes[k]]));
        squares[0] += weight * (ours(({ value }) => value) - exact.u(...at)) ** 2;
        for (const [d, slope] of exact.gradient.entries())
          squares[1] += weight * (ours(({ gradient }) => gradient[d]) - slope(...at)) ** 2;
      }
    }
    return squares.map(Math.sqrt);
  });
  expect(Math.log2(coarse[0] / fine[0])).toBeCloseTo(2, 1);
  expect(Math.log2(coarse[1] / fine[1])).toBeCloseTo(1, 1);
});

test("a cube's stiffness is h/12 times 4 on the diagonal, 0 along an edge, and −1 otherwise", () => {
  const mesh = gridMesh({ ...gridWith([1, 1, 1]), size: [3, 3, 3] }, Int32Array.of(0));
  const row = times(assembleMatrix(mesh, laplace), Float64Array.of(1, 0, 0, 0, 0, 0, 0, 0));
  expect(
    largest(
      minus(
        row,
        Float64Array.of(4, 0, 0, -1, 0, -1, -1, -1).map((entry) => entry / 4),
      ),
    ),
  ).toBeLessThan(1e-14);
});

test("the mass, tensor and advection terms integrate linear functions exactly", () => {
  const mesh = boxMesh([2, 3, 4]);
  const [one, u, v] = [1, "2*x - 3*y + 5*z", "7*x + 11*y + 13*z"].map((text) => atNodes(mesh, formula(text)));
  const mean = (form, trial, test) => Number((dot(test, times(assembleMatrix(mesh, form), trial)) / VOLUME).toFixed(9));
  expect(mean(mass, one, one)).toBe(1);
  expect(advectionTermsOf(3).map((form) => mean(form, u, one))).toEqual([2, -3, 5]);
  expect(tensorTermsOf(3).map((form) => mean(form, u, v))).toEqual([14, -33, 65, 22 - 21, 26 + 35, -39 + 55]);
});

test("facets have their areas and outward normals, and inner ones are shared", () => {
  const mesh = boxMesh([5, 4, 3], [26]);
  const areas = Array(7).fill(0);
  for (let f = 0; f < mesh.facets.length; f += 3) {
    const side = mesh.facets[f + 2];
    const { measure, normal } = facetPoint(mesh, facetNodes(mesh, f));
    areas[side] += measure;
    if (side !== perforationsOf(mesh)) expect(normal[Math.floor(side / 2)]).toBeCloseTo(side % 2 ? 1 : -1, 12);
  }
  const hole = 2 * (0.2 * 0.375 + 0.2 * 0.25 + 0.375 * 0.25);
  expect(largest(minus(areas, [1.125, 1.125, 0.75, 0.75, 1.5, 1.5, hole]))).toBeLessThan(1e-12);
  expect(cellsAcross(mesh).filter((other) => other >= 0).length).toBe(6 * 59 - mesh.facets.length / 3);
  // Two cubes that share only an edge are hinged, not joined.
  expect(solidPieces(boxMesh([2, 1, 2], [1, 2])).count).toBe(2);
});

test("the elastic form ignores the six rigid motions, and nothing else", () => {
  const mesh = distorted(boxMesh([2, 3, 2]));
  const matrix = assembleMatrix(mesh, elastic(2, 3, 3));
  const field = (move) => mesh.points.map((_, k) => move(...pointOf(mesh, Math.floor(k / 3)))[k % 3]);
  const motions = [
    () => [1, 0, 0],
    () => [0, 1, 0],
    () => [0, 0, 1],
    (x, y) => [-y, x, 0],
    (x, _, z) => [z, 0, -x],
    (_, y, z) => [0, -z, y],
  ].map(field);
  for (const motion of motions) expect(largest(times(matrix, motion))).toBeLessThan(1e-12);

  // Six constraints that stop them leave a definite matrix: three at a corner, two along x from it, and one along y.
  const fixed = new Uint8Array(mesh.points.length);
  for (const unknown of [0, 1, 2, 7, 8, 29]) fixed[unknown] = 1;
  const { factor } = factorise(analyse(matrix.pattern, orderingCentres(mesh), fixed), matrix);
  expect(factor.dropped).toBe(0);
  expect(factor.smallestPivot).toBeGreaterThan(1e-4);

  const bent = field((x, y, z) => [y * z, x * x, x * y]);
  const moved = bent.map((value, k) => value + motions[3][k] - 2 * motions[4][k] + 3 * motions[5][k]);
  const product = applyToDifferences(matrix, moved, { components: 3, points: mesh.points });
  expect(largest(minus(product, times(matrix, bent)))).toBeLessThan(1e-12);
});

test("a uniform strain stores the energy λ(tr ε)² + 2μ ε:ε", () => {
  const mesh = boxMesh([2, 3, 2]);
  const u = mesh.points.map((x, k) => (k % 3 === 2 ? 2 * x + 4 * mesh.points[k - 1] : 0));
  expect(dot(u, times(assembleMatrix(mesh, elastic(2, 3, 3)), u)) / VOLUME).toBeCloseTo(2 * 4 + 6 * (4 + 2 * 4), 10);
});

test("coarse boxes have hats that sum to one, and 26 neighbours", () => {
  const grid = gridWith([6, 12, 10], [3, 4, 5]);
  const [kept, options] = [cellsBut(grid), { cells: "quads" }];
  const [mesh, lattice] = [gridMesh(grid, kept), latticeOf(grid, options)];
  const labels = labelsOf(lattice, options, { centre: gridCentres(grid) }, kept);
  const partition = partitionMesh(mesh, labels, followedLattice(lattice, fineSpacing(grid)));
  const { coarseCells, coarse } = partition;

  for (const { shape, nodes, vertices } of coarseCells) {
    expect([nodes.length, sum([...shape.rim])]).toEqual([3 * 4 * 3, 3 * 4 * 3 - 2]);
    for (const [i, node] of nodes.entries()) {
      const hats = shape.hats.data.subarray(8 * i, 8 * i + 8);
      const point = [0, 1, 2].map((d) => sum(hats.map((hat, k) => hat * coarse.vertexPoints[vertices[k]][d])));
      expect(largest([sum(hats) - 1, ...minus(point, pointOf(mesh, node))])).toBeLessThan(1e-13);
    }
  }
  // Along each axis a cell is first, inner or last, and cells that agree in this share one shape.
  expect(new Set(coarseCells.map(({ shape }) => shape)).size).toBe(27);
  const inner = coarseCells.findIndex(({ place }) => `${place}` === "1,1,2");
  expect(ringsAround(partition, [inner]).map((ring) => ring.length)).toEqual([1, 26, 33]);
  expect(ringsAround(partition, [0], 1)[1].length).toBe(7);

  const { mesh: own, hats } = coarseCells[inner].shape;
  const slopes = dot(hats.data, apply(assembleMatrix(own, laplace), hats).data);
  expect(slopes / coarse.cellArea).toBeCloseTo(coarse.hatSlopes, 10);
});
