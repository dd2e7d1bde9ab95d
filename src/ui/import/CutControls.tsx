import {
  type Cut,
  isBareList,
  likelyShapes,
  type Plane,
  parseShape,
  reshaped,
  shapeText,
  usualAxis,
} from "../../core/io/import/plane";
import { usualOrigin } from "../../core/io/import/scenes";
import type { DataArray } from "../../core/io/read/data";
import type { Point } from "../../core/scene/figures";
import { counted } from "../../core/scene/wording";
import { typeset } from "../../view/numbers";
import {
  Button,
  Labelled,
  NumberControl,
  PairControl,
  Select,
  TextControl,
  TextInput,
  Toggle,
  wholeStops,
} from "../controls/inputs";
import { numberInput, parsing, wholeInput } from "./parts";

type ShapeProps = { stored: DataArray; shape?: number[]; set(shape?: number[]): void };

export function ShapeControl({ stored, shape, set }: ShapeProps) {
  const bare = isBareList(stored);
  const commit = parsing((text) => {
    const array = reshaped(stored, text === "" ? undefined : parseShape(text));
    set(array === stored ? undefined : array.shape);
  });
  return (
    <>
      {bare && (
        <p className="help">
          The file lists {counted(stored.values.length, "value")}
          {stored.wrapped && `, ${stored.shape[1]} to a line,`} without a shape. Give one, with x running fastest.
        </p>
      )}
      <TextControl
        label="Shape"
        value={shape ? shapeText(shape) : bare ? "" : shapeText(stored.shape)}
        commit={commit}
      />
      {bare && (
        <div className="buttons">
          {likelyShapes(stored.values.length).map((likely) => (
            <Toggle key={String(likely)} pressed={String(likely) === String(shape)} set={() => set(likely)}>
              {likely.join(" × ")}
            </Toggle>
          ))}
          {stored.wrapped && (
            <Toggle pressed={String(stored.shape) === String(shape)} set={() => set(stored.shape)}>
              A table of {stored.shape[0]} rows
            </Toggle>
          )}
        </div>
      )}
    </>
  );
}

interface Props {
  array: DataArray;
  cut: Cut;
  /** The plane's cells before any crop. */
  whole: Point;
  change(change: Cut): void;
}

export function CutControls({ array, cut, whole, change }: Props) {
  const { axis = usualAxis(array), slice = 0, crop = [0, 0, ...whole], step = 1 } = cut;
  const last = array.shape.length === 3 && !array.shape.includes(1) ? array.shape[axis] - 1 : 0;
  const turn = (name: "transpose" | "flipX" | "flipY", label: string) => (
    <Toggle pressed={Boolean(cut[name])} set={(on) => change({ [name]: on, crop: undefined })}>
      {label}
    </Toggle>
  );
  return (
    <>
      {last > 0 && (
        <NumberControl
          label="Slice"
          stops={wholeStops(0, last)}
          value={slice}
          commit={wholeInput(0, last, (k) => change({ slice: k }))}
        >
          <Select
            label="Index that the slice holds fixed"
            value={String(axis)}
            choices={{ 0: "of index 0", 1: "of index 1", 2: "of index 2" }}
            commit={(index) => change({ axis: Number(index), slice: 0, crop: undefined })}
          />
        </NumberControl>
      )}
      <Labelled label="Turn">
        {turn("transpose", "Transpose")}
        {turn("flipX", "Flip ↔")}
        {turn("flipY", "Flip ↕")}
      </Labelled>
      <Labelled label="Crop" help="Drag on the picture, or give the left, bottom, right and top in cells.">
        {["left", "bottom", "right", "top"].map((side, k) => (
          <TextInput
            key={side}
            label={`Crop ${side}`}
            value={crop[k]}
            commit={wholeInput(k < 2 ? 0 : crop[k - 2] + 1, k < 2 ? crop[k + 2] - 1 : whole[k - 2], (at) =>
              change({ crop: crop.with(k, at) as Cut["crop"] }),
            )}
          />
        ))}
        {cut.crop && <Button run={() => change({ crop: undefined })}>Whole</Button>}
      </Labelled>
      <Labelled label="Keep 1 in">
        <TextInput
          className="short"
          label="Step"
          value={step}
          commit={wholeInput(1, Math.max(...whole), (each) => change({ step: each }))}
        />
        <span className="help">cells each way</span>
      </Labelled>
    </>
  );
}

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

interface SizeProps {
  plane: Plane;
  /** The array's indices that run along x and y. */
  indices: number[];
  step: number;
  /** The sizes that the file gives, by index. */
  spacing?: number[];
  lengths: Lengths;
  set(lengths: Lengths): void;
}

export function SizeControls({ plane, indices, step, spacing, lengths, set }: SizeProps) {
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
        value={sides}
        commit={(pair, d) =>
          numberInput(
            "a positive number",
            (side) => side > 0,
            (side) => setSide(d, side),
          )(pair[d])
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
        value={origin}
        commit={(pair, d) => numberInput("a number", Number.isFinite, (at) => setCorner(d, at))(pair[d])}
      />
    </>
  );
}
