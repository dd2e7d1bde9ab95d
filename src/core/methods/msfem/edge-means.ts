// The constraints of the Crouzeix-Raviart spaces: which means tie the coarse cells together, once holes have had their share.
import { orthogonalise } from "../../linalg/dense";
import { connectedPieces, patternOf } from "../../linalg/elements";
import { type Matrix, pickRows, positionsOf, rowRange, sum, transpose, zeros } from "../../linalg/matrix";
import { contactOf, type EdgeFacet, edgesOf, rimNumbers } from "../../mesh/edges";
import { facetNodes } from "../../mesh/mesh";
import { GAUSS } from "../../mesh/reference";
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
  /** What its integral is divided by. */
  length: number;
  /** The pieces of cells that it joins. */
  pieces: number[];
  /** Dirichlet data give its mean. */
  given: boolean;
  /** Its mean is not free in one of its cells, and so carries no unknown. */
  lost: boolean;
}

export interface CellMeans {
  links: number[];
  /** A row for each link, which takes a function to its mean there. */
  means: Matrix;
  /** The rows that are imposed. The others vanish on the free nodes, or follow from these. */
  imposed: number[];
  /** 1 at the nodes that keep their Dirichlet values. */
  held: Uint8Array;
  /** Holes without flux have taken part of its edges, so polynomials have the wrong means on what is left. */
  cut: boolean;
}

/** For each cell, the piece of each node, numbered across all cells. A cell's pieces that holes hold count as one. */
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

function linksOf(model: Model, pieceAt: (cell: number, node: number) => number, holding: boolean): Link[] {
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
    const whole = edge.vertices && holding && parts.size === 1;
    return [...(parts.size ? parts.values() : [{ facets: [], pieces: [], given: false }])].map((part) => ({
      ...part,
      edge: e,
      length: whole ? distance(...edge.ends) : sum(part.facets.map(({ length }) => length)),
      lost: false,
    }));
  });
}

/** Holds one node of each group of pieces that hangs on the rest by single nodes, which no mean sees. Returns their cells. */
function pinLoose(model: Model, { total, ofNodes }: ReturnType<typeof piecesOf>, links: Link[], held: Uint8Array[]) {
  if (model.whole.reaction) return [];
  const joints = links.map(({ pieces }) => pieces).filter((pieces) => pieces.length > 1);
  const { count, piece: groupOf } = connectedPieces(patternOf(total, joints));
  const [anchored, sizes] = [new Uint8Array(count), new Int32Array(count)];
  for (const { given, pieces } of links) if (given) anchored[groupOf[pieces[0]]] = 1;
  for (const [id, { operator }] of model.cells.entries()) {
    const groups = ofNodes[id].map((piece) => groupOf[piece]);
    for (let i = 0; i < groups.length; i++) {
      sizes[groups[i]]++;
      anchored[groups[i]] |= held[id][i];
    }
    for (const [k, alpha] of operator.robin.entries())
      if (alpha > 0) anchored[groups[facetNodes(operator.mesh, 3 * Math.floor(k / GAUSS.length))[0]]] = 1;
  }
  // The level of a floating problem is settled afterwards.
  if (model.pureNeumann) anchored[sizes.reduce((most, size, k) => (size > sizes[most] ? k : most), 0)] = 1;
  const pinned = new Set<number>();
  for (const [id, { shape }] of model.cells.entries()) {
    for (const i of positionsOf(shape.rim, 1)) {
      if (anchored[groupOf[ofNodes[id][i]]]) continue;
      anchored[groupOf[ofNodes[id][i]]] = held[id][i] = 1;
      pinned.add(id);
    }
  }
  return [...pinned];
}

/** The rows that are independent of those before them, on the nodes that are not held. */
function independentRows(means: Matrix, held: Uint8Array, order: number[]): number[] {
  const { r } = orthogonalise(pickRows(transpose(pickRows(means, order)), positionsOf(held, 0)), 1e-9);
  return order.filter((_, k) => r.data[k * (r.columns + 1)] > 0);
}

/** The rows to impose, and those whose mean the others leave no freedom. A row that has only held nodes is in neither list. */
function sortRows(means: Matrix, held: Uint8Array): { imposed: number[]; dependent: number[] } {
  const live = Array.from({ length: means.rows }, (_, k) => k).filter((k) =>
    rowRange(means, k, k + 1).data.some((weight, i) => weight && !held[i]),
  );
  const imposed = live.length ? independentRows(means, held, live) : [];
  const isDependent = (k: number) =>
    !independentRows(means, held, [...live.filter((other) => other !== k), k]).includes(k);
  return { imposed, dependent: imposed.length < live.length ? live.filter(isDependent) : [] };
}

/** `pinned` and `tangled` are the cells that needed a remedy: a node held at zero, or means held at zero. */
export function edgeMeans(model: Model, { dirichletEdges }: Recipe) {
  const { edges } = edgesOf(model);
  // Le Bris, Legoll and Lozinski (2014) hold every node of a Dirichlet side, and Biezemans et al. (2024) its means.
  const weak = dirichletEdges === "usual" ? model.whole.velocity !== undefined : dirichletEdges === "mean";
  const holes = holeFlags(model);
  const held = model.cells.map(({ operator }, id) => (weak ? holes[id] : operator.fixed).slice());
  const holding = model.fixedBy.includes(PERFORATIONS);
  const numbers = model.cells.map(rimNumbers);
  const pieces = piecesOf(model, holes);
  const links = linksOf(model, (id, node) => pieces.ofNodes[id][numbers[id].get(node) as number], holding);
  const pinned = pinLoose(model, pieces, links, held);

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
    const { imposed, dependent } = sortRows(means, held[id]);
    for (const [k, link] of own.entries()) link.lost ||= !imposed.includes(k) || dependent.includes(k);
    if (dependent.length) tangled.push(id);
    const cut = !holding && (own.length !== vertices.length || own.some(isShort));
    return { links: onCell[id], means, imposed, held: held[id], cut };
  });
  return { links, cells, pinned, tangled };
}
