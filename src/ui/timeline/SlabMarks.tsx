import type { Film } from "../../store/pictures/frames";

/** More would run together. */
const MOST_MARKS = 50;

/** A tick under the slider at each frame where a slab ends. */
export function SlabMarks({ film: { history, frames } }: { film: Film }) {
  const { slabSteps } = history;
  if (!slabSteps || frames.length < 2) return null;
  const ends = frames.filter(({ index }) => index % slabSteps === 0 || index === history.count);
  if (ends.length > MOST_MARKS) return null;
  return (
    <span className="slab-ends" aria-hidden="true">
      {ends.map((frame) => (
        <i
          key={frame.index}
          data-mark="slab"
          style={{ left: `${(100 * frames.indexOf(frame)) / (frames.length - 1)}%` }}
        />
      ))}
    </span>
  );
}
