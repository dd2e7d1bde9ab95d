// A picture of a solid scene: in space, or on one cut plane as an ordinary flat picture. It is loaded on demand.
import { useMemo } from "react";
import { useShallow } from "zustand/shallow";
import { type Grid, gridOf, pointAt } from "../../core/mesh/grid";
import { AXIS_NAMES } from "../../core/scene/solids";
import { planeSheet } from "../../store/editing/plane-sheet";
import { useScene } from "../../store/editing/scene";
import { clamp } from "../../store/helpers";
import { movePlane, slicePicture, usePlanes } from "../../store/pictures/slices";
import { useSession } from "../../store/session";
import { useView } from "../../store/view";
import { typeset } from "../../view/numbers";
import { Cloud, CutPlane, MediumBodies, Shells, shellsOf, valueAtLevel, Walls } from "../../view/space/Solids";
import { Space } from "../../view/space/space";
import { FlatPicture } from "../explore/FlatPicture";
import { PictureFrame, type PictureProps, usePictureRoom } from "../explore/PictureFrame";
import { orbiting, usePictureInput } from "../explore/usePictureInput";
import { planeHit, pressInSpace } from "./pressing";
import { DomainMarks, EditingMarks, LayerBoxes, SelectionBox, SuspectBoxes } from "./SpaceMarks";
import "./space.css";

interface SliderProps {
  label: string;
  text: string;
  value: number;
  steps: number;
  set(value: number): void;
}

/** A slider from 0 to 1 at the foot of a picture. It rests in the middle of one of its steps. */
function FootSlider({ label, text, value, steps, set }: SliderProps) {
  return (
    <label className="foot-slider" onPointerDown={(event) => event.stopPropagation()}>
      <span>{text}</span>
      <input
        type="range"
        aria-label={label}
        max={steps - 1}
        value={clamp(Math.floor(value * steps), 0, steps - 1)}
        onChange={(event) => set((event.target.valueAsNumber + 0.5) / steps)}
      />
    </label>
  );
}

type Props = PictureProps & { grid: Grid };

function OnPlane({ picture, grid, axis, ...props }: Props & { axis: number }) {
  const planes = usePlanes();
  const share = planes[axis];
  const sheet = useMemo(() => planeSheet(grid, { axis, share }), [grid, axis, share]);
  const slice = useMemo(() => picture && slicePicture(picture, { axis, share }), [picture, axis, share]);
  const where = `${AXIS_NAMES[axis]} = ${typeset(pointAt(grid, planes)[axis], 3)}`;
  return (
    <FlatPicture
      {...props}
      look={{ ...props.look, surface: false }}
      picture={slice}
      whole={picture}
      sheet={sheet}
      place={where}
    >
      <FootSlider
        label={`Plane across ${AXIS_NAMES[axis]}`}
        text=""
        value={share}
        steps={grid.fine[axis]}
        set={(to) => movePlane(planes, { axis, share: to })}
      />
    </FlatPicture>
  );
}

/** How weak the faintest shell, or the faintest glow, is at first. On a logarithmic scale 0.6 is 1/250 of the peak. */
const usualStrength = (logarithmic: boolean) => (logarithmic ? 0.6 : 0.2);
const STRENGTH_STEPS = 30;
/** A solid may be seen from almost straight below. */
const LOWEST = -1.55;

function InSpace({ picture, grid, look, change, marks, ...props }: Props) {
  const room = usePictureRoom((widest, tallest) => clamp(widest / tallest, 1, 1.25));
  const [width, height] = room.pixels;
  const [camera, selection] = useView(useShallow((view) => [view.camera, view.selection] as const));
  const [contours, lined, fineMesh] = useView(useShallow((view) => [view.contours, view.grid, view.fineMesh]));
  const [planes, tool] = [usePlanes(), useSession((session) => session.tool)];
  const focus = camera.zoom > 1 ? selection : undefined;
  const space = useMemo(
    () => new Space(grid.size, [width, height], camera, focus && [0, 1, 2].map((d) => focus[d] ?? 0.5)),
    [grid, width, height, camera, focus],
  );
  const shaped = picture !== undefined && picture.raster === picture.medium;
  const style = look.solid ?? "planes";
  const cut = style === "planes";
  const strength = look.strength ?? usualStrength(picture?.logarithmic ?? false);
  const input = usePictureInput({
    ...orbiting(LOWEST),
    pixels: space.pixels,
    pointAt(pixel) {
      const hit = cut ? planeHit(space.rayAt(pixel), planes) : undefined;
      return hit && pointAt(grid, hit.place);
    },
    press: (pixel, reach) => pressInSpace({ space, planes, cut, shaped }, pixel, reach),
  });
  const on = { space, unit: room.em / 13 };
  const lineWidth = on.unit ** 1.5;
  const shownPlanes = cut ? planes : undefined;
  const solids = useMemo(
    () =>
      picture && (
        <>
          <Walls picture={picture} space={space} lined={lined} />
          {(cut || !shaped) && <MediumBodies picture={picture} space={space} ghosts={!shaped} />}
          {shownPlanes?.map((share, axis) => (
            <CutPlane
              key={AXIS_NAMES[axis]}
              {...{ picture, space, axis, share, contours, fineMesh, lineWidth }}
              grid={lined}
              opacity={shaped ? 0.4 : 1}
            />
          ))}
          {style === "shells" && <Shells picture={picture} space={space} strength={strength} />}
          {style === "cloud" && <Cloud picture={picture} space={space} strength={strength} />}
        </>
      ),
    [picture, space, lined, cut, shaped, shownPlanes, contours, fineMesh, lineWidth, style, strength],
  );
  const faintest = picture && valueAtLevel(picture, shellsOf(picture, strength).at(-1)?.level ?? 0);
  return (
    <PictureFrame
      {...props}
      picture={picture}
      room={room}
      input={input}
      tool={tool === "select" ? "orbit" : tool}
      content={solids}
    >
      {height > 1 && picture && (
        <svg className="overlay" width={width} height={height} aria-hidden="true">
          {marks?.layers && <LayerBoxes {...on} numbered={picture?.logarithmic ?? false} />}
          {marks?.suspects && <SuspectBoxes {...on} />}
          {marks?.selection && <SelectionBox {...on} />}
          <DomainMarks {...on} planes={shownPlanes} />
          <EditingMarks {...on} />
        </svg>
      )}
      {!cut && faintest !== undefined && (
        <FootSlider
          label="Faintest value that is shown"
          text={`from ${typeset(faintest, 2)}`}
          value={strength}
          steps={STRENGTH_STEPS}
          set={(to) => change({ strength: to })}
        />
      )}
    </PictureFrame>
  );
}

export default function SolidPicture(props: PictureProps) {
  const numbers = useScene(({ scene }) => JSON.stringify(props.picture?.grid ?? gridOf(scene)));
  // A new solution on the same grid must not move the camera's matrices, which would draw every panel again.
  const grid = useMemo((): Grid => JSON.parse(numbers), [numbers]);
  const axis = (AXIS_NAMES as readonly string[]).indexOf(props.look.solid ?? "");
  return axis < 0 ? <InSpace {...props} grid={grid} /> : <OnPlane {...props} grid={grid} axis={axis} />;
}
