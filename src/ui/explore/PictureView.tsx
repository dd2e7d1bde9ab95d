import { type ReactNode, useMemo, useRef } from "react";
import { useShallow } from "zustand/shallow";
import { sampleRaster } from "../../core/study/raster";
import type { Picture } from "../../store/pictures";
import { useScene } from "../../store/scene";
import { usePointer, useSession } from "../../store/session";
import { useView } from "../../store/view";
import { ColourBar } from "../../view/ColourBar";
import { FieldMesh } from "../../view/FieldMesh";
import { Flat } from "../../view/framing";
import { typeset } from "../../view/numbers";
import { useSize } from "../../view/useSize";
import { Viewport } from "../../view/Viewport";
import { CutMark, ShapeMarks } from "./Marks";
import { usePictureInput } from "./usePictureInput";

function Readout({ picture }: { picture: Picture }) {
  const { at } = usePointer();
  const kappa = at ? sampleRaster(picture.medium, ...at) : 0;
  if (!at || kappa === 0) return null;
  return (
    <span className="readout">
      <b>{Number.isNaN(kappa) ? "hole" : typeset(sampleRaster(picture.raster, ...at), 4)}</b> at (
      {at.map((x) => typeset(x)).join(", ")})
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
  const sceneSize = useScene(useShallow(({ scene }) => scene.domain.size));
  const camera = useView((view) => view.camera);
  const [contours, grid] = [useView((view) => view.contours), useView((view) => view.grid)];
  const tool = useSession((session) => session.tool);
  const [sizeX, sizeY] = picture?.grid.size ?? sceneSize;

  const widest = Math.max(1, roomWidth - BAR_EMS * em);
  const aspect = surface
    ? Math.min(1.5, Math.max(1, widest / roomHeight || 1))
    : Math.min(FLATTEST, Math.max(1 / FLATTEST, sizeX / sizeY));
  const height = Math.max(1, Math.floor(Math.min(roomHeight, widest / aspect)));
  const width = Math.max(1, Math.floor(height * aspect));
  const flat = useMemo(() => new Flat([sizeX, sizeY], [width, height], camera), [sizeX, sizeY, width, height, camera]);
  const input = usePictureInput(flat, picture, surface);
  const unit = em / 13;
  const mesh = useMemo(() => {
    const orbit = surface ? { camera, pixels: flat.pixels } : undefined;
    return (
      picture && (
        <FieldMesh
          picture={picture}
          frame={flat.box}
          orbit={orbit}
          contours={contours}
          grid={grid}
          lineWidth={unit ** 1.5}
        />
      )
    );
  }, [picture, flat, surface, camera, contours, grid, unit]);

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
