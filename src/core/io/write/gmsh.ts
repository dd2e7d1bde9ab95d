import { encodePieces, exact, type PlainMesh } from "./data";

/** Gmsh's numbers for the line, the triangle, the quadrilateral and the hexahedron, by their corners. */
const TYPES: Record<number, number> = { 2: 1, 3: 2, 4: 3, 8: 5 };

/** The format has no escapes, though some readers take a backslash for one. */
const quoted = (name: string): string =>
  `"${name
    .replaceAll('"', "'")
    .replaceAll("\\", "/")
    .replace(/\p{Cc}/gu, " ")}"`;

/**
 * Gmsh 2.2 text. Node n and cell c get the numbers n + 1 and c + 1, and the boundary's lines or faces follow the cells.
 * The groups are numbered from 1, those of cells first. No cell may be in two groups.
 */
export function writeGmsh(
  { dimension, points, starts, corners }: PlainMesh,
  cellGroups: { name: string; members: Int32Array }[],
  lineGroups: { name: string; lines: Int32Array }[],
): Uint8Array<ArrayBuffer> {
  const [nodes, cells] = [points.length / dimension, starts.length - 1];
  const perFacet = 2 ** (dimension - 1);
  const tags = new Int32Array(cells);
  cellGroups.forEach(({ members }, g) => {
    for (const c of members) tags[c] = g + 1;
  });
  const groups = [...cellGroups, ...lineGroups];

  function* pieces(): Generator<string> {
    yield "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
    if (groups.length) {
      yield `$PhysicalNames\n${groups.length}\n`;
      for (const [g, { name }] of groups.entries())
        yield `${g < cellGroups.length ? dimension : dimension - 1} ${g + 1} ${quoted(name)}\n`;
      yield "$EndPhysicalNames\n";
    }
    yield `$Nodes\n${nodes}\n`;
    for (let n = 0; n < nodes; n++)
      yield `${n + 1} ${[0, 1, 2].map((d) => (d < dimension ? exact(points[dimension * n + d]) : 0)).join(" ")}\n`;
    yield `$EndNodes\n$Elements\n${lineGroups.reduce((sum, { lines }) => sum + lines.length / perFacet, cells)}\n`;
    // An element's two tags are its physical group, or 0, and its entity, which must be positive.
    for (let c = 0; c < cells; c++) {
      const type = TYPES[starts[c + 1] - starts[c]];
      let row = `${c + 1} ${type} 2 ${tags[c]} ${tags[c] || groups.length + 1}`;
      for (let k = starts[c]; k < starts[c + 1]; k++) row += ` ${corners[k] + 1}`;
      yield `${row}\n`;
    }
    let number = cells;
    for (const [g, { lines }] of lineGroups.entries()) {
      const tag = cellGroups.length + g + 1;
      for (let k = 0; k < lines.length; k += perFacet)
        yield `${++number} ${TYPES[perFacet]} 2 ${tag} ${tag} ${lines
          .slice(k, k + perFacet)
          .map((node) => node + 1)
          .join(" ")}\n`;
    }
    yield "$EndElements\n";
  }
  return encodePieces(pieces());
}
