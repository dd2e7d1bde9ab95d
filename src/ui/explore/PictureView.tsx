import { type ReactNode, useContext, useMemo, useRef } from "react";
import { useShallow } from "zustand/shallow";
import { sampleRaster } from "../../core/display/raster";
import { gridOf, sharesAt } from "../../core/mesh/grid";
import { valueAt } from "../../core/scene/paths";
import { unknownOf } from "../../store/declared";
import { useScene } from "../../store/editing/scene";
import { clamp } from "../../store/helpers";
import { continuumOf, samplePart } from "../../store/pictures/parts";
import type { Picture } from "../../store/pictures/pictures";
import { useWaveClock } from "../../store/pictures/playback";
import { usePointer, useSession } from "../../store/session";
import { useView } from "../../store/view";
import { BAR_ROOM, ColourBar } from "../../view/ColourBar";
import { FieldMesh } from "../../view/FieldMesh";
import { BoundaryMarks, Particles, Streamlines } from "../../view/FlowMarks";
import { Flat } from "../../view/framing";
import { placeLabel, typeset } from "../../view/numbers";
import { CoarseEdges, type MarkProps } from "../../view/Overlay";
import { useSize } from "../../view/useSize";
import { Arrows, RestingBody } from "../../view/VectorMarks";
import { Viewport } from "../../view/Viewport";
import { warpOf } from "../../view/warp";
import { CutMark, ShapeMarks } from "./Marks";
import { BarsBelow, FLATTEST, GUTTER } from "./PanelGrid";
import { BlockMarks, FaultMark, FractureMarks, OpeningMarks, SourceMark } from "./ProblemMarks";
import { usePictureInput } from "./usePictureInput";

function Readout({ picture }: { picture: Picture }) {
  const { at } = usePointer();
  const phase = useView((view) => view.phase);
  // No one value holds while the wave plays, so its amplitude is read.
  const swinging = useWaveClock(({ running }) => running !== undefined) && picture.part === "real";
  const place = at && sharesAt(picture.grid, at);
  if (!place?.every((share) => share >= 0 && share <= 1)) return null;
  const hole = Number.isNaN(sampleRaster(picture.medium, picture.medium, place));
  const part = swinging ? "modulus" : picture.part;
  const value = samplePart(picture.vector ?? picture.raster, part, picture.medium, place, phase);
  return (
    <span className="readout">
      <b>{hole ? "hole" : `${swinging ? "±" : ""}${typeset(value, 4)}`}</b> at {placeLabel(picture, place)}
    </span>
  );
}

interface Props {
  title: string;
  picture?: Picture;
  /** Shown in place of a picture. */
  absence?: string;
  surface: boolean;
  stale: boolean;
  /** The boundary conditions do not hold for this field, so they are not marked. */
  bare?: boolean;
  marks?(on: MarkProps): ReactNode;
}

function looksAlike(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  // Rasters are too large to compare, and are never changed in place.
  if (!(a && b && typeof a === "object" && typeof b === "object") || Object.hasOwn(a, "values")) return false;
  return Object.keys({ ...a, ...b }).every((key) => looksAlike(valueAt(a, [key]), valueAt(b, [key])));
}

/** The earlier picture, for as long as the new one would look the same. Other results then cost it no redraw. */
function useUnchanged(picture?: Picture): Picture | undefined {
  const last = useRef(picture);
  if (!looksAlike(picture, last.current)) last.current = picture;
  return last.current;
}

/** A picture with its colour bar, as large as the room allows. */
export function PictureView({ title, picture: given, absence, surface, stale, bare, marks }: Props) {
  const picture = useUnchanged(given);
  const [room, [roomWidth, roomHeight], em] = useSize();
  const [left, bottom, sizeX, sizeY] = useScene(
    useShallow(({ scene }) => {
      const { origin, size } = picture?.grid ?? gridOf(scene);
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
  const below = useContext(BarsBelow);
  const widest = Math.max(1, roomWidth - (below ? GUTTER : BAR_ROOM.beside) * em);
  const tallest = Math.max(1, roomHeight - (below ? BAR_ROOM.below : 0) * em);
  const aspect = surface
    ? clamp(widest / tallest, 1, 1.5)
    : clamp((sizeX + margins) / (sizeY + margins), 1 / FLATTEST, FLATTEST);
  const height = Math.max(1, Math.floor(Math.min(tallest, widest / aspect)));
  const width = Math.max(1, Math.floor(height * aspect));
  const flat = useMemo(
    () => new Flat({ origin: [left, bottom], size: [sizeX, sizeY] }, [width, height], camera, warp),
    [left, bottom, sizeX, sizeY, width, height, camera, warp],
  );
  const input = usePictureInput(flat, picture, surface);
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
    <div className="room" ref={room}>
      <div
        className="picture"
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: an application takes keys, so it must take the focus.
        tabIndex={0}
        aria-label={`${title}: arrow keys move the selection, plus and minus zoom`}
        data-flat={picture !== undefined && !surface}
        data-tool={surface ? "orbit" : tool}
        style={{ width, height }}
        {...input}
      >
        <Viewport label={title}>{mesh}</Viewport>
        {!picture && <p className="absence">{absence ?? "Computing…"}</p>}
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
                <Arrows picture={picture} {...on} />
                {picture.deformation && <RestingBody picture={picture} {...on} />}
                <FractureMarks picture={picture} {...on} />
                {marks?.(on)}
              </>
            )}
            <SourceMark {...on} />
            <CutMark {...on} />
            <ShapeMarks {...on} continuum={continuumOf(picture?.part)} />
            <FaultMark {...on} />
          </svg>
        )}
        {picture && <Readout picture={picture} />}
        {picture && stale && <span className="stale">Out of date</span>}
      </div>
      {picture && (
        <ColourBar
          colouring={picture}
          length={below ? width : height}
          em={em}
          below={below}
          blank={picture.obstacles}
        />
      )}
    </div>
  );
}
