// What the keywords of a deck have said so far.
import type { Refusal } from "../../../../scene/refusal";
import type { Obstacle } from "../../data";
import { MissingFile } from "../../source";
import { type Box, Cells, isComputed, isMultiplier } from "./cells";
import { Lexer } from "./lexer";

/** The arrays from which κ, the holes and the sizes are made. */
const ESSENTIAL = /^(PERM([XYZ]{1,2}|R|THT)|PORO|NTG|ACTNUM|D[XYZ]|TOPS|MULTPV|MINPVV|(MULT|FLUX|OPER)NUM)$/;

interface Fault {
  faces: { box?: Box; index: number; face: 1 | -1 }[];
  multiplier: number;
}

export class Deck {
  readonly lexer: Lexer;
  readonly cells: Cells;
  readonly lists = new Map<string, Float64Array>();
  readonly faults = new Map<string, Fault>();
  readonly obstacles: Obstacle[] = [];
  readonly notes: string[] = [];
  /** The included files that were not found, where they could bear on κ. */
  readonly missing: MissingFile[] = [];
  readonly atSectionEnd: (() => void)[] = [];
  /** The unit of lengths that the deck as a whole has, and the one that GRIDUNIT gives the grid. */
  units: { deck?: string; grid?: string } = {};
  /** Cells with a smaller pore volume are inactive. */
  leastPoreVolume = 0;
  /** With PINCH, the cells above and below an inactive one that is no thicker than this are joined. */
  pinch?: number;

  constructor(text: string, shape?: number[]) {
    this.lexer = new Lexer(text);
    this.cells = new Cells(this.lexer, shape);
  }

  /** Adds an obstacle in the cells that pass a test, if there are any. */
  obstruct(keyword: string, obstacle: Obstacle, test: (cell: number) => boolean): void {
    const cells = this.cells.marks(keyword);
    for (let cell = 0; cell < cells.length; cell++) if (test(cell)) cells[cell] = 1;
    if (cells.includes(1)) this.obstacles.push({ ...obstacle, cells });
  }

  matters = (name: string): boolean => ESSENTIAL.test(name) || isMultiplier(name) || isComputed(name);
}

/** One refusal for all the files that a deck lacks. */
export const missingIn = ({ missing }: Deck): Refusal | undefined =>
  missing.length ? new MissingFile([...new Set(missing.flatMap(({ files }) => files))]) : undefined;
