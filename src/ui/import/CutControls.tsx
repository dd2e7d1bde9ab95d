import {
  AXES,
  type Block,
  type Cut,
  isBareList,
  likelyShapes,
  parseShape,
  reshaped,
  shapeText,
  usualAxis,
  wholeCrop,
} from "../../core/io/import/block";
import { usualOrigin } from "../../core/io/import/scenes";
import type { DataArray } from "../../core/io/read/data";
import { domainSide, sideNames } from "../../core/scene/boundary-names";
import { counted } from "../../core/scene/wording";
import { typeset } from "../../view/numbers";
import {
  Button,
  Labelled,
  NumberControl,
  PairControl,
  SegmentsControl,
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
  /** The block's cells before any crop. */
  whole: number[];
  change(change: Cut): void;
}

const FLIPS = ["Flip ↔", "Flip ↕", "Flip z"];

export function CutControls({ array, cut, whole, change }: Props) {
  const { volume, axis = usualAxis(array, volume), slice = 0, crop = wholeCrop(whole), step = 1, flip = "" } = cut;
  const { length: dimension } = whole;
  const last = array.shape.length === 3 && !array.shape.includes(1) ? array.shape[axis] - 1 : 0;
  const sides = [0, 1].flatMap((end) => whole.map((_, d) => sideNames(dimension)[domainSide(d, end)]));
  const turn = (label: string, pressed: boolean, turned: (on: boolean) => Cut) => (
    <Toggle key={label} pressed={pressed} set={(on) => change({ ...turned(on), crop: undefined })}>
      {label}
    </Toggle>
  );
  const indexControl = (label: string, word: string) => (
    <Select
      label={label}
      value={String(axis)}
      choices={Object.fromEntries([0, 1, 2].map((index) => [index, `${word} index ${index}`]))}
      commit={(index) => change({ axis: Number(index), slice: 0, crop: undefined })}
    />
  );
  return (
    <>
      {array.shape.length === 3 && (
        <SegmentsControl
          label="Take"
          value={volume ? "volume" : "slice"}
          choices={{ slice: "One slice", volume: "The whole volume" }}
          commit={(taken) => change({ volume: taken === "volume", crop: undefined })}
        />
      )}
      {volume && <Labelled label="z runs">{indexControl("Index that becomes z", "along")}</Labelled>}
      {!volume && last > 0 && (
        <NumberControl
          label="Slice"
          stops={wholeStops(0, last)}
          value={slice}
          commit={wholeInput(0, last, (k) => change({ slice: k }))}
        >
          {indexControl("Index that the slice holds fixed", "of")}
        </NumberControl>
      )}
      <Labelled label="Turn">
        {turn("Transpose", Boolean(cut.transpose), (transpose) => ({ transpose }))}
        {whole.map((_, d) =>
          turn(FLIPS[d], flip.includes(AXES[d]), (on) => ({ flip: on ? flip + AXES[d] : flip.replace(AXES[d], "") })),
        )}
      </Labelled>
      <Labelled
        label="Crop"
        help={`Drag on the picture, or give the ${sides.slice(0, -1).join(", ")} and ${sides.at(-1)} in cells.`}
      >
        {sides.map((side, k) => {
          const d = k % dimension;
          const [least, most] = k === d ? [0, crop[d + dimension] - 1] : [crop[d] + 1, whole[d]];
          return (
            <TextInput
              key={side}
              label={`Crop ${side}`}
              value={crop[k]}
              commit={wholeInput(least, most, (at) => change({ crop: crop.with(k, at) }))}
            />
          );
        })}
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

/** The typed lengths for a block along these indices. An index that has none keeps the file's. */
export function lengthsOf(
  { sides, corner }: Lengths,
  block: Block,
  indices: number[],
  step: number,
  spacing: number[] = [],
) {
  const cellSize =
    sides && indices.map((index) => step * (sides[index] ?? (spacing[index] || Object.values(sides)[0])));
  const usual = usualOrigin(block, cellSize ?? block.spacing) ?? indices.map(() => 0);
  return { cellSize, origin: corner && indices.map((index, d) => corner[index] ?? usual[d]) };
}

interface SizeProps {
  block: Block;
  /** The array's indices that run along the axes. */
  indices: number[];
  step: number;
  /** The sizes that the file gives, by index. */
  spacing?: number[];
  lengths: Lengths;
  set(lengths: Lengths): void;
}

export function SizeControls({ block, indices, step, spacing, lengths, set }: SizeProps) {
  const typed = lengthsOf(lengths, block, indices, step, spacing);
  const cellSize = typed.cellSize ?? block.spacing ?? block.shape.map(() => 1 / Math.max(...block.shape));
  const origin = typed.origin ?? usualOrigin(block, cellSize) ?? indices.map(() => 0);
  const sides = cellSize.map((side) => (typed.cellSize ? side : Number(side.toPrecision(6))));
  const setSide = (d: number, side: number) => {
    // Squares and cubes are the usual case, so the first size that is typed sets all.
    const others =
      lengths.sides ?? (block.spacing ? {} : Object.fromEntries(indices.map((index) => [index, side / step])));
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
        The domain is {block.shape.map((count, d) => typeset(count * cellSize[d], 4)).join(" × ")}.
      </p>
      <PairControl
        label="Origin"
        help={
          block.origin && !usualOrigin(block, cellSize) ? "The file's is too far out for so small a grid." : undefined
        }
        value={origin}
        commit={(pair, d) => numberInput("a number", Number.isFinite, (at) => setCorner(d, at))(pair[d])}
      />
    </>
  );
}
