// Fully discontinuous elements, as a mesh in which every fine cell has nodes of its own.
import { pickRows } from "../linalg/matrix";
import type { Mesh } from "./mesh";
import { neighboursOf } from "./neighbours";
import type { Block, BlockShape, Partition } from "./partition";

export function explodedMesh(mesh: Mesh): Mesh {
  const { size, starts, unknowns } = mesh.cells;
  return {
    ...mesh,
    points: pickRows({ rows: size, columns: 2, data: mesh.points }, unknowns).data,
    cells: { size: unknowns.length, starts, unknowns: unknowns.map((_, k) => k) },
    across: neighboursOf(mesh.cells),
  };
}

function explodedShape({ key, mesh, hats, rim, peaks }: BlockShape): BlockShape {
  const { unknowns } = mesh.cells;
  return {
    key: `${key} apart`,
    mesh: explodedMesh(mesh),
    hats: pickRows(hats, unknowns),
    rim: Uint8Array.from(unknowns, (node) => rim[node]),
    peaks: peaks.map((nodes) => nodes.map((node) => unknowns.indexOf(node))),
  };
}

export function explodedPartition(partition: Partition, { cells: { starts } }: Mesh): Partition {
  const shapes = new Map<BlockShape, BlockShape>();
  let fieldSize = 0;
  const blocks = partition.blocks.map((block): Block => {
    const shape = shapes.get(block.shape) ?? explodedShape(block.shape);
    shapes.set(block.shape, shape);
    const nodes = new Int32Array(shape.rim.length);
    let next = 0;
    for (const cell of block.cells) for (let k = starts[cell]; k < starts[cell + 1]; k++) nodes[next++] = k;
    fieldSize += nodes.length;
    return { ...block, shape, nodes, sharers: new Uint8Array(nodes.length).fill(1), offset: fieldSize - nodes.length };
  });
  return { ...partition, blocks, fieldSize };
}
