import { DropdownMenu } from "radix-ui";
import type { Part, VectorLook } from "../../core/io/view";
import { PART_LABELS, partLabel, partsIn } from "../../store/pictures/parts";
import type { Picture } from "../../store/pictures/pictures";
import { CheckItem, Menu, Separator } from "../Menu";

/** These labels share a line with the title. */
const SHORT_LABELS = {
  ...PART_LABELS,
  x: "along x",
  y: "along y",
  z: "along z",
  stress: "von Mises",
  real: "real",
  imaginary: "imaginary",
  first: "p₁",
  second: "p₂",
  difference: "p₁ − p₂",
};
const MEDIUM_LABELS = { ...SHORT_LABELS, first: "κ₁", second: "κ₂" };
const FLOW_LABELS = { ...SHORT_LABELS, magnitude: "speed", coarsePressure: "coarse p" };

export const shortLabelOf = (part: Part, { palette }: { palette?: string }, flow = false): string =>
  (palette === "medium" ? MEDIUM_LABELS : flow ? FLOW_LABELS : SHORT_LABELS)[part];

interface Props {
  picture?: Picture;
  /** The picture can be drawn on the deformed body. */
  deformable: boolean;
  /** The method lets fields jump across coarse edges. */
  jumps?: boolean;
  surface: boolean;
  change(look: VectorLook): void;
}

/** Chooses which part of a field is shown, and how. It is absent where there is nothing to choose. */
export function VectorMenu({ picture, deformable, jumps, surface, change }: Props) {
  const parts = picture?.vector ? partsIn(picture.vector) : [];
  if (!picture || !(parts.length || ((deformable || jumps || picture.flow || picture.apart) && !surface))) return null;
  const deformed = picture.deformation !== undefined;
  const shown = picture.part ? shortLabelOf(picture.part, picture, Boolean(picture.flow)) : picture.flow && "flow";
  const pose = deformed ? "deformed" : picture.apart ? "apart" : deformable ? "at rest" : "joined";
  const item = (label: string, key: keyof VectorLook, on: unknown) =>
    !surface && <CheckItem label={label} checked={Boolean(on)} set={(wanted) => change({ [key]: wanted })} />;
  const traceable = picture.flow && !picture.apart;
  return (
    <Menu className="quiet part" label={shown ?? pose}>
      <DropdownMenu.RadioGroup value={picture.part} onValueChange={(part) => change({ part: part as Part })}>
        {parts.map((part) => (
          <DropdownMenu.RadioItem key={part} className="item checkable" value={part}>
            {partLabel(part, 0, picture.vector)}
          </DropdownMenu.RadioItem>
        ))}
      </DropdownMenu.RadioGroup>
      {!surface && parts.length > 0 && <Separator />}
      {traceable && item("streamlines", "streamlines", picture.streamlines)}
      {traceable && item("tracer particles", "particles", picture.particles)}
      {(parts.includes("x") || picture.flow) && item("arrows", "arrows", picture.arrows)}
      {deformable && item("deformed mesh", "deformed", deformed)}
      {item("coarse cells pulled apart", "apart", picture.apart)}
    </Menu>
  );
}
