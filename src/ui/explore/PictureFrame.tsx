// What all pictures share: their room on the page, their colour bar, and the value under the pointer.

import { type ReactNode, useContext } from "react";
import { sampleRaster } from "../../core/display/raster";
import type { VectorLook } from "../../core/io/view";
import { sharesAt } from "../../core/mesh/grid";
import { samplePart } from "../../store/pictures/parts";
import type { Picture } from "../../store/pictures/pictures";
import { useWaveClock } from "../../store/pictures/playback";
import { usePointer } from "../../store/session";
import { useView } from "../../store/view";
import { BAR_ROOM, ColourBar } from "../../view/ColourBar";
import { placeLabel, typeset } from "../../view/numbers";
import type { MarkProps } from "../../view/Overlay";
import { useSize } from "../../view/useSize";
import { Viewport } from "../../view/Viewport";
import { BarsBelow, GUTTER } from "./PanelGrid";
import type { usePictureInput } from "./usePictureInput";

function Readout({ picture }: { picture: Picture }) {
  const { at } = usePointer();
  const phase = useView((view) => view.phase);
  // No one value holds while the wave plays, so its amplitude is read.
  const swinging = useWaveClock(({ running }) => running !== undefined) && picture.part === "real";
  const place = at?.length === picture.grid.size.length ? sharesAt(picture.grid, at) : undefined;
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

/** The marks that a panel's field calls for, besides those of every picture. */
export interface FieldMarks {
  layers: boolean;
  selection: boolean;
  suspects: boolean;
  /** Further marks, which only a flat scene has. */
  flat(on: MarkProps): ReactNode;
}

export interface PictureProps {
  title: string;
  picture?: Picture;
  /** Shown in place of a picture. */
  absence?: string;
  look: VectorLook & { surface: boolean };
  change(look: VectorLook): void;
  stale: boolean;
  /** The boundary conditions do not hold for this field, so they are not marked. */
  bare?: boolean;
  marks?: FieldMarks;
}

/** The pixels of the largest picture that fits beside its colour bar. `aspectIn` gives its width over its height. */
export function usePictureRoom(aspectIn: (widest: number, tallest: number) => number) {
  const [ref, [roomWidth, roomHeight], em] = useSize();
  const below = useContext(BarsBelow);
  const widest = Math.max(1, roomWidth - (below ? GUTTER : BAR_ROOM.beside) * em);
  const tallest = Math.max(1, roomHeight - (below ? BAR_ROOM.below : 0) * em);
  const aspect = aspectIn(widest, tallest);
  const height = Math.max(1, Math.floor(Math.min(tallest, widest / aspect)));
  return { ref, em, below, pixels: [Math.max(1, Math.floor(height * aspect)), height] };
}

interface FrameProps extends Pick<PictureProps, "title" | "picture" | "absence" | "stale"> {
  room: ReturnType<typeof usePictureRoom>;
  input: ReturnType<typeof usePictureInput>;
  tool: string;
  /** Whether the picture fills its frame. */
  filled?: boolean;
  /** What three.js draws. The children lie over it. */
  content: ReactNode;
  children: ReactNode;
}

export function PictureFrame({
  title,
  picture,
  absence,
  stale,
  room,
  input,
  tool,
  filled = false,
  content,
  children,
}: FrameProps) {
  const {
    ref,
    em,
    below,
    pixels: [width, height],
  } = room;
  return (
    <div className="room" ref={ref}>
      <div
        className="picture"
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: an application takes keys, so it must take the focus.
        tabIndex={0}
        aria-label={`${title}: arrow keys move the selection, plus and minus zoom`}
        data-flat={picture !== undefined && filled}
        data-tool={tool}
        style={{ width, height }}
        {...input}
      >
        <Viewport label={title}>{content}</Viewport>
        {!picture && <p className="absence">{absence ?? "Computing…"}</p>}
        {children}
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
