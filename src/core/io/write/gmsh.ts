import { encodePieces, exact, type PlainMesh } from "./data";

const [LINE, TRIANGLE, QUADRILATERAL] = [1, 2, 3];

/** The format has no escapes, though some readers take a backslash for one. */
const quoted = (name: string): string =>
  `"${name
    .replaceAll('"', "'")
    .replaceAll("\\", "/")
    .replace(/\p{Cc}/gu, " ")}"`;

/**
 * Gmsh 2.2 text. Node n and cell c get the numbers n + 1 and c + 1, and the lines follow the cells.
 * The groups are numbered from 1, those of cells first. No cell may be in two groups.
 */
export function writeGmsh(
  { points, starts, corners }: PlainMesh,
  cellGroups: { name: string; members: Int32Array }[],
  lineGroups: { name: string; lines: Int32Array }[],
): Uint8Array<ArrayBuffer> {
  const [nodes, cells] = [points.length / 2, starts.length - 1];
  const tags = new Int32Array(cells);
  cellGroups.forEach(({ members }, g) => {
    for (const c of members) tags[c] = g + 1;
  });
  const groups = [...cellGroups, ...lineGroups];

  function* pieces(): Generator<string> {
    yield "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
    if (groups.length) {
      yield `$PhysicalNames\n${groups.length}\n`;
      for (const [g, { name }] of groups.entries()) yield `${g < cellGroups.length ? 2 : 1} ${g + 1} ${quoted(name)}\n`;
      yield "$EndPhysicalNames\n";
    }
    yield `$Nodes\n${nodes}\n`;
    for (let n = 0; n < nodes; n++) yield `${n + 1} ${exact(points[2 * n])} ${exact(points[2 * n + 1])} 0\n`;
    yield `$EndNodes\n$Elements\n${lineGroups.reduce((sum, { lines }) => sum + lines.length / 2, cells)}\n`;
    // An element's two tags are its physical group, or 0, and its entity, which must be positive.
    for (let c = 0; c < cells; c++) {
      const type = starts[c + 1] - starts[c] === 3 ? TRIANGLE : QUADRILATERAL;
      let row = `${c + 1} ${type} 2 ${tags[c]} ${tags[c] || groups.length + 1}`;
      for (let k = starts[c]; k < starts[c + 1]; k++) row += ` ${corners[k] + 1}`;
      yield `${row}\n`;
    }
    let number = cells;
    for (const [g, { lines }] of lineGroups.entries()) {
      const tag = cellGroups.length + g + 1;
      for (let k = 0; k < lines.length; k += 2)
        yield `${++number} ${LINE} 2 ${tag} ${tag} ${lines[k] + 1} ${lines[k + 1] + 1}\n`;
    }
    yield "$EndElements\n";
  }
  return encodePieces(pieces());
}
