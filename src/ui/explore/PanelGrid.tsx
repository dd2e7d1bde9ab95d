import { createContext, type ReactNode } from "react";
import { useScene } from "../../store/scene";
import { isElastic, marginFor } from "../../store/vectors";
import { BAR_ROOM } from "../../view/ColourBar";
import { useSize } from "../../view/useSize";

/** Colour bars lie below their pictures. */
export const BarsBelow = createContext(false);

/** In ems, between pictures that have no bar between them. */
export const GUTTER = 1.2;

/** Arranges panels in whichever grid makes their pictures largest. */
export function PanelGrid({ count, children }: { count: number; children: ReactNode }) {
  const [ref, [width, room], em] = useSize();
  // On a phone the panels stack, and the page scrolls.
  const height = innerWidth < 620 ? Infinity : room;
  const aspect = useScene(({ scene }) => {
    const { size } = scene.domain;
    const margins = isElastic(scene) ? 2 * marginFor(size) : 0;
    return (size[0] + margins) / (size[1] + margins);
  });
  const side = (columns: number) =>
    Math.min((width / columns - 6 * em) / aspect, height / Math.ceil(count / columns) - 2.6 * em);
  // Two pictures one above the other leave the right of the stage bare, so that must gain them much.
  const merit = (columns: number) => side(columns) * (count === 2 && columns === 2 && room === height ? 1.4 : 1);
  const columns = [1, 2, 3, 4]
    .filter((option) => option <= count)
    .reduce((best, option) => (merit(option) > merit(best) ? option : best), 1);
  const captionUnder = (ems: number) => (width / columns < ems * em ? 4.6 : 2.6) * em;
  // One row of pictures has height to spare: for whole titles, and for the bars, whose width the pictures then gain.
  const trim = captionUnder(25) + BAR_ROOM.below * em;
  const widened = Math.min((width / columns - GUTTER * em) / aspect, height - trim);
  const below = count > 1 && columns === count && widened > 1.03 * side(columns) && widened * aspect > 12 * em;
  const rowHeight = below
    ? widened + trim
    : Math.max(
        8 * em,
        Math.min(
          height / Math.ceil(count / columns),
          Math.max(side(columns), (width / columns - 6 * em) / 5) + captionUnder(17),
        ),
      );
  return (
    <div className="panels" ref={ref} data-strip={aspect >= 2} data-bars={below ? "below" : "beside"}>
      <div style={{ gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))`, gridAutoRows: rowHeight }}>
        <BarsBelow value={below}>{width > 0 && children}</BarsBelow>
      </div>
    </div>
  );
}
