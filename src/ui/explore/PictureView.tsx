import { type ReactNode, useMemo, useRef } from "react";
import { useShallow } from "zustand/shallow";
import { gridOf, sharesAt } from "../../core/mesh/grid";
import { sampleRaster } from "../../core/study/raster";
import type { Picture } from "../../store/pictures";
import { useScene } from "../../store/scene";
import { usePointer, useSession } from "../../store/session";
import { useView } from "../../store/view";
import { ColourBar } from "../../view/ColourBar";
import { FieldMesh } from "../../view/FieldMesh";
import { Flat } from "../../view/framing";
import { placeLabel, typeset } from "../../view/numbers";
import { CoarseEdges } from "../../view/Overlay";
import { inkOf } from "../../view/palettes";
import { useSize } from "../../view/useSize";
import { Viewport } from "../../view/Viewport";
import { CutMark, ShapeMarks } from "./Marks";
import { usePictureInput } from "./usePictureInput";

function Readout({ picture }: { picture: Picture }) {
  const { at } = usePointer();
  const place = at && sharesAt(picture.grid, at);
  if (!place?.every((share) => share >= 0 && share <= 1)) return null;
  const hole = Number.isNaN(sampleRaster(picture.medium, picture.medium, place));
  return (
    <span className="readout">
      <b>{hole ? "hole" : typeset(sampleRaster(picture.raster, picture.medium, place), 4)}</b> at{" "}
      {placeLabel(picture, place)}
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
  marks?(flat: Flat, unit: number): ReactNode;
}

/** The earlier picture, for as long as the new one would look the same. Other results then cost it no redraw. */
function useUnchanged(picture?: Picture): Picture | undefined {
  const last = useRef(picture);
  const looks = (of?: Picture) => JSON.stringify({ ...of, raster: undefined, medium: undefined });
  if (
    picture?.raster !== last.current?.raster ||
    picture?.medium !== last.current?.medium ||
    looks(picture) !== looks(last.current)
  )
    last.current = picture;
  return last.current;
}

const BAR_EMS = 5.4;
/** The pictures of strips keep some height to draw in. */
const FLATTEST = 5;

/** A picture with its colour bar, as large as the room allows. */
export function PictureView({ title, picture: given, absence, surface, stale, marks }: Props) {
  const picture = useUnchanged(given);
  const [room, [roomWidth, roomHeight], em] = useSize();
  const [left, bottom, sizeX, sizeY] = useScene(
    useShallow(({ scene }) => {
      const { origin, size } = picture?.grid ?? gridOf(scene);
      return [...origin, ...size];
    }),
  );
  const camera = useView((view) => view.camera);
  const [contours, grid, fineMesh] = useView(useShallow((view) => [view.contours, view.grid, view.fineMesh]));
  const tool = useSession((session) => session.tool);

  const widest = Math.max(1, roomWidth - BAR_EMS * em);
  const aspect = surface
    ? Math.min(1.5, Math.max(1, widest / roomHeight || 1))
    : Math.min(FLATTEST, Math.max(1 / FLATTEST, sizeX / sizeY));
  const height = Math.max(1, Math.floor(Math.min(roomHeight, widest / aspect)));
  const width = Math.max(1, Math.floor(height * aspect));
  const flat = useMemo(
    () => new Flat({ origin: [left, bottom], size: [sizeX, sizeY] }, [width, height], camera),
    [left, bottom, sizeX, sizeY, width, height, camera],
  );
  const input = usePictureInput(flat, picture, surface);
  const unit = em / 13;
  const mesh = useMemo(() => {
    const orbit = surface ? { camera, pixels: flat.pixels } : undefined;
    return (
      picture && (
        <FieldMesh
          picture={picture}
          frame={flat.frame}
          orbit={orbit}
          contours={contours}
          grid={grid}
          fineMesh={fineMesh}
          lineWidth={unit ** 1.5}
        />
      )
    );
  }, [picture, flat, surface, camera, contours, grid, fineMesh, unit]);

  return (
    <div className="room" ref={room}>
      <div
        className="picture"
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: an application takes keys, so it must take the focus.
        tabIndex={0}
        aria-label={`${title}: arrow keys move the selection, plus and minus zoom`}
        data-tool={surface ? "orbit" : tool}
        style={{ width, height }}
        {...input}
      >
        <Viewport label={title}>{mesh}</Viewport>
        {!picture && <p className="absence">{absence ?? "Computing…"}</p>}
        {!surface && height > 1 && (
          <svg className="overlay" width={width} height={height} aria-hidden="true">
            {grid && picture?.medium.mesh && (
              <CoarseEdges sites={picture.medium.sites} flat={flat} ink={inkOf(picture.palette)} width={unit} />
            )}
            {picture && marks?.(flat, unit)}
            <CutMark flat={flat} unit={unit} />
            <ShapeMarks flat={flat} unit={unit} />
          </svg>
        )}
        {picture && <Readout picture={picture} />}
        {picture && stale && <span className="stale">Out of date</span>}
      </div>
      {picture && <ColourBar colouring={picture} height={height} em={em} />}
    </div>
  );
}
