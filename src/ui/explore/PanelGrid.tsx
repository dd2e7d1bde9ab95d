import { Children, createContext, type ReactNode, useEffect } from "react";
import { create } from "zustand";
import { unknownOf } from "../../store/declared";
import { useScene } from "../../store/editing/scene";
import { marginFor } from "../../store/pictures/vectors";
import { useSession } from "../../store/session";
import { useFrontPanel } from "../../store/view";
import { useSize } from "../../view/useSize";
import { Toggle } from "../controls/inputs";
import { useLayout, usePlayingLesson, useToolsBeside, useWindow } from "../layout";
import { arrange, type Room } from "./arrangement";

/** Colour bars lie below their pictures. */
export const BarsBelow = createContext(false);

/** `crowded` holds while panels take turns for want of room. Whoever then asks for several has `insisted`. */
export const useCrowding = create(() => ({ crowded: false, insisted: false }));

/** Smaller pictures take turns. Those that an author has put side by side stay so for as long as they can be read. */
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
  const desk = useSession(({ presentation }) => presentation === "desk");
  const use = usePlayingLesson() || !desk ? "presented" : "explored";
  const page = useWindow(({ height }) => PAGE_SHARE[use] * height * (use === "presented" && count > 2 ? 2 : 1));
  const layout = useLayout();
  const height = layout === "column" ? page : given;
  const aspect = useScene(({ scene }) => {
    const { size } = scene.domain;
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
          <fieldset className="segments tabs" aria-label="Panel to show">
            {[...names.keys()].map((k) => (
              <Toggle key={k} pressed={k === front} set={() => useFrontPanel.setState({ front: k })}>
                {names[k]}
              </Toggle>
            ))}
          </fieldset>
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
