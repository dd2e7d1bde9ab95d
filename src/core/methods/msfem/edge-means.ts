// The constraints of the Crouzeix-Raviart spaces: the means over the coarse edges that tie the cells together.

import { velocityOf } from "../../equations/advection-diffusion";
import { facetOfSample } from "../../fem/facets";
import { orthogonalise } from "../../linalg/dense";
import { connectedPieces, patternOf } from "../../linalg/elements";
import { type Matrix, pickRows, positionsOf, rowRange, sum, transpose, zeros } from "../../linalg/matrix";
import { contactOf, type EdgeFacet, edgesOf, rimNumbers } from "../../mesh/edges";
import { facetNodes } from "../../mesh/mesh";
import { hasReaction } from "../../multiscale/cellwise-basis";
import { holeFlags } from "../../multiscale/patches/extension";
import type { Model } from "../../physics/model";
import { PERFORATIONS } from "../../scene/boundary-names";
import { distance } from "../../scene/figures";
import type { Recipe } from "./options";

/**
 * The part of a coarse edge that has one mean: nearly always all of it. Where holes without flux cut a cell into
 * pieces, each piece needs means of its own, or nothing would fix its level and flux would leak between them.
 */
export interface Link {
  edge: number;
  facets: EdgeFacet[];
  /** The length by which the integral is divided. */
  length: number;
  /** The pieces of cells that it joins. */
  pieces: number[];
  /** Dirichlet data give its mean. */
  given: boolean;
  /** Its mean is not free in one of its cells, and so carries no unknown. */
  lost: boolean;
}

/** The constraints on one coarse cell's functions. */
export interface CellMeans {
  links: number[];
  /** A row for each link, which takes a function to its mean there. */
  means: Matrix;
  /** The rows that are imposed. The others vanish on the free nodes, or follow from these. */
  imposed: number[];
  /** 1 at the nodes that keep their Dirichlet values. */
  fixed: Uint8Array;
  /** Holes without flux have taken part of its edges, so polynomials have the wrong means on what is left. */
  cut: boolean;
}

/** For each cell, the piece of each node, numbered across all cells. A cell's pieces that touch Dirichlet holes count as one. */
function piecesOf({ cells }: Model, holes: Uint8Array[]) {
  let total = 0;
  const ofNodes = cells.map(({ shape }, id) => {
    const { count, piece } = connectedPieces(shape.mesh.cells);
    const [first, anchored] = [total, new Set(count > 1 ? piece.filter((_, i) => holes[id][i]) : [])];
    const [leader] = anchored;
    total += count;
    return piece.map((own) => first + (anchored.has(own) ? leader : own));
  });
  return { total, ofNodes };
}

/** The links of all edges. `fixedHoles` says that the holes have Dirichlet data. */
function linksOf(model: Model, pieceAt: (cell: number, node: number) => number, fixedHoles: boolean): Link[] {
  return edgesOf(model).edges.flatMap((edge, e) => {
    const parts = new Map<string, Pick<Link, "facets" | "pieces" | "given">>();
    for (const facet of contactOf(edge)) {
      const pieces = edge.cells.map((id) => pieceAt(id, facet.nodes[0]));
      const given = edge.outer && facet.nodes.every((node) => model.fixedBy[node] >= 0);
      const part = parts.get(`${pieces} ${given}`) ?? { facets: [], pieces, given };
      parts.set(`${pieces} ${given}`, part);
      part.facets.push(facet);
    }
    // Where holes hold u at zero they count in the mean, and elsewhere they are no part of the edge.
    const whole = edge.vertices && fixedHoles && parts.size === 1;
    return [...(parts.size ? parts.values() : [{ facets: [], pieces: [], given: false }])].map((part) => ({
      ...part,
      edge: e,
      length: whole ? distance(...edge.ends) : sum(part.facets.map(({ length }) => length)),
      lost: false,
    }));
  });
}

/** No mean sees a group of pieces that touches the rest only at nodes. This fixes one node of each, and returns their cells. */
function pinLoose(model: Model, { total, ofNodes }: ReturnType<typeof piecesOf>, links: Link[], fixed: Uint8Array[]) {
  if (hasReaction(model.whole)) return [];
  const contacts = links.map(({ pieces }) => pieces).filter((pieces) => pieces.length > 1);
  const { count, piece: groupOf } = connectedPieces(patternOf(total, contacts));
  const [anchored, sizes] = [new Uint8Array(count), new Int32Array(count)];
  for (const { given, pieces } of links) if (given) anchored[groupOf[pieces[0]]] = 1;
  for (const [id, { operator }] of model.cells.entries()) {
    const groups = ofNodes[id].map((piece) => groupOf[piece]);
    for (let i = 0; i < groups.length; i++) {
      sizes[groups[i]]++;
      anchored[groups[i]] |= fixed[id][i];
    }
    for (const [k, alpha] of operator.robin.entries())
      if (alpha > 0) anchored[groups[facetNodes(operator.mesh, facetOfSample(operator.mesh, k))[0]]] = 1;
  }
  // The level of a pure Neumann problem is settled afterwards.
  if (model.pureNeumann) anchored[sizes.reduce((most, size, k) => (size > sizes[most] ? k : most), 0)] = 1;
  const pinned = new Set<number>();
  for (const [id, { shape }] of model.cells.entries()) {
    for (const i of positionsOf(shape.rim, 1)) {
      if (anchored[groupOf[ofNodes[id][i]]]) continue;
      anchored[groupOf[ofNodes[id][i]]] = fixed[id][i] = 1;
      pinned.add(id);
    }
  }
  return [...pinned];
}

/** The rows that are independent of those before them, on the free nodes. */
function independentRows(means: Matrix, fixed: Uint8Array, order: number[]): number[] {
  const { r } = orthogonalise(pickRows(transpose(pickRows(means, order)), positionsOf(fixed, 0)), 1e-9);
  return order.filter((_, k) => r.data[k * (r.columns + 1)] > 0);
}

/** The rows to impose, and those whose mean the others leave no freedom. A row that has only Dirichlet nodes is in neither list. */
function sortRows(means: Matrix, fixed: Uint8Array): { imposed: number[]; dependent: number[] } {
  const live = Array.from({ length: means.rows }, (_, k) => k).filter((k) =>
    rowRange(means, k, k + 1).data.some((weight, i) => weight && !fixed[i]),
  );
  const imposed = live.length ? independentRows(means, fixed, live) : [];
  const isDependent = (k: number) =>
    !independentRows(means, fixed, [...live.filter((other) => other !== k), k]).includes(k);
  return { imposed, dependent: imposed.length < live.length ? live.filter(isDependent) : [] };
}

/** The links and each cell's means. In `pinned` cells a node had to be fixed at zero, and in `tangled` ones some means. */
export function edgeMeans(model: Model, { dirichletEdges }: Recipe) {
  const { edges } = edgesOf(model);
  // Le Bris, Legoll and Lozinski (2014) hold every node of a Dirichlet side, and Biezemans et al. (2024) its means.
  const inTheMean = dirichletEdges === "usual" ? velocityOf(model.whole) !== undefined : dirichletEdges === "mean";
  const holes = holeFlags(model);
  const fixed = model.cells.map(({ operator }, id) => (inTheMean ? holes[id] : operator.fixed).slice());
  const fixedHoles = model.fixedBy.includes(PERFORATIONS);
  const numbers = model.cells.map(rimNumbers);
  const pieces = piecesOf(model, holes);
  const links = linksOf(model, (id, node) => pieces.ofNodes[id][numbers[id].get(node) as number], fixedHoles);
  const pinned = pinLoose(model, pieces, links, fixed);

  const onCell = model.cells.map((): number[] => []);
  for (const [link, { edge }] of links.entries()) for (const id of edges[edge].cells) onCell[id].push(link);
  const isShort = ({ edge, length }: Link) => length < (1 - 1e-8) * distance(...edges[edge].ends);
  const tangled: number[] = [];
  const cells = model.cells.map(({ nodes, vertices }, id): CellMeans => {
    const own = onCell[id].map((link) => links[link]);
    const means = zeros(own.length, nodes.length);
    for (const [k, link] of own.entries())
      for (const facet of link.facets)
        for (const node of facet.nodes)
          means.data[k * means.columns + (numbers[id].get(node) as number)] += facet.length / 2 / link.length;
    const { imposed, dependent } = sortRows(means, fixed[id]);
    for (const [k, link] of own.entries()) link.lost ||= !imposed.includes(k) || dependent.includes(k);
    if (dependent.length) tangled.push(id);
    const cut = !fixedHoles && (own.length !== vertices.length || own.some(isShort));
    return { links: onCell[id], means, imposed, fixed: fixed[id], cut };
  });
  return { links, cells, pinned, tangled };
}
