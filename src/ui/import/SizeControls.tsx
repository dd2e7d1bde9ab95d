// The size of a cell and the corner of the domain.
import type { Plane } from "../../core/io/import/plane";
import { usualOrigin } from "../../core/io/import/scenes";
import type { Point } from "../../core/scene/figures";
import { typeset } from "../../view/numbers";
import { PairControl } from "../controls/MeshControls";
import { numberInput } from "./parts";

/**
 * What a person has typed, by the array's index and for one cell of the data.
 * It then follows the data when they are transposed, sliced another way or thinned.
 */
export interface Lengths {
  sides?: Record<number, number>;
  corner?: Record<number, number>;
}

/** The typed lengths for a plane along these indices. An index that has none keeps the file's. */
export function lengthsOf(
  { sides, corner }: Lengths,
  plane: Plane,
  indices: number[],
  step: number,
  spacing: number[] = [],
) {
  const cellSize =
    sides && (indices.map((index) => step * (sides[index] ?? (spacing[index] || Object.values(sides)[0]))) as Point);
  const usual = usualOrigin(plane, cellSize ?? plane.spacing) ?? [0, 0];
  return { cellSize, origin: corner && (indices.map((index, d) => corner[index] ?? usual[d]) as Point) };
}

interface Props {
  plane: Plane;
  /** The array's indices that run along x and y. */
  indices: number[];
  step: number;
  /** The sizes that the file gives, by index. */
  spacing?: number[];
  lengths: Lengths;
  set(lengths: Lengths): void;
}

export function SizeControls({ plane, indices, step, spacing, lengths, set }: Props) {
  const typed = lengthsOf(lengths, plane, indices, step, spacing);
  const cellSize = typed.cellSize ?? plane.spacing ?? (plane.shape.map(() => 1 / Math.max(...plane.shape)) as Point);
  const origin = typed.origin ?? usualOrigin(plane, cellSize) ?? [0, 0];
  const sides = cellSize.map((side) => (typed.cellSize ? side : Number(side.toPrecision(6))));
  const setSide = (d: number, side: number) => {
    // Square cells are the usual case, so the first size that is typed sets both.
    const others = lengths.sides ?? (plane.spacing ? {} : { [indices[1 - d]]: side / step });
    set({ ...lengths, sides: { ...others, [indices[d]]: side / step } });
  };
  const setCorner = (d: number, at: number) => set({ ...lengths, corner: { ...lengths.corner, [indices[d]]: at } });
  return (
    <>
      <PairControl
        label="Cell size"
        path={[]}
        values={sides}
        commit={([d], given) =>
          numberInput(
            "a positive number",
            (side) => side > 0,
            (side) => setSide(d as number, side),
          )(given)
        }
      />
      <p className="help">
        The domain is {plane.shape.map((count, d) => typeset(count * cellSize[d], 4)).join(" × ")}.
      </p>
      <PairControl
        label="Origin"
        help={
          plane.origin && !usualOrigin(plane, cellSize) ? "The file's is too far out for so small a grid." : undefined
        }
        path={[]}
        values={origin}
        commit={([d], given) => numberInput("a number", Number.isFinite, (at) => setCorner(d as number, at))(given)}
      />
    </>
  );
}
