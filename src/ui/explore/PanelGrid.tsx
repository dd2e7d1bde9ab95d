import { Children, createContext, type ReactNode, useEffect } from "react";
import { create } from "zustand";
import type { Point } from "../../core/scene/figures";
import { unknownOf } from "../../store/declared";
import { useScene } from "../../store/editing/scene";
import { clamp } from "../../store/helpers";
import { marginFor } from "../../store/pictures/parts";
import { useAtDesk, useSession } from "../../store/session";
import { useFrontPanel } from "../../store/view";
import { BAR_ROOM } from "../../view/ColourBar";
import { useSize } from "../../view/useSize";
import { Segments } from "../controls/inputs";
import { useLayout, usePlayingLesson, useToolsBeside, useWindow } from "../layout";

// The grid in which some panels have the largest pictures. All lengths are in pixels, except where ems are named.

/** In ems, between pictures that have no bar between them. */
export const GUTTER = 0.8;
/** In ems: a line of a caption, and the space under a panel. */
const [CAPTION, FOOT] = [1.95, 0.3];
/** In ems. In a narrower panel the buttons need a line of their own, and a wider one has room for any title. */
const [NARROW, ROOMY] = [15, 26];
/** The largest aspect ratio, which leaves a strip some height to draw in. */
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
  const shape = clamp(aspect, 1 / FLATTEST, FLATTEST);
  const most = [pixels[0] / columns, pixels[1] / Math.ceil(count / columns)];
  const narrow = buttons && most[0] < NARROW * em;
  const beside = (below ? GUTTER : BAR_ROOM.beside) * em;
  const around = ((narrow ? 2 : 1) * CAPTION + FOOT + (below ? BAR_ROOM.below : 0)) * em;
  const height = Math.max(1, Math.min((most[0] - beside) / shape, most[1] - around));
  const width = Math.min(most[0], Math.max(height * shape + beside, ROOMY * em));
  return { columns, below, narrow, panel: [width, height + around], size: height * Math.max(1, shape) };
}

function arrange(count: number, room: Room): Arrangement {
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

/** Colour bars lie below their pictures. */
export const BarsBelow = createContext(false);

/** `crowded` says that only one panel is shown, for want of room. `insisted` says that the person then asked for more. */
export const useCrowding = create(() => ({ crowded: false, insisted: false }));

/** The smallest picture, in pixels, before panels are shown one at a time. An author's arrangement is kept for longer. */
const SMALLEST = { explored: 220, presented: 100 };
/** The share of a scrolling page's height that the panels may take. Under a lesson's text, each row gets this much. */
const PAGE_SHARE = { explored: 0.72, presented: 0.34 };
/** In ems: the rows of the tabs and of a tool's options. */
const [TABS, TOOL_OPTIONS] = [2.9, 2.4];

interface Props {
  count: number;
  /** The panels' names. With them, the panels can take turns. */
  names?: string[];
  children: ReactNode;
}

export function PanelGrid({ count, names, children }: Props) {
  const [ref, [width, given], em] = useSize();
  const desk = useAtDesk();
  const use = usePlayingLesson() || !desk ? "presented" : "explored";
  const page = useWindow(({ height }) => PAGE_SHARE[use] * height * (use === "presented" && count > 2 ? 2 : 1));
  const layout = useLayout();
  const height = layout === "column" ? page : given;
  const aspect = useScene(({ scene }) => {
    const { size } = scene.domain;
    // A solid is turned about, so its picture is square.
    if (size.length === 3) return 1;
    const margins = unknownOf(scene) === "vector" ? 2 * marginFor(size) : 0;
    return (size[0] + margins) / (size[1] + margins);
  });
  const room: Room = { pixels: [width, height], em, aspect, buttons: names !== undefined && use === "explored" };
  // Picking up a tool takes a line from the pictures, which must not make them take turns.
  const [drawing, beside] = [useSession(({ tool }) => tool !== "select"), useToolsBeside()];
  const lent = drawing && !beside && layout !== "column" ? TOOL_OPTIONS * em : 0;
  const { size } = arrange(count, { ...room, pixels: [width, height + lent] });
  const insisted = useCrowding((crowding) => crowding.insisted);
  const crowded = names !== undefined && count > 1 && width > 0 && !insisted && size < SMALLEST[use];
  useEffect(() => useCrowding.setState({ crowded }), [crowded]);
  const front = useFrontPanel((state) => (state.front < count ? state.front : 0));
  const { columns, below, narrow, panel } = crowded
    ? arrange(1, { ...room, pixels: [width, height - TABS * em] })
    : arrange(count, room);
  return (
    <div className="panels" ref={ref} data-strip={aspect >= 2} data-bars={below ? "below" : "beside"}>
      <div>
        {crowded && (
          <Segments
            className="tabs"
            label="Panel to show"
            value={String(front)}
            choices={Object.fromEntries(names.entries())}
            commit={(k) => useFrontPanel.setState({ front: Number(k) })}
          />
        )}
        <div
          className="grid"
          data-narrow={narrow}
          data-use={use}
          style={{ gridTemplateColumns: `repeat(${columns}, ${panel[0]}px)`, gridAutoRows: panel[1] }}
        >
          <BarsBelow value={below}>
            {width > 0 && Children.toArray(children).filter((_, k) => !crowded || k === front)}
          </BarsBelow>
        </div>
      </div>
    </div>
  );
}
