import { useEffect, useMemo } from "react";
import { useShallow } from "zustand/shallow";
import { partShown } from "../../store/pictures/parts";
import { fieldNamed, pictureOf } from "../../store/pictures/pictures";
import { useFilm, usePlayback, usePosition } from "../../store/pictures/playback";
import { panelAt, useFrontPanel, useView } from "../../store/view";
import { LineCut } from "./LineCut";
import { PanelGrid } from "./PanelGrid";
import { PanelView } from "./PanelView";
import { ParticleBar } from "./ParticleBar";
import { Toolbar } from "./Toolbar";
import { useFields } from "./useFields";
import { shortLabelOf } from "./VectorMenu";
import { WaveBar } from "./WaveBar";

/** While panels take turns, playing would seem to do nothing with the medium in front, so the solution comes forward. */
function useSolutionInFrontToPlay(shown: string[]): void {
  const playing = [usePlayback((playback) => playback.playing), useView(({ waving }) => waving)].includes(true);
  useEffect(() => {
    if (playing && shown[useFrontPanel.getState().front] === "medium" && shown.includes("solution"))
      useFrontPanel.setState({ front: shown.indexOf("solution") });
  }, [playing, shown]);
}

/** The only part of the page, beside the timeline, that a new frame renders again. */
function Panels() {
  const film = useFilm();
  const fields = useFields(film, usePosition());
  const steady = film?.history.kind === "time";
  const shown = useView(useShallow((view) => Array.from({ length: view.layout }, (_, k) => panelAt(view, k).field)));
  useSolutionInFrontToPlay(shown);
  const curves = useMemo(
    () => fields.map((field) => ({ ...field, steady, picture: pictureOf(field, fields, {}, false) })),
    [fields, steady],
  );
  const moving = useView((view) =>
    shown.some((id, k) => {
      const { raster } = fieldNamed(fields, id);
      return raster && partShown(raster, panelAt(view, k).part) === "real";
    }),
  );
  const traced = useView((view) =>
    shown.some((_, k) => panelAt(view, k).particles && !panelAt(view, k).surface && !panelAt(view, k).apart),
  );
  const stages = shown.filter((id) => id.startsWith("stage:")).map((id) => fieldNamed(fields, id).id);
  // A field that several panels show is told apart by its part.
  const names = useView(
    useShallow((view) =>
      shown.map((id, k) => {
        const [field, { part }] = [fieldNamed(fields, id), panelAt(view, k)];
        const repeated = shown.indexOf(id) !== shown.lastIndexOf(id);
        return part && repeated ? `${field.label}, ${shortLabelOf(part, field)}` : field.label;
      }),
    ),
  );
  return (
    <>
      <WaveBar shown={moving} />
      {traced && curves.some(({ picture }) => picture?.flow) && <ParticleBar />}
      <PanelGrid count={shown.length} names={names}>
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

export function Explore() {
  return (
    <>
      <Toolbar layouts />
      <Panels />
    </>
  );
}
