// From a deck's arrays to κ: a diagonal tensor in each active cell.
import { counted } from "../../../../scene/wording";
import type { DataArray } from "../../data";
import { COMPUTED, isMultiplier } from "./cells";
import type { Deck } from "./deck";
import type { Geometry } from "./geometry";

export const PERMEABILITIES = ["PERMX", "PERMY", "PERMZ"];

/** In FIELD units a pore volume is in barrels, of 42 gallons of 231 cubic inches. */
const METRES: Record<string, number> = { m: 1, ft: 0.3048, cm: 0.01 };
const CUBIC_FEET_PER_BARREL = (42 * 231) / 1728;

/** Takes the values out of the cells that ACTNUM switches off, which makes holes of them. */
export function blankInactive({ cells, notes }: Deck, arrays: DataArray[]): void {
  const active = cells.values("ACTNUM");
  if (!active?.includes(0)) return;
  for (const { values } of arrays) {
    if (values === active || values.length !== active.length) continue;
    for (let cell = 0; cell < values.length; cell++) if (active[cell] === 0) values[cell] = Number.NaN;
  }
  notes.push(
    `ACTNUM leaves ${counted(active.filter((flag) => flag === 0).length, "cell")} inactive, and so without a value.`,
  );
}

/** An edit may have set PORV or multiplied it, which cannot be told apart here. NaN where that would matter to MINPV. */
function editedVolume(stored: number, computed: number, threshold: number): number {
  const multiplied = (stored / COMPUTED) * computed;
  return stored === 0 || (multiplied > 0 && stored < threshold === multiplied < threshold) ? stored : Number.NaN;
}

/** Marks the cells that the simulator switches off for having no pore volume, or less than MINPV. */
export function withoutPores(deck: Deck, volumeOf: (cell: number) => number): Uint8Array | undefined {
  const { cells, leastPoreVolume, units } = deck;
  cells.fillDownwards("PORO");
  const [poro, ntg, factor, given, least, active] = ["PORO", "NTG", "MULTPV", "PORV", "MINPVV", "ACTNUM"].map((name) =>
    cells.values(name),
  );
  const { deck: unit = "m", grid = unit } = units;
  const scale = (METRES[grid] / METRES[unit]) ** 3 / (unit === "ft" ? CUBIC_FEET_PER_BARREL : 1);
  const [off, unknown] = [cells.marks("MINPV"), cells.marks("MINPV")];
  let count = 0;
  for (let cell = 0; cell < off.length; cell++) {
    if (active?.[cell] === 0) continue;
    const [bulk, threshold] = [volumeOf(cell), least?.[cell] || leastPoreVolume];
    const share = (poro ? poro[cell] : Number.NaN) * (ntg ? ntg[cell] : 1) * (factor ? factor[cell] : 1);
    const computed = share === 0 || ntg?.[cell] === 0 ? 0 : scale * bulk * share;
    const volume = given && given[cell] !== COMPUTED ? editedVolume(given[cell], computed, threshold) : computed;
    if (volume === 0 || bulk === 0 || volume < threshold) {
      off[cell] = 1;
      count++;
    } else if (threshold > 0 && Number.isNaN(volume)) unknown[cell] = 1;
  }
  if (unknown.includes(1)) {
    const reason =
      "MINPV switches off cells by their pore volume, which cannot be found here from PORO and the cells' sizes. Give those, or take the keyword out of the deck.";
    deck.obstacles.push({ reason, cells: unknown });
  }
  if (!count) return undefined;
  const cause = least || leastPoreVolume ? "a pore volume below MINPV" : "no pore volume";
  deck.notes.push(`With ${cause}, ${counted(count, "cell is", "cells are")} inactive, and holes in a scene.`);
  return off;
}

/** Records what keeps the permeabilities from making a diagonal tensor. */
export function checkPermeabilities(deck: Deck, { sizes }: Geometry, off?: Uint8Array): void {
  const { cells, pinch } = deck;
  const active = cells.values("ACTNUM");
  const isOff = (cell: number) => active?.[cell] === 0 || off?.[cell] === 1;
  const mark = (reason: string, along: number[], test: (cell: number) => boolean) =>
    deck.obstruct(reason, { reason, along }, test);
  for (const [name, { values, unset }] of cells.arrays) {
    const index = PERMEABILITIES.indexOf(name);
    if (index >= 0 && unset?.includes(1)) {
      const reason = `The deck leaves ${name} without a value in some of these cells. Give it one, or switch them off with ACTNUM.`;
      mark(reason, index ? [index] : [], (cell) => unset[cell] === 1 && !isOff(cell));
    } else if (index < 0 && /^PERM[XYZ]{2}$/.test(name)) {
      const reason = `${name} makes κ a full tensor in these cells, and only PERMX, PERMY and PERMZ can be imported.`;
      const along = [...name.slice(4)].map((axis) => "XYZ".indexOf(axis));
      mark(reason, along, (cell) => Boolean(values[cell]) && !isOff(cell));
    } else if (/^(PERMMULT|MULT(?!PV|NUM)|TRAN)/.test(name) && !isMultiplier(name)) {
      const reason = `${name} seems to change the flow in these cells, and is not applied. Take it out of the deck.`;
      mark(reason, [], (cell) => values[cell] !== 1 && !unset?.[cell] && !isOff(cell));
    }
  }
  if (pinch === undefined) return;
  const reason =
    "PINCH joins the layers above and below inactive cells here, which a scene cannot hold. Import a layer.";
  mark(reason, [2], (cell) => {
    const height = sizes[2]?.widths[cell] ?? 0;
    return height > 0 && (off?.[cell] === 1 || (isOff(cell) && height <= pinch));
  });
}

/** κ along I, J and K, given the array for each. NTG is the share of a cell's height that conducts, so it scales the first two. */
export function diagonalOf({ cells }: Deck, entries: Float64Array[], off?: Uint8Array): Float64Array[] {
  const ntg = cells.values("NTG");
  return entries.map((values, index) => {
    const share = index < 2 ? ntg : undefined;
    return off || share
      ? values.map((value, cell) => (off?.[cell] ? Number.NaN : value * (share ? share[cell] : 1)))
      : values;
  });
}
