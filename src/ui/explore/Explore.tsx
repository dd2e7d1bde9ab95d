import { useMemo } from "react";
import { useShallow } from "zustand/shallow";
import { fieldNamed, pictureOf } from "../../store/pictures";
import { panelAt, useView } from "../../store/view";
import { LineCut } from "./LineCut";
import { PanelGrid } from "./PanelGrid";
import { PanelView } from "./PanelView";
import { Toolbar } from "./Toolbar";
import { useFields } from "./useFields";

export function Explore() {
  const fields = useFields();
  const shown = useView(useShallow((view) => Array.from({ length: view.layout }, (_, k) => panelAt(view, k).field)));
  const curves = useMemo(
    () => fields.map((field) => ({ ...field, picture: pictureOf(field, fields, {}, false) })),
    [fields],
  );
  const stages = shown.filter((id) => id.startsWith("stage:")).map((id) => fieldNamed(fields, id).id);
  return (
    <>
      <Toolbar layouts />
      <PanelGrid count={shown.length}>
        {[...shown.keys()].map((index) => (
          <PanelView key={index} index={index} fields={fields} />
        ))}
      </PanelGrid>
      <LineCut
        curves={curves}
        usual={stages.length && !shown.includes("solution") ? stages : ["solution", "reference"]}
      />
    </>
  );
}
