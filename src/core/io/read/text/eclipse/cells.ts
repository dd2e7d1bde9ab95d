// The arrays of a deck that have a value for each cell, as its keywords build them up.
import { Refusal } from "../../../../scene/refusal";
import { counted } from "../../../../scene/wording";
import { Budget, checkArrays, product } from "../../data";
import { MissingLayout } from "../../source";
import { DEFAULTED, type Items, type Lexer } from "./lexer";

/** The first and last cell along I, then J, then K, counted from 1. */
export type Box = number[];

interface Property {
  values: Float64Array;
  /** Marks the cells that the deck has not yet given a value. */
  unset?: Uint8Array;
}

/** Stands for a transmissibility or a pore volume that the simulator computes, so that any change to it shows. */
export const COMPUTED = Math.PI;

export const isComputed = (name: string): boolean => /^(TRAN(X|Y|Z|R|THT)|PORV)$/.test(name);
export const isMultiplier = (name: string): boolean => /^MULT(X|Y|Z|R|THT)-?$/.test(name);

/** Sizes and depths may stop after any layer, and those below then follow from it. */
export const mayStopShort = (name: string): boolean => /^(D[XYZ]|TOPS)$/.test(name);

/** Cells that these leave out have the value of the cell above. */
export const fillsDownwards = (name: string): boolean => /^(PERM[XYZ]|PORO|D[XYZ])$/.test(name);

const defaultOf = (name: string) =>
  isComputed(name) ? COMPUTED : isMultiplier(name) || /^(NTG|MULTPV|\w+NUM)$/.test(name) ? 1 : undefined;

/** Other names of the same arrays. */
const ALIASES: Record<string, string> = { PERMXX: "PERMX", PERMYY: "PERMY", PERMZZ: "PERMZ", PERMR: "PERMX" };
const keyOf = (name: string) => (Object.hasOwn(ALIASES, name) ? ALIASES[name] : name);

const MOST_VISITS = 3e8;

export class Cells {
  shape?: number[];
  /** The box that BOX has set, until ENDBOX or the end of the section. */
  box?: Box;
  readonly arrays = new Map<string, Property>();
  private readonly budget = new Budget();
  private visits = 0;

  /** `given` is the shape that a person gave, for files that state none. */
  constructor(
    private readonly lexer: Lexer,
    private readonly given?: number[],
  ) {}

  /** The shape, for a keyword that cannot be applied without it. */
  sizes(keyword: string): number[] {
    this.shape ??= this.given && [...this.given, 1].slice(0, 3);
    if (this.shape) return this.shape;
    throw new MissingLayout(
      `${keyword} needs the grid's shape, and this file has no DIMENS or SPECGRID. Give the shape, or open the whole deck.`,
      ["shape"],
    );
  }

  /** How many cells there are. Without a shape, the longest list tells. */
  count(keyword: string): number {
    const lengths = this.shape ? [] : [...this.arrays.values()].map(({ values }) => values.length);
    return lengths.length ? Math.max(...lengths) : product(this.sizes(keyword));
  }

  /** The box that six items give. If all are left out it is `last`; if only some, those reach the grid's ends, as in OPM Flow. */
  boxOf(keyword: string, items: Items, last?: Box): Box | undefined {
    if (items.slice(0, 6).every((item) => item === undefined)) return last;
    const shape = this.sizes(keyword);
    const usual = shape.flatMap((count) => [1, count]);
    // Zero and negative numbers also ask for the default.
    const box = usual.map((end, k) => {
      const at = this.lexer.numberIn(keyword, items[k], end);
      return at > 0 ? at : end;
    });
    if (box.every((at, k) => Number.isInteger(at) && at <= (k % 2 ? shape[k >> 1] : box[k + 1]))) return box;
    throw this.lexer.refuse(`the box ${box.join(" ")} of ${keyword} is not within the ${shape.join(" × ")} cells.`);
  }

  countIn(keyword: string, box?: Box): number {
    return box ? product([0, 2, 4].map((k) => box[k + 1] - box[k] + 1)) : this.count(keyword);
  }

  /** A few bytes of a deck can ask for work on every cell, so all such work counts towards a limit. */
  spend(count: number): void {
    this.visits += count;
    if (this.visits > MOST_VISITS)
      throw this.lexer.refuse(`the deck's keywords pass the limit of ${MOST_VISITS / 1e6} million values in all.`);
  }

  /** Visits a box's cells, or all, with I running fastest. */
  each(keyword: string, box: Box | undefined, visit: (cell: number, place: number) => void): void {
    const count = this.countIn(keyword, box);
    this.spend(count);
    const [nx, ny] = box ? this.sizes(keyword) : [count, 1];
    const [i1, i2, j1, j2, k1, k2] = box ?? [1, count, 1, 1, 1, 1];
    let place = 0;
    for (let k = k1 - 1; k < k2; k++)
      for (let j = j1 - 1; j < j2; j++) for (let i = i1 - 1; i < i2; i++) visit(i + nx * (j + ny * k), place++);
  }

  /** A fresh mark for each cell. */
  marks(keyword: string): Uint8Array {
    const count = this.count(keyword);
    this.budget.unpack(count);
    return new Uint8Array(count);
  }

  values(name: string): Float64Array | undefined {
    return this.arrays.get(name)?.values;
  }

  has(name: string): boolean {
    return this.arrays.has(keyOf(name)) || defaultOf(name) !== undefined;
  }

  /** The array of this name, which starts at its default. */
  property(name: string): Property {
    const found = this.arrays.get(keyOf(name));
    if (found) return found;
    const [count, usual] = [this.count(name), defaultOf(name)];
    this.charge(count);
    const made = {
      values: new Float64Array(count).fill(usual ?? Number.NaN),
      unset: usual === undefined ? new Uint8Array(count).fill(1) : undefined,
    };
    this.arrays.set(keyOf(name), made);
    return made;
  }

  /** The box of the single cell whose I, J and K are the items from `first` on. */
  cellIn(keyword: string, items: Items, first: number): Box | undefined {
    const ends = [0, 0, 1, 1, 2, 2].map((k) => items[first + k]);
    return this.boxOf(keyword, ends);
  }

  /** Counts one more list towards the limits. */
  charge(count: number): void {
    checkArrays(this.arrays.size + 1);
    this.budget.hold([count]);
  }

  /** Gives the cells of the present box a list's values. */
  assign(name: string, list: Float64Array): void {
    const { box } = this;
    const whole = !box && (!this.shape || list.length === this.count(name));
    if (whole && !list.includes(DEFAULTED)) {
      this.charge(list.length);
      this.arrays.set(keyOf(name), { values: list });
      return;
    }
    if (whole && !this.arrays.size && !this.shape)
      this.arrays.set(keyOf(name), {
        values: list.map(() => defaultOf(name) ?? Number.NaN),
        unset: new Uint8Array(list.length).fill(1),
      });
    const wanted = this.countIn(name, box);
    const layer = box ? wanted / (box[5] - box[4] + 1) : wanted / (this.shape?.[2] ?? 1);
    const short = mayStopShort(name) && list.length < wanted && list.length % layer === 0;
    if (list.length !== wanted && !short) {
      const where = box ? `the box ${box.join(" ")}` : "the grid";
      throw this.lexer.refuse(
        `${name} has ${counted(list.length, "value")}, but ${where} has ${counted(wanted, "cell")}.`,
      );
    }
    const { values, unset } = this.property(name);
    this.each(name, box, (cell, place) => {
      if (place >= list.length || list[place] === DEFAULTED) return;
      values[cell] = list[place];
      if (unset) unset[cell] = 0;
    });
  }

  /** Gives each cell without a value that of the cell above, as the simulator does. Says whether there were any. */
  fillDownwards(name: string, step?: Float64Array): boolean {
    const { values, unset } = this.arrays.get(name) ?? {};
    if (!values || !unset || !this.shape) return false;
    const layer = this.shape[0] * this.shape[1];
    let filled = false;
    for (let cell = layer; cell < values.length; cell++) {
      if (!unset[cell] || unset[cell - layer]) continue;
      values[cell] = values[cell - layer] + (step?.[cell - layer] ?? 0);
      unset[cell] = 0;
      filled = true;
    }
    return filled;
  }

  /** Lists that came before the shape, or without one, must turn out to have the same length. */
  checkLengths(matters: (name: string) => boolean): void {
    const [first] = [...this.arrays].filter(([name]) => matters(name) && !mayStopShort(name));
    const count = this.shape ? product(this.shape) : first?.[1].values.length;
    for (const [name, { values }] of this.arrays) {
      if (count === undefined || values.length === count) continue;
      const level = values.every((value) => value === values[0]);
      if (mayStopShort(name) && count % values.length === 0 && (this.shape || level)) {
        this.charge(count);
        const padded = new Float64Array(count).fill(values[0]);
        padded.set(values);
        this.arrays.set(name, { values: padded, unset: new Uint8Array(count).fill(1, values.length) });
      } else if (matters(name) && name !== "TOPS") {
        const other = this.shape ? `the grid has ${counted(count, "cell")}` : `${first[0]} has ${count}`;
        throw new Refusal(`${name} has ${counted(values.length, "value")}, but ${other}.`);
      } else this.arrays.delete(name);
    }
  }
}
