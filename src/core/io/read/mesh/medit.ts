// Medit's .mesh: keywords, each followed by a count and so many rows. Every row ends in a reference number.
import type { DataFile } from "../data";
import { quoted, Scanner } from "../scanner";
import { Draft, type Shape, SOLID } from "./draft";
import { finishMesh } from "./finish";

/** The elements of orders 1 to 4, by keywords such as "triangles" and "trianglesp2". */
const SHAPES = new Map(
  [1, 2, 3, 4].flatMap((order): [string, Shape][] => [
    [order > 1 ? `edgesp${order}` : "edges", { corners: 2, nodes: order + 1 }],
    [order > 1 ? `trianglesp${order}` : "triangles", { corners: 3, nodes: ((order + 1) * (order + 2)) / 2 }],
    [order > 1 ? `quadrilateralsq${order}` : "quadrilaterals", { corners: 4, nodes: (order + 1) ** 2 }],
  ]),
);
const SOLIDS = /^(tetrahedra|hexahedra|pentahedra|prisms|pyramids)([pq]\d)?$/;

export function readMedit(bytes: Uint8Array): DataFile {
  const scanner = new Scanner(bytes, true);
  const draft = new Draft();
  const integer = () => scanner.integer();
  const next = () => String.fromCharCode(bytes[scanner.at]);
  let dimension = 0;

  function vertices(): void {
    if (!dimension) scanner.refuse("no Dimension comes before the vertices.");
    if (draft.nodeTags.length) scanner.refuse("the vertices are listed a second time.");
    const count = scanner.checked(integer(), "vertices", dimension + 1);
    for (let number = 1; number <= count; number++) {
      draft.addNode(number, scanner.real(), scanner.real(), dimension === 3 ? scanner.real() : 0);
      draft.skipNodeLabel(integer());
    }
  }

  function elements(noun: string, shape: Shape): void {
    const count = scanner.checked(integer(), noun, shape.nodes + 1);
    for (let number = 1; number <= count; number++) {
      const nodes: number[] = [];
      while (nodes.length < shape.nodes) nodes.push(integer());

      draft.addElement(number, shape, [integer()], (k) => nodes[k]);
    }
  }

  /** An unknown keyword's rows are numbers or quoted text. */
  function skipToKeyword(): void {
    while (scanner.more() && !/[a-z]/i.test(next()))
      if (next() === '"') scanner.skipLine();
      else scanner.word();
  }

  while (scanner.more()) {
    const word = scanner.word();
    const keyword = word.toLowerCase();
    if (!/^[a-z]\w{0,60}$/.test(keyword))
      scanner.refuse(`expected a keyword, but found ${quoted(word)}. The section holds more than it declares.`);
    if (keyword === "end") {
      if (scanner.more()) draft.notes.add("Passed over what follows End.");
      break;
    }
    scanner.part = word;
    const shape = SHAPES.get(keyword);
    if (shape) elements(keyword, shape);
    else if (keyword === "vertices") vertices();
    else if (keyword === "meshversionformatted") integer();
    else if (keyword === "dimension") {
      dimension = integer();
      if (dimension !== 2 && dimension !== 3) scanner.refuse(`the dimension is ${dimension}, not 2 or 3.`);
    } else if (SOLIDS.test(keyword)) {
      if (integer()) scanner.refuse(SOLID);
    } else {
      // End is optional, so half a keyword may be the only sign that the rest is missing.
      if (!scanner.more() && !"end".startsWith(keyword)) scanner.cutShort();
      draft.skipSection(word);
      skipToKeyword();
    }
  }
  return finishMesh(draft, "Medit");
}
