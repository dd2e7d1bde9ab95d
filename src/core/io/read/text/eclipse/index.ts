// Eclipse decks, and the GRDECL and include files that are parts of them.
import { Refusal } from "../../../../scene/refusal";
import { type DataArray, type DataFile, fileOfArrays, type Obstacle } from "../../data";
import { namesKappa } from "../../kappa-names";
import type { Source } from "../../source";
import { linesOf, take, wordsOf } from "../lines";
import { isComputed, mayStopShort } from "./cells";
import { type Deck, missingIn } from "./deck";
import { geometryOf, placementOf } from "./geometry";
import { DeckReader } from "./keywords";
import { blankInactive, checkPermeabilities, diagonalOf, PERMEABILITIES, withoutPores } from "./permeability";

function* statements(text: string) {
  for (const line of linesOf(text))
    if (!/^\s*(--|#|$)/.test(line.text)) yield line.text.slice(0, 200).replace(/--.*/s, "");
}

/** Whether the text is a deck, or a keyword's values without the keyword. */
function kindOf(text: string): "deck" | "values" | undefined {
  const lines = take(statements(text), 200);
  const starts = (pattern: RegExp) => lines.some((line) => pattern.test(line));
  if (starts(/^\s*(RUNSPEC|DIMENS|SPECGRID)(\s|$)|^\s*INCLUDE\s*(['"]|$)/i)) return "deck";
  const [word = "", next] = wordsOf(lines[0] ?? "");
  const closed = text.includes("/") && /(^|[\d.*])[ \t]*\/[ \t]*($|--)/m.test(text);
  if (/^\d+\*[-+.\d]/.test(word)) return "values";
  if (/^[-+.\d]/.test(word) && closed && /\/\s*$/.test(text.slice(-100))) return "values";
  if (closed && /^[a-z][\w+-]*$/i.test(word) && (!next || /^[-+.\d]/.test(next))) return "deck";
  if (!starts(/^\s*(PERM[XYZ]|PORO|NTG|ACTNUM|COORD|EQUALS)(\s|$)/i)) return undefined;
  if (/(^|[\d.*])[ \t]*\/(\s|$)/m.test(text.slice(text.search(/[\r\n]\s*\d|$/))) || starts(/^\w+\s[\d\s.*]+\//))
    return "deck";
  // With no slash, PERMX above one number a line is a column with a header.
  const listed = wordsOf(lines[1] ?? "").length > 1 || /\d\*|^--/m.test(text);
  return /^(PERM[XYZ]|PORO|NTG|ACTNUM)$/.test(word) && !next && listed ? "deck" : undefined;
}

/** What keeps any array of this deck from being imported as κ without being asked for. */
function withoutPermeability(deck: Deck, names: string[]): Obstacle {
  const binary = deck.obstacles.find(({ reason }) => reason.startsWith("IMPORT"))?.reason;
  const fix = names.length ? ` To import ${names.slice(0, 8).join(" or ")} as κ, name that array.` : "";
  return {
    reason: `This Eclipse file gives no permeability, such as PERMX.${binary ? ` ${binary}` : fix}`,
    unless: "array",
  };
}

function arraysOf(deck: Deck): DataArray[] {
  const { cells, notes, obstacles } = deck;
  if (!cells.arrays.size) throw new Refusal(withoutPermeability(deck, []).reason);
  for (const name of PERMEABILITIES)
    if (cells.fillDownwards(name)) notes.push(`Cells that ${name} leaves out have the value of the cell above.`);
  const geometry = geometryOf(deck);
  // The geometry may have been the first to need the shape that a person gave.
  cells.checkLengths(deck.matters);
  const off = withoutPores(deck, geometry.volumeOf);
  checkPermeabilities(deck, geometry, off);
  const placement = { ...placementOf(geometry), unit: deck.units.grid ?? deck.units.deck };
  const rank = (name: string) =>
    PERMEABILITIES.includes(name) ? PERMEABILITIES.indexOf(name) : /^PERM/.test(name) ? 3 : mayStopShort(name) ? 5 : 4;
  const arrays = [...cells.arrays]
    .filter(([name, { unset }]) => !isComputed(name) && (!unset || unset.includes(0)))
    .sort(([a], [b]) => rank(a) - rank(b))
    .map(([name, { values }]): DataArray => {
      const shape = cells.shape ?? [values.length];
      return { name, shape, fastest: "first", values, axes: "eclipse", ...placement, obstacles };
    });
  const isPermeability = (name: string) => !name || rank(name) < 4 || namesKappa(name);
  if (!arrays.some(({ name }) => isPermeability(name))) {
    const others = arrays.map(({ name }) => name).filter((name) => !mayStopShort(name));
    const lack = withoutPermeability(deck, others);
    if (!others.length || deck.missing.length) throw new Refusal(lack.reason);
    obstacles.unshift(lack);
  }
  blankInactive(deck, arrays);
  for (const array of arrays) {
    if (!isPermeability(array.name)) continue;
    // PERMX stands for the whole tensor, as do PERMI and PERM_X. Any other array that is asked for holds in every direction.
    const [, start, axis, end] = /^(PERM_?|K)([XI])(_.*|)$/.exec(array.name) ?? [];
    const entries = [...(axis === "I" ? "IJK" : "XYZ")].map(
      (letter) => (axis && cells.values(start + letter + end)) || cells.values(array.name),
    );
    array.diagonal = diagonalOf(deck, entries as Float64Array[], off);
  }
  if (cells.values("NTG")?.some((share) => share < 1 || share > 1))
    notes.push("In a scene, NTG multiplies κ along the layers.");
  return arrays;
}

export async function readEclipse(text: string, source: Source): Promise<DataFile | undefined> {
  const kind = kindOf(text);
  if (!kind) return undefined;
  const deck = new DeckReader(text, source);
  try {
    await deck.read(kind === "values");
    const arrays = arraysOf(deck);
    const missing = missingIn(deck);
    if (missing) deck.obstacles.unshift({ reason: missing.message, missing: true });
    return fileOfArrays("Eclipse keywords", arrays, [...new Set(deck.notes)].slice(0, 50));
  } catch (error) {
    // Whatever else is wrong may only follow from a file that is not there.
    throw (error instanceof Refusal && missingIn(deck)) || error;
  }
}
