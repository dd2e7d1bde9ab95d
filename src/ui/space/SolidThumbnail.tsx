// A small picture of a function in a solid scene: three planes through the middle of the cells that it lives on.
import { endsOf } from "../../core/scene/figures";
import { AXIS_NAMES } from "../../core/scene/solids";
import type { Picture } from "../../store/pictures/pictures";
import { CutPlane } from "../../view/space/Solids";
import { Space } from "../../view/space/space";
import { Viewport } from "../../view/Viewport";

const CAMERA = { zoom: 1.15, azimuth: -0.6, elevation: 0.55 };

export default function SolidThumbnail({ picture }: { picture: Picture }) {
  const box = picture.raster.focus ?? picture.raster.box;
  const [low, high] = endsOf(box);
  const middle = low.map((at, d) => (at + high[d]) / 2);
  const space = new Space(picture.grid.size, [1, 1], CAMERA, middle, box);
  return (
    <Viewport label="Picture of">
      {middle.map((share, axis) => (
        <CutPlane key={AXIS_NAMES[axis]} {...{ picture, space, axis, share, box }} />
      ))}
    </Viewport>
  );
}
