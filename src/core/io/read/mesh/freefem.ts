// FreeFEM's .msh: the numbers of nodes, triangles and edges, then rows of "x y label", "a b c label" and "a b label".
import { type DataFile, MOST_MESH_ITEMS } from "../data";
import { Scanner } from "../scanner";
import { Draft } from "./draft";
import { finishMesh } from "./finish";

/** How far past the declared nodes to look for a triangle, so that a wrong count is reported as one. */
const SPARE_ROWS = 1000;
/** With fewer nodes, a table's first row could fit Euler's formula by chance. */
const FEWEST_TELLING_NODES = 16;

const isWhole = (word: string): boolean => /^[+-]?\d+$/.test(word);

/** The next line's first five words. */
function nextRow(scanner: Scanner): string[] {
  const row: string[] = [];
  if (scanner.more()) while (row.length < 5 && scanner.moreOnLine()) row.push(scanner.word());
  return row;
}

/** The format has no signature. Rows of four whole numbers after rows of three set it apart from a table. */
export function isFreeFem(bytes: Uint8Array): boolean {
  const scanner = new Scanner(bytes, true);
  const header = nextRow(scanner);
  if (header.length !== 3 || !header.every(isWhole)) return false;
  const [nodes, triangles, edges] = header.map(Number);
  if (nodes < 3 || triangles < 1 || edges < 0) return false;
  let [rows, fractions] = [0, false];
  let row = nextRow(scanner);
  for (; row.length === 3 && isWhole(row[2]); row = nextRow(scanner)) {
    fractions ||= !Number.isInteger(Number(row[0])) || !Number.isInteger(Number(row[1]));
    if (++rows > Math.min(nodes, MOST_MESH_ITEMS) + SPARE_ROWS) break;
  }
  if (row.length === 4) return rows >= 3 && row.every(isWhole);
  // What is left may be a mesh that stops, or passes the limit, before its first triangle.
  const stops = row.length < 3 && !scanner.more();
  if (rows > nodes + 1 || !(stops || rows > MOST_MESH_ITEMS)) return false;
  // Euler's formula gives the boundary edges of a triangulation in one piece, less two for each hole.
  const boundary = 2 * nodes - triangles - 2;
  if (boundary < 0 || boundary > Math.min(nodes, edges)) return false;
  return fractions || row.length > 0 || (boundary === edges && nodes >= FEWEST_TELLING_NODES);
}

export function readFreeFem(bytes: Uint8Array): DataFile {
  const scanner = new Scanner(bytes, true);
  const draft = new Draft();
  const [nodes, triangles, edges] = [scanner.integer(), scanner.integer(), scanner.integer()];
  scanner.checked(nodes, "nodes", 3);
  scanner.checked(triangles, "triangles", 4);
  scanner.checked(edges, "edges", 3);

  function rows(count: number, noun: string, width: number, read: (row: number[], number: number) => void): void {
    scanner.part = `the FreeFEM mesh's ${noun}`;
    for (let number = 1; number <= count; number++) {
      const row: number[] = [];
      do row.push(scanner.real());
      while (row.length <= width && scanner.moreOnLine());
      if (row.length !== width) {
        const rowEnd = scanner.at;
        if (row.length < width && !scanner.more()) scanner.cutShort();
        scanner.at = rowEnd;
        scanner.refuse(`the row does not have ${width} numbers. Check that there are ${count} ${noun}, as declared.`);
      }
      read(row, number);
    }
  }
  const element = (corners: number) => (row: number[], number: number) => {
    if (!row.every(Number.isSafeInteger)) scanner.refuse("node numbers and labels must be whole numbers.");

    draft.addElement(number, { corners, nodes: corners }, [row[corners]], (k) => row[k]);
  };

  rows(nodes, "nodes", 3, ([x, y, label], number) => {
    draft.addNode(number, x, y, 0);
    draft.skipNodeLabel(label);
  });
  rows(triangles, "triangles", 4, element(3));
  rows(edges, "edges", 3, element(2));
  if (scanner.more()) scanner.refuse(`the file goes on after the ${edges} edges that it declares.`);
  return finishMesh(draft, "FreeFEM");
}
