import { lazy, Suspense, useRef } from "react";
import { dimensionOf } from "../../core/scene/geometry";
import { valueAt } from "../../core/scene/paths";
import { useScene } from "../../store/editing/scene";
import type { Picture } from "../../store/pictures/pictures";
import { FlatPicture } from "./FlatPicture";
import type { PictureProps } from "./PictureFrame";

const SolidPicture = lazy(() => import("../space/SolidPicture"));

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

/** Whether a panel shows three dimensions. While it has no picture, the scene decides. */
export const useSolid = (picture?: Picture): boolean =>
  useScene(({ scene }) => (picture?.grid.size.length ?? dimensionOf(scene)) === 3);

/** A picture with its colour bar, as large as the room allows. */
export function PictureView(props: PictureProps) {
  const picture = useUnchanged(props.picture);
  if (!useSolid(picture)) return <FlatPicture {...props} picture={picture} />;
  return (
    <Suspense>
      <SolidPicture {...props} picture={picture} />
    </Suspense>
  );
}
