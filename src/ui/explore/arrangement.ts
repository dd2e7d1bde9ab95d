// The grid in which some panels have the largest pictures. All lengths are in pixels, except where ems are named.
import type { Point } from "../../core/scene/figures";
import { BAR_ROOM } from "../../view/ColourBar";

/** In ems, between pictures that have no bar between them. */
export const GUTTER = 0.8;
/** In ems: a line of a caption, and the space under a panel. */
const [CAPTION, FOOT] = [1.95, 0.3];
/** In ems. In a narrower panel the buttons need a line of their own, and a wider one has room for any title. */
const [NARROW, ROOMY] = [15, 26];
/** The pictures of strips keep some height to draw in. */
export const FLATTEST = 5;

export interface Arrangement {
  columns: number;
  /** Colour bars lie below their pictures. */
  below: boolean;
  /** Captions have two lines. */
  narrow: boolean;
  panel: Point;
  /** The longer side of a picture. */
  size: number;
}

export interface Room {
  pixels: Point;
  em: number;
  /** A picture's width over its height. */
  aspect: number;
  /** The captions have buttons. */
  buttons: boolean;
}

function gridOf(count: number, columns: number, below: boolean, { pixels, em, aspect, buttons }: Room): Arrangement {
  const shape = Math.min(FLATTEST, Math.max(1 / FLATTEST, aspect));
  const most = [pixels[0] / columns, pixels[1] / Math.ceil(count / columns)];
  const narrow = buttons && most[0] < NARROW * em;
  const beside = (below ? GUTTER : BAR_ROOM.beside) * em;
  const around = ((narrow ? 2 : 1) * CAPTION + FOOT + (below ? BAR_ROOM.below : 0)) * em;
  const height = Math.max(1, Math.min((most[0] - beside) / shape, most[1] - around));
  const width = Math.min(most[0], Math.max(height * shape + beside, ROOMY * em));
  return { columns, below, narrow, panel: [width, height + around], size: height * Math.max(1, shape) };
}

export function arrange(count: number, room: Room): Arrangement {
  const grids = [1, 2, 3, 4]
    .filter((columns) => columns <= count && (columns !== 3 || count === 3))
    .flatMap((columns) => [false, true].map((below) => gridOf(count, columns, below, room)));
  const merit = ({ size, below, columns }: Arrangement) => {
    // A short bar has no room for its numbers side by side.
    if (below && size * Math.min(1, room.aspect) < 9 * room.em) return 0;
    // Bars are easier to read upright, and two pictures easier to compare side by side, so others must gain enough.
    return (size / (below ? 1.05 : 1)) * (count === 2 && columns === 2 ? 1.15 : 1);
  };
  return grids.reduce((best, grid) => (merit(grid) > merit(best) ? grid : best));
}
