import { DropdownMenu } from "radix-ui";
import type { Part, VectorLook } from "../../core/io/view";
import type { Picture } from "../../store/pictures";
import { PART_LABELS, partsIn } from "../../store/vectors";
import { CheckItem, Menu, Separator } from "../Menu";

/** These share a line with the title. */
const SHORT_LABELS = { ...PART_LABELS, x: "along x", y: "along y", stress: "von Mises" };

interface Props {
  picture?: Picture;
  /** The picture can be drawn on the deformed body. */
  deformable: boolean;
  surface: boolean;
  change(look: VectorLook): void;
}

/** Chooses how a vector field is shown. It is absent where there is nothing to choose. */
export function VectorMenu({ picture, deformable, surface, change }: Props) {
  const parts = picture?.vector ? partsIn(picture.vector) : [];
  if (!picture || !(parts.length || (deformable && !surface))) return null;
  const deformed = picture.deformation !== undefined;
  const shown = picture.part && SHORT_LABELS[picture.part];
  return (
    <Menu className="quiet part" label={shown ?? (deformed ? "deformed" : "at rest")}>
      <DropdownMenu.RadioGroup value={picture.part} onValueChange={(part) => change({ part: part as Part })}>
        {parts.map((part) => (
          <DropdownMenu.RadioItem key={part} className="item checkable" value={part}>
            {PART_LABELS[part]}
          </DropdownMenu.RadioItem>
        ))}
      </DropdownMenu.RadioGroup>
      {!surface && parts.length > 0 && (
        <>
          <Separator />
          <CheckItem label="arrows" checked={picture.arrows !== undefined} set={(arrows) => change({ arrows })} />
        </>
      )}
      {!surface && deformable && (
        <CheckItem label="deformed mesh" checked={deformed} set={(on) => change({ deformed: on })} />
      )}
    </Menu>
  );
}
