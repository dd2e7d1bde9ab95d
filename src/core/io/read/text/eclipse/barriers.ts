// What a deck says about the flow between particular cells. A scene has κ in cells and nothing on their faces,
// so each of these stops the import of the slices that it touches.
import type { Obstacle } from "../../data";
import { quote } from "../lines";
import { type Box, COMPUTED, isComputed, isMultiplier } from "./cells";
import type { Deck } from "./deck";
import { regionsNamed } from "./edits";

const INDEX_OF: Record<string, number> = { X: 0, I: 0, R: 0, Y: 1, J: 1, T: 1, Z: 2, K: 2 };

const ON_FACES = "changes the flow through faces between these cells";

type Where = Pick<Obstacle, "along" | "face"> & { box?: Box };

/** Marks the cells of a box, or of the grid, that pass a test. Several records may share the marks of one obstacle. */
export function mark(
  deck: Deck,
  keyword: string,
  does: string,
  { box, ...where }: Where,
  test?: (cell: number) => boolean,
) {
  const reason = `${keyword} ${does}, which a scene cannot hold. Choose a slice or a crop without that, or take the keyword out of the deck.`;
  const same = (other: Obstacle) =>
    other.reason === reason && String(other.along) === String(where.along) && other.face === where.face;
  const found = deck.obstacles.find(same)?.cells;
  const cells = found ?? deck.cells.marks(keyword);
  if (!found) deck.obstacles.push({ reason, ...where, cells });
  deck.cells.each(keyword, box, (cell) => {
    if (!test || test(cell)) cells[cell] = 1;
  });
}

function readFaults({ lexer, cells, faults }: Deck): void {
  for (const [name = "", ...items] of lexer.records("FAULTS")) {
    const side = items[6]?.toUpperCase() ?? "";
    const index = INDEX_OF[side.replace(/[-+]/g, "")];
    if (index === undefined) throw lexer.refuse(`FAULTS needs a face such as X or Y-, not ${quote(side)}.`);
    const fault = faults.get(name) ?? { faces: [], multiplier: 1 };
    fault.faces.push({ box: cells.boxOf("FAULTS", items), index, face: side.includes("-") ? -1 : 1 });
    faults.set(name, fault);
  }
}

function readFaultMultipliers({ lexer, faults, obstacles }: Deck): void {
  for (const [pattern = "", item] of lexer.records("MULTFLT")) {
    const [start, multiplier] = [pattern.replace(/\*.*/s, ""), lexer.numberIn("MULTFLT", item, 1)];
    const named = start === pattern ? [pattern] : [...faults.keys()].filter((name) => name.startsWith(start));
    for (const name of named) {
      const fault = faults.get(name);
      if (fault) fault.multiplier = multiplier;
      else if (multiplier !== 1)
        obstacles.push({ reason: `MULTFLT names the fault ${quote(name)}, which FAULTS has not given.` });
    }
  }
}

/** The regions may be given after MULTREGT, so its records wait for the end of the section. */
function readRegionMultipliers(deck: Deck): void {
  const { lexer, cells } = deck;
  let letter: string | undefined;
  for (const items of lexer.records("MULTREGT")) {
    const [from, to, multiplier] = [-1, -1, 1].map((usual, k) => lexer.numberIn("MULTREGT", items[k], usual));
    letter = items[5] ?? letter;
    const [directions, set] = [items[3]?.toUpperCase() ?? "XYZ", letter];
    if (multiplier === 1 || items[4]?.toUpperCase() === "NNC") continue;
    const joins = (a: number, b: number) =>
      (from < 0 || a === from) && (to < 0 || b === to) && (a !== b || from + to > 0);
    deck.atSectionEnd.push(() => {
      const [nx, ny] = cells.sizes("MULTREGT");
      const regions = cells.property(regionsNamed(cells, set)).values;
      for (const [index, stride] of [1, nx, nx * ny].entries()) {
        if (!directions.includes("XYZ"[index])) continue;
        mark(deck, "MULTREGT", ON_FACES, { along: [index], face: 1 }, (cell) => {
          const [a, b] = [regions[cell], regions[Math.min(cell + stride, regions.length - 1)]];
          return joins(a, b) || joins(b, a);
        });
      }
    });
  }
}

function readConnections(deck: Deck): void {
  const { lexer, cells } = deck;
  for (const items of lexer.records("NNC")) {
    const [a, b] = [0, 3].map((first) => cells.cellIn("NNC", items, first));
    if (!a || !b || lexer.numberIn("NNC", items[6], 0) === 0) continue;
    const along = [0, 1, 2].filter((index) => a[2 * index] !== b[2 * index]);
    mark(deck, "NNC", "joins cells here that are not neighbours", { box: a, along });
  }
}

function readAquifers(deck: Deck): void {
  for (const items of deck.lexer.records("AQUNUM"))
    mark(deck, "AQUNUM", "turns one of these cells into an aquifer", { box: deck.cells.cellIn("AQUNUM", items, 1) });
}

export const BARRIERS: Record<string, (deck: Deck) => void> = {
  FAULTS: readFaults,
  MULTFLT: readFaultMultipliers,
  MULTREGT: readRegionMultipliers,
  NNC: readConnections,
  AQUNUM: readAquifers,
};

/** A later section's multipliers come on top of an earlier one's, so each section's are settled at its end. */
export function settleBarriers(deck: Deck): void {
  const { cells } = deck;
  for (const settle of deck.atSectionEnd.splice(0)) settle();
  for (const fault of deck.faults.values()) {
    for (const { box, index, face } of fault.multiplier === 1 ? [] : fault.faces)
      mark(deck, "MULTFLT", "changes the flow across a fault between these cells", { box, along: [index], face });
    fault.multiplier = 1;
  }
  for (const [name, { values }] of cells.arrays) {
    if (!isMultiplier(name) && !(isComputed(name) && name !== "PORV")) continue;
    const usual = isComputed(name) ? COMPUTED : 1;
    if (isComputed(name)) cells.arrays.delete(name);
    cells.spend(values.length);
    if (values.every((value) => value === usual)) continue;
    const face = name.endsWith("-") ? -1 : 1;
    mark(deck, name, ON_FACES, { along: [INDEX_OF[name[4]]], face }, (cell) => values[cell] !== usual);
  }
}
