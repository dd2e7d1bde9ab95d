import {
  type Cut,
  isBareList,
  likelyShapes,
  parseShape,
  reshaped,
  shapeText,
  usualAxis,
} from "../../core/io/import/plane";
import type { DataArray } from "../../core/io/read/data";
import type { Point } from "../../core/scene/figures";
import { counted } from "../../core/scene/wording";
import { Button, Labelled, NumberControl, Select, TextInput, Toggle, wholeStops } from "../controls/inputs";
import { tried, wholeInput } from "./parts";

export function ShapeControl({
  stored,
  shape,
  set,
}: {
  stored: DataArray;
  shape?: number[];
  set(shape?: number[]): void;
}) {
  const bare = isBareList(stored);
  const commit = (text: number | string) => {
    const { value, refusal } = tried(() => reshaped(stored, text === "" ? undefined : parseShape(String(text))));
    if (value) set(value === stored ? undefined : value.shape);
    return refusal;
  };
  return (
    <>
      {bare && (
        <p className="help">
          The file lists {counted(stored.values.length, "value")}
          {stored.wrapped && `, ${stored.shape[1]} to a line,`} without a shape. Give one, with x running fastest.
        </p>
      )}
      <Labelled label="Shape">
        <TextInput
          label="Shape"
          value={shape ? shapeText(shape) : bare ? "" : shapeText(stored.shape)}
          commit={commit}
        />
      </Labelled>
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
