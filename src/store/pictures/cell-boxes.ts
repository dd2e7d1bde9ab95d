// The coarse cells of a solid scene as boxes, in shares of the domain's sides.
import type { Sites } from "../../core/display/sites";
import { perObject } from "../../core/runtime/recent";
import { type Box, boxAround, endsOf } from "../../core/scene/figures";

/** The shares at which coarse planes lie, along each axis. */
export const coarseLines = perObject(({ node: { names, places } }: Sites): number[][] => {
  const lines = names[0].map((): number[] => []);
  for (const [id, name] of names.entries()) for (const [d, i] of name.entries()) lines[d][i] = places[id][d];
  return lines;
});

export const cellBoxes = perObject((sites: Sites): Box[] =>
  sites.cell.names.map((name) => [0, 1].flatMap((end) => name.map((i, d) => coarseLines(sites)[d][i + end]))),
);

/** The box around some cells. */
export const boxOfCells = (sites: Sites, cells: number[]): Box =>
  boxAround(
    cells.flatMap((id) => endsOf(cellBoxes(sites)[id])),
    0,
  );
