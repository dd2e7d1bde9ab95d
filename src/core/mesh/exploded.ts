// Discontinuous elements, as a mesh in which every fine cell, or every coarse cell, has nodes of its own.
import { pickRows } from "../linalg/matrix";
import type { Mesh } from "./mesh";
import { cellsAcross } from "./neighbours";
import type { CellShape, CoarseCell, Partition } from "./partition";

export function explodedMesh(mesh: Mesh): Mesh {
  const { size, starts, unknowns } = mesh.cells;
  return {
    ...mesh,
    points: pickRows({ rows: size, columns: mesh.dimension, data: mesh.points }, unknowns).data,
    cells: { size: unknowns.length, starts, unknowns: unknowns.map((_, k) => k) },
    across: cellsAcross(mesh),
  };
}

function explodedShape({ mesh, hats, rim, peaks }: CellShape): CellShape {
  const { unknowns } = mesh.cells;
  return {
    mesh: explodedMesh(mesh),
    hats: pickRows(hats, unknowns),
    rim: Uint8Array.from(unknowns, (node) => rim[node]),
    peaks: peaks.map((nodes) => nodes.map((node) => unknowns.indexOf(node))),
  };
}

function explodedPartition(partition: Partition, { cells: { starts } }: Mesh): Partition {
  const shapes = new Map<CellShape, CellShape>();
  let fieldSize = 0;
  const coarseCells = partition.coarseCells.map((coarseCell): CoarseCell => {
    const shape = shapes.get(coarseCell.shape) ?? explodedShape(coarseCell.shape);
    shapes.set(coarseCell.shape, shape);
    const nodes = new Int32Array(shape.rim.length);
    let next = 0;
    for (const cell of coarseCell.cells) for (let k = starts[cell]; k < starts[cell + 1]; k++) nodes[next++] = k;
    fieldSize += nodes.length;
    return {
      ...coarseCell,
      shape,
      nodes,
      sharers: new Uint8Array(nodes.length).fill(1),
      offset: fieldSize - nodes.length,
    };
  });
  return { ...partition, coarseCells, fieldSize };
}

export const exploded = (mesh: Mesh, partition: Partition): [Mesh, Partition] => [
  explodedMesh(mesh),
  explodedPartition(partition, mesh),
];

/** Gives each coarse cell its own copies of its nodes. The nodes are then numbered like the values of a field. */
export function splitApart(mesh: Mesh, partition: Partition): [Mesh, Partition] {
  const { size, starts } = mesh.cells;
  const [sources, unknowns] = [new Int32Array(partition.fieldSize), mesh.cells.unknowns.slice()];
  const coarseCells = partition.coarseCells.map((coarseCell): CoarseCell => {
    const { nodes, cells, shape, offset } = coarseCell;
    sources.set(nodes, offset);
    for (const [c, cell] of cells.entries())
      for (let k = starts[cell], own = shape.mesh.cells.starts[c]; k < starts[cell + 1]; k++)
        unknowns[k] = offset + shape.mesh.cells.unknowns[own++];
    return { ...coarseCell, nodes: nodes.map((_, i) => offset + i), sharers: coarseCell.sharers.map(() => 1) };
  });
  const points = pickRows({ rows: size, columns: mesh.dimension, data: mesh.points }, sources).data;
  return [
    { ...mesh, points, cells: { size: sources.length, starts, unknowns }, across: cellsAcross(mesh) },
    { ...partition, coarseCells },
  ];
}
