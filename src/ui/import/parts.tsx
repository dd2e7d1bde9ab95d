import { type PointerEvent, useLayoutEffect, useRef, useState } from "react";
import { equationFor } from "../../core/equations/equation";
import { canDrive, DRIVES, type Drive, type Placement, posesStokes } from "../../core/io/import/drives";
import { usualPanels } from "../../core/io/view";
import type { Box, Point } from "../../core/scene/figures";
import { dimensionOf } from "../../core/scene/geometry";
import { isFineOnly } from "../../core/study/catalogue/choices";
import { methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { currentScene, edit } from "../../store/editing/scene";
import { clamp, tried } from "../../store/helpers";
import type { Palette } from "../../store/pictures/colouring";
import { openWork } from "../../store/saving/autosave";
import { sceneWork } from "../../store/saving/work";
import { notify } from "../../store/session";
import { selectSolidWhenDrawn, useDataFile } from "../../store/solving/data-files";
import { forgetVectors } from "../../store/solving/imported-vectors";
import { coloursOf } from "../../view/palettes";
import { type Commit, PairControl, SelectControl, TextControl } from "../controls/inputs";
import { closeDialog } from "../Modal";

/** A field's commit that parses the text, and refuses what the parser does. */
export const parsing =
  (use: (text: string) => unknown): Commit<unknown> =>
  (typed) =>
    tried(() => use(String(typed))).refusal;

/** A field's commit that takes only numbers which pass a test. */
export const numberInput =
  (wanted: string, passes: (value: number) => boolean, use: (value: number) => void): Commit<unknown> =>
  (value) =>
    typeof value === "number" && passes(value) ? void use(value) : { message: `This must be ${wanted}.`, path: [] };

export const wholeInput = (least: number, most: number, use: (value: number) => void) =>
  numberInput(
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
    use,
  );

/** Opens the imported scene as new work, so that what was on the screen stays among the recent work. */
export function openImported(scene: Scene): void {
  const { name } = useDataFile.getState();

  const work = sceneWork();
  const camera = { ...work.view.camera, center: [0.5, 0.5], zoom: 1 };
  // A volume on the fine grid alone has no basis and no error to show, and its pictures need the room.
  const usual = usualPanels(scene.problem.type);
  const panels = dimensionOf(scene) === 3 && isFineOnly(scene) ? usual.slice(0, 2) : usual;
  const mode = work.view.mode === "sweep" ? "explore" : work.view.mode;
  const view = { ...work.view, mode, camera, panels, cut: undefined };
  forgetVectors();
  closeDialog();
  openWork({ ...work, scene, view }, name.replace(/\.\w+$/, ""), true);
  selectSolidWhenDrawn();
}

export function mergeImported(scene: Scene): void {
  closeDialog();
  const refusal = edit(() => scene);
  if (refusal) notify(refusal.message);
  else selectSolidWhenDrawn();
}

/** An imported scene has no parameters to train on, and takes no method from a scene of another dimension. */
export function withCurrentMethod(placement: Placement, dimension = 2): Placement {
  if (dimension !== dimensionOf(currentScene())) return placement;
  const { method, problem } = currentScene();
  const { kind, unknown } = equationFor(problem);
  if (kind === "transport") return { drive: "flood", ...placement };
  // Data are posed as diffusion, which a method tuned for waves or for a flow does not suit.
  if (unknown === "complex" || unknown === "flow") return placement;
  return { ...placement, method: { ...method, ...methodEntry(method.type).untrained } };
}

interface PlacementProps {
  placement: Placement;
  usualCoarse: number[];
  /** The data decide the problem. */
  posed?: boolean;
  /** There are holes or an outline for a fluid to flow around. */
  obstacles?: boolean;
  change(change: Placement): void;
}

export function PlacementControls({ placement, usualCoarse, posed, obstacles, change }: PlacementProps) {
  const { drive = "source", coarse = usualCoarse, unit = "" } = withCurrentMethod(placement, usualCoarse.length);
  const drives = (Object.keys(DRIVES) as Drive[]).filter(
    (name) => canDrive(name, usualCoarse.length) && (obstacles || !posesStokes(name)),
  );
  return (
    <>
      {!posed && (
        <SelectControl
          label="Problem"
          name="Problem to pose"
          value={drive}
          choices={Object.fromEntries(drives.map((name) => [name, DRIVES[name].label]))}
          commit={(chosen) => change({ drive: chosen })}
        />
      )}
      <PairControl
        label="Coarse cells"
        value={coarse}
        commit={(pair, d) => wholeInput(1, 4096, () => change({ coarse: pair }))(pair[d])}
      />
      <TextControl
        label="Unit"
        name="Unit of length"
        value={unit}
        commit={(name) => void change({ unit: String(name) })}
      />
    </>
  );
}

/** Paints a canvas from a level between 0 and 1 at each place, in shares of its sides. NaN stays clear. */
export function paintLevels(
  context: CanvasRenderingContext2D,
  palette: Palette,
  levelAt: (place: Point) => number,
): void {
  const { width, height } = context.canvas;
  const colours = coloursOf(palette);
  const image = context.createImageData(width, height);
  for (let k = 0; k < width * height; k++) {
    const level = levelAt([((k % width) + 0.5) / width, 1 - (Math.floor(k / width) + 0.5) / height]);
    const colour = colours[Math.round(255 * clamp(level))];
    if (colour) image.data.set([colour.r, colour.g, colour.b, 255], 4 * k);
  }
  context.putImageData(image, 0, 0);
}

interface Props {
  label: string;
  /** The picture's sides in any unit, and the pixels along the longer. */
  size: Point;
  pixels: number;
  paint(context: CanvasRenderingContext2D): void;
  /** Called with a dragged rectangle, in shares of the sides. */
  onCrop?(box: Box): void;
}

/** A plain canvas, since the shared WebGL one lies under any dialog. */
export function Preview({ label, size, pixels, paint, onCrop }: Props) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [drag, setDrag] = useState<[Point, Point]>();
  const [width, height] = size.map((side) => Math.max(8, Math.round((pixels * side) / Math.max(...size))));
  useLayoutEffect(() => {
    const context = canvas.current?.getContext("2d");
    context?.clearRect(0, 0, width, height);
    if (context) paint(context);
  }, [paint, width, height]);
  const placeOf = ({ clientX, clientY, currentTarget }: PointerEvent): Point => {
    const box = currentTarget.getBoundingClientRect();
    return [clamp((clientX - box.left) / box.width), clamp((box.bottom - clientY) / box.height)];
  };
  const box = drag && ([Math.min, Math.max].flatMap((pick) => [0, 1].map((d) => pick(drag[0][d], drag[1][d]))) as Box);
  const cropping = onCrop && {
    onPointerDown(event: PointerEvent) {
      event.currentTarget.setPointerCapture(event.pointerId);
      setDrag([placeOf(event), placeOf(event)]);
    },
    onPointerMove: (event: PointerEvent) => drag && setDrag([drag[0], placeOf(event)]),
    onPointerUp: () => box && (box[2] - box[0]) * width > 6 && (box[3] - box[1]) * height > 6 && onCrop(box),
    onPointerCancel: () => setDrag(undefined),
    onLostPointerCapture: () => setDrag(undefined),
  };
  return (
    <span className={onCrop ? "preview crops" : "preview"} {...cropping}>
      <canvas ref={canvas} width={width} height={height} role="img" aria-label={label} />
      {box && (
        <span style={{ inset: `${100 - 100 * box[3]}% ${100 - 100 * box[2]}% ${100 * box[1]}% ${100 * box[0]}%` }} />
      )}
    </span>
  );
}
