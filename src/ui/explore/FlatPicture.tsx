// A field on a flat domain or a cut plane, seen from above or as a surface.

import { type ReactNode, useMemo, useRef } from "react";
import { useShallow } from "zustand/shallow";
import { gridOf, pointAt, sharesAt } from "../../core/mesh/grid";
import type { Point } from "../../core/scene/figures";
import { unknownOf } from "../../store/declared";
import { beginDrag, selectPlace } from "../../store/editing/drawing";
import { useScene } from "../../store/editing/scene";
import { gridOn, type Sheet, WHOLE_SHEET } from "../../store/editing/sheet";
import { clamp } from "../../store/helpers";
import { continuumOf } from "../../store/pictures/parts";
import type { Picture } from "../../store/pictures/pictures";
import { useSession } from "../../store/session";
import { moveCamera, useView } from "../../store/view";
import { FieldMesh } from "../../view/FieldMesh";
import { Arrows, BoundaryMarks, Particles, RestingBody, Streamlines } from "../../view/FlowMarks";
import { Flat, LOWEST_OVER_SURFACE, pickSurface } from "../../view/framing";
import { CoarseEdges, HaloText } from "../../view/Overlay";
import { placeDrawnAt, warpOf } from "../../view/warp";
import { CutMark, LayerMarks, SelectionMark, ShapeMarks, SuspectMarks } from "./Marks";
import { FLATTEST } from "./PanelGrid";
import type { PictureProps } from "./PictureFrame";
import { PictureFrame, usePictureRoom } from "./PictureFrame";
import { BlockMarks, FaultMark, FractureMarks, OpeningMarks, SourceMark } from "./ProblemMarks";
import type { Handling } from "./usePictureInput";
import { orbiting, usePictureInput } from "./usePictureInput";

/** An arrow key moves the view, which is a drag the other way. */
const PAN_STRIDE = -40;

function onPlane(flat: Flat, picture: Picture | undefined, framing: () => Flat): Handling {
  return {
    pixels: flat.pixels,
    pointAt(pixel) {
      const point = flat.toDomain(pixel);
      if (!picture?.apart) return flat.sheet.lift(point);
      return pointAt(picture.grid, placeDrawnAt(picture.medium, sharesAt(picture.grid, point)));
    },
    press(pixel, reach) {
      const { move, end } = beginDrag(flat.toDomain(pixel), reach / flat.scale, continuumOf(picture?.part), flat.sheet);
      return { end, move: move && ((to) => move(framing().toDomain(to))) };
    },
    turn: (from, to) => moveCamera(flat.moved(from, to)),
    zoom: (from, to, factor) => moveCamera(flat.moved(from, to, factor)),
    stride: PAN_STRIDE,
  };
}

function onSurface({ pixels, sheet }: Flat, picture: Picture | undefined): Handling {
  const under = (pixel: Point) => {
    const point = picture && pickSurface(picture, pixels, useView.getState().camera, pixel);
    return point && sheet.lift(point);
  };
  const press = (pixel: Point) => ({
    end(moved: boolean) {
      const clicked = !moved && under(pixel);
      if (clicked) selectPlace(clicked);
    },
  });
  return { ...orbiting(LOWEST_OVER_SURFACE), pixels, pointAt: under, press };
}

interface Props extends PictureProps {
  sheet?: Sheet;
  /** On a cut plane: the solid picture, and where the plane lies. */
  whole?: Picture;
  place?: string;
  children?: ReactNode;
}

export function FlatPicture({
  picture,
  look: { surface },
  bare,
  marks,
  sheet = WHOLE_SHEET,
  whole = picture,
  place,
  children,
  ...props
}: Props) {
  const [left, bottom, sizeX, sizeY] = useScene(
    useShallow(({ scene }) => {
      const { origin, size } = picture?.grid ?? gridOn(sheet, gridOf(scene));
      return [...origin, ...size];
    }),
  );
  const camera = useView((view) => view.camera);
  const [contours, lined, fineMesh] = useView(useShallow((view) => [view.contours, view.grid, view.fineMesh]));
  const grid = lined && !picture?.medium.blocks;
  const flowing = useScene(({ scene }) => (unknownOf(scene) === "flow" ? scene : undefined));
  const tool = useSession((session) => session.tool);

  const warp = useMemo(
    () => picture?.deformation && warpOf(picture.deformation, picture.medium, picture.grid.size),
    [picture],
  );
  const margins = 2 * (warp?.margin ?? 0);
  const room = usePictureRoom((widest, tallest) =>
    surface ? clamp(widest / tallest, 1, 1.5) : clamp((sizeX + margins) / (sizeY + margins), 1 / FLATTEST, FLATTEST),
  );
  const {
    em,
    pixels: [width, height],
  } = room;
  const flat = useMemo(
    () => new Flat({ origin: [left, bottom], size: [sizeX, sizeY] }, [width, height], camera, warp, sheet),
    [left, bottom, sizeX, sizeY, width, height, camera, warp, sheet],
  );
  // An edit can change the framing under a drag, as when it deforms the body.
  const framing = useRef(flat);
  framing.current = flat;
  const input = usePictureInput(surface ? onSurface(flat, picture) : onPlane(flat, picture, () => framing.current));
  const unit = em / 13;
  const on = { flat, unit };
  const mesh = useMemo(
    () =>
      picture && (
        <FieldMesh
          picture={picture}
          frame={flat.frame}
          pixels={flat.pixels}
          orbit={surface ? camera : undefined}
          contours={contours}
          grid={grid}
          fineMesh={fineMesh}
          lineWidth={unit ** 1.5}
          timed
        />
      ),
    [picture, flat, surface, camera, contours, grid, fineMesh, unit],
  );

  return (
    <PictureFrame
      {...props}
      picture={whole}
      room={room}
      input={input}
      tool={surface ? "orbit" : tool}
      filled={!surface}
      content={mesh}
    >
      {picture?.particles && height > 1 && <Particles picture={picture} {...on} />}
      {!surface && height > 1 && (
        <svg className="overlay" width={width} height={height} aria-hidden="true">
          {picture && (
            <>
              {grid && picture.medium.mesh && !warp && !picture.apart && <CoarseEdges picture={picture} {...on} />}
              {lined && <BlockMarks picture={picture} {...on} />}
              <OpeningMarks picture={picture} {...on} />
              {picture.streamlines && <Streamlines picture={picture} {...on} />}
              {flowing && !bare && <BoundaryMarks scene={flowing} medium={picture.medium} {...on} />}
              {picture.arrows && <Arrows picture={picture} {...on} />}
              {picture.deformation && <RestingBody picture={picture} {...on} />}
              <FractureMarks picture={picture} {...on} />
              {sheet === WHOLE_SHEET && marks?.flat(on)}
              {marks?.layers && <LayerMarks {...on} numbered={picture.logarithmic} />}
              {marks?.selection && <SelectionMark {...on} />}
              {marks?.suspects && <SuspectMarks {...on} />}
            </>
          )}
          <SourceMark {...on} />
          <CutMark {...on} />
          <ShapeMarks {...on} continuum={continuumOf(picture?.part)} />
          <FaultMark {...on} />
          {place && (
            <HaloText unit={unit} x={4 * unit} y={height - 5 * unit}>
              {place}
            </HaloText>
          )}
        </svg>
      )}
      {children}
    </PictureFrame>
  );
}
