// Goes through a deck's keywords in order, as the simulator does, up to its first time step.

import { decodeText } from "../../../text";
import { checkValues, isCount, type Obstacle, product } from "../../data";
import { blankNoData, isUsualMark } from "../../no-data";
import { MissingFile, type Source } from "../../source";
import { quote } from "../lines";
import { BARRIERS, mark, settleBarriers } from "./barriers";
import { Deck } from "./deck";
import { EDITS, readEdits } from "./edits";
import type { Keyword } from "./lexer";

const SECTIONS = /^(RUNSPEC|GRID|EDIT|PROPS|REGIONS|SOLUTION|SUMMARY|SCHEDULE)$/;
/** The sections that say nothing about κ or the grid. */
const OTHER_SECTIONS = /^(PROPS|REGIONS|SOLUTION|SUMMARY|SCHEDULE)$/;
const LOCAL_GRIDS = /^(CARFIN|RADFIN4?|REFINE)$/;
/** Lists about the geometry that do not have one value for each cell. */
const LISTS = /^(COORD|ZCORN|D[XYZ]V|DEPTHZ)$/;
/** Other numbers that could be taken for an array, in a file that does not give its shape. */
const SETTINGS = /^(COORDSYS|MAPAXES|GRIDFILE|MESSAGES|NSTACK|START|\w+DIMS?)$/;
const UNITS: Record<string, string> = { METRIC: "m", "PVT-M": "m", FIELD: "ft", LAB: "cm" };
const GRID_UNITS: Record<string, string> = { METRES: "m", METERS: "m", FEET: "ft", CM: "cm" };

const radial = (name: string): Obstacle => ({
  reason: `${name} makes this a grid of rings and sectors, and a scene's cells are rectangles. Give a cell size to import it as if they were.`,
  unless: "cellSize",
});
const twoMedia = (name: string): Obstacle => ({
  reason: `${name} puts the matrix in the upper half of the layers and its fractures in the lower half, and one slice holds only one of them. Name the array to import it alone.`,
  unless: "array",
});
const binary = (name: string): Obstacle => ({
  reason: `${name} takes a part of the grid from a binary file, which is not read. Export that as keyword text (GRDECL), and INCLUDE it.`,
});
const movedCorners = (name: string): Obstacle => ({
  reason: `${name} moves the cells' corners, and is not applied. Import a layer, or give a cell size.`,
  along: [2],
  unless: "cellSize",
});
const NOT_APPLIED: Record<string, (name: string) => Obstacle> = {
  RADIAL: radial,
  SPIDER: radial,
  DUALPORO: twoMedia,
  DUALPERM: twoMedia,
  GDFILE: binary,
  IMPORT: binary,
  ADDZCORN: movedCorners,
  EQLZCORN: movedCorners,
};

export class DeckReader extends Deck {
  private readonly paths = new Map<string, string>();
  private section = "";
  /** The array that the last keyword gave, if it gave one. */
  private last = "";
  private pending?: Keyword;
  /** The last keyword, if it is an array that came without its values. An INCLUDE may hold those. */
  private awaited?: string;

  constructor(
    text: string,
    private readonly source: Source,
  ) {
    super(text, source.layout.shape);
  }

  async read(startsWithValues: boolean): Promise<void> {
    if (startsWithValues) this.readArray("");
    for (let keyword = this.next(); keyword; keyword = this.next()) {
      const { name } = keyword;
      if (name === "END" || (this.section === "SCHEDULE" && /^(TSTEP|DATES|TIME)$/.test(name))) break;
      const { awaited } = this;
      this.awaited = undefined;
      if (name === "INCLUDE") await this.include(awaited);
      else if (SECTIONS.test(name)) this.beginSection(name);
      else if (this.section !== "SUMMARY") this.readKeyword(keyword);
    }
    this.beginSection("");
  }

  private next(): Keyword | undefined {
    const keyword =
      this.pending ??
      this.lexer.keyword((text) => {
        if (!this.last || !/^\s*[-+]?\.?\d[-+.\de*\s]*(\/|$)/i.test(text)) return;
        const word = quote(text.trim().split(/\s/, 1)[0]);
        throw this.lexer.refuse(`${word} follows the / that ends ${this.last}. Remove the / or add a keyword.`);
      });
    this.last = "";
    this.pending = undefined;
    return keyword;
  }

  private beginSection(name: string): void {
    this.cells.box = undefined;
    this.cells.checkLengths(this.matters);
    settleBarriers(this);
    this.section = name;
  }

  private async include(awaited?: string): Promise<void> {
    const [written] = this.lexer.record("INCLUDE", true);
    if (!written) throw this.lexer.refuse("INCLUDE names no file.");
    const path = written.replace(/\$([\w-]+)/g, (alias, name) => this.paths.get(name) ?? alias);
    try {
      this.lexer.enter(path, decodeText(await this.source.companion(path)));
      if (awaited) this.readKeyword({ name: awaited, alone: true });
    } catch (error) {
      if (!(error instanceof MissingFile)) throw error;
      if (!OTHER_SECTIONS.test(this.section)) this.missing.push(error);
    }
  }

  private readKeyword({ name, alone }: Keyword): void {
    const { lexer, cells } = this;
    if (name === "TITLE")
      lexer.skipTitle((word) => /^((DIMENS|SPECGRID)[\d\s/]*|INCLUDE|GRID|FIELD|METRIC|LAB)$/.test(word));
    else if (name === "ENDINC") lexer.leave();
    else if (name === "DIMENS" || name === "SPECGRID") this.readShape(name);
    else if (name === "BOX") cells.box = cells.boxOf(name, lexer.record(name));
    else if (name === "ENDBOX") cells.box = undefined;
    else if (name === "PATHS")
      for (const [alias = "", path = ""] of lexer.records(name, true)) this.paths.set(alias, path);
    else if (name === "GRIDUNIT") this.units.grid = GRID_UNITS[lexer.record(name)[0]?.toUpperCase() ?? ""];
    else if (name === "MINPV" || name === "MINPORV")
      this.leastPoreVolume = lexer.numberIn(name, lexer.record(name)[0], 0);
    else if (name === "PINCH") this.pinch = lexer.numberIn(name, lexer.record(name)[0], 0.001);
    else if (LOCAL_GRIDS.test(name)) this.readLocalGrid(name);
    // The items of a request for reports are the names of other keywords.
    else if (/^(RPT(GRIDL?|INIT|ISOL|PROPS|REGS|SOL|RST|SCHED)|OUTSOL)$/.test(name)) lexer.record(name);
    else if (EDITS.includes(name)) readEdits(this, name);
    else if (Object.hasOwn(BARRIERS, name)) BARRIERS[name](this);
    else if (Object.hasOwn(NOT_APPLIED, name)) this.obstacles.push(NOT_APPLIED[name](name));
    else if (Object.hasOwn(UNITS, name)) this.units.deck = alone ? UNITS[name] : this.units.deck;
    else if (LISTS.test(name)) this.readList(name);
    else if (!SETTINGS.test(name)) this.readArray(name);
  }

  private readShape(name: string): void {
    const items = this.lexer.record(name);
    const shape = [0, 1, 2].map((k) => this.lexer.numberIn(name, items[k], name === "SPECGRID" ? 1 : undefined));
    if (!shape.every(isCount))
      throw this.lexer.refuse(`${name} should give three whole numbers of cells, not ${shape.join(" ")}.`);
    checkValues(product(shape), `A grid of ${shape.join(" × ")}`);
    const before = this.cells.shape;
    if (before && String(before) !== String(shape))
      throw this.lexer.refuse(`${name} gives ${shape.join(" × ")} cells, after ${before.join(" × ")}.`);
    this.cells.shape = shape;
    if (/^T/i.test(items[4] ?? "")) this.obstacles.push(radial("The T of SPECGRID"));
  }

  private readList(name: string): void {
    const list = this.lexer.numbers(name, true, true);
    if (!list) {
      this.awaited = name;
      return;
    }
    this.cells.charge(list.length);
    this.lists.set(name, list);
    const counts = ["DXV", "DYV", "DZV"].flatMap((each) => this.lists.get(each)?.length ?? []);
    if (counts.length < 3 || this.cells.shape) return;
    checkValues(product(counts));
    this.cells.shape = counts;
  }

  /** Any keyword with one number for each cell is an array. Other keywords are passed over. */
  private readArray(name: string): void {
    const { cells, lexer } = this;
    const needed = !name || this.matters(name);
    if (!needed && this.section === "SCHEDULE") return;
    const values = lexer.numbers(name, needed, cells.shape !== undefined, cells.shape && product(cells.shape));
    cells.spend(values?.length ?? 0);
    if (!values && needed) this.awaited = name;
    if (!values || (!needed && cells.shape && values.length !== cells.countIn(name, cells.box))) return;
    if (!needed && !cells.shape && (values.length < 2 || values.includes(-Infinity))) return;
    // The marks must go before MULTIPLY or ADD changes them.
    if (needed && name !== "TOPS") blankNoData({ name, values }, isUsualMark, this.notes);
    cells.assign(name, values);
    if (needed) this.last = name || "the list";
  }

  /** A local grid that only divides its cells inherits their κ, and changes nothing here. */
  private readLocalGrid(keyword: string): void {
    const [name = "", ...items] = this.lexer.record(keyword);
    const [i, j, k1, k2] = items;
    const hosts = { CARFIN: items, RADFIN: [i, i, j, j, k1, k2], RADFIN4: items }[keyword];
    // One that lies in another local grid counts its cells in that, so it is taken to touch every cell.
    const nested = keyword === "CARFIN" && items[10] !== undefined && items[10].toUpperCase() !== "GLOBAL";
    const box = hosts && !nested ? this.cells.boxOf(keyword, hosts) : undefined;
    for (let inner = this.next(); inner && inner.name !== "ENDFIN"; inner = this.next()) {
      // The next local grid or section also ends this one.
      if (SECTIONS.test(inner.name) || LOCAL_GRIDS.test(inner.name)) {
        this.pending = inner;
        return;
      }
      const named = EDITS.includes(inner.name) ? [...this.lexer.records(inner.name)].flat() : [inner.name];
      const own = named.find((each = "") => /^(PERM|MULT[XYZRTF]|TRAN|ACTNUM|NTG|INCLUDE)/i.test(each));
      if (own && !OTHER_SECTIONS.test(this.section))
        mark(this, keyword, `gives the local grid ${quote(name)} in these cells its own ${own}`, { box });
    }
  }
}
