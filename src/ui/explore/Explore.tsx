import { useEffect, useMemo, useState } from "react";
import { useShallow } from "zustand/shallow";
import { unknownOf } from "../../store/declared";
import { useGesture, useScene } from "../../store/editing/scene";
import { partShown } from "../../store/pictures/parts";
import { fieldNamed, pictureOf } from "../../store/pictures/pictures";
import { useHistory, usePlayback, usePosition } from "../../store/pictures/playback";
import { fieldsShown, panelAt, useFrontPanel, useView } from "../../store/view";
import { fetched } from "../../view/fetched";
import { PanelGrid } from "./PanelGrid";
import { PanelView } from "./PanelView";
import { Toolbar } from "./Toolbar";
import { useFields } from "./useFields";
import { shortLabelOf } from "./VectorMenu";

const LineCut = fetched(async () => (await import("./LineCut")).LineCut);
const ParticleBar = fetched<object>(async () => (await import("./MotionBars")).ParticleBar);
const WaveBar = fetched(async () => (await import("./MotionBars")).WaveBar);

/** Whether a line cut has been drawn to its end, so that its chart is needed. */
function useCutDrawn(): boolean {
  const [drawn, setDrawn] = useState(false);
  const hasCut = useView(({ cut }) => cut !== undefined);
  const isReady = useGesture(({ dragging }) => hasCut && !dragging);
  if (isReady && !drawn) setDrawn(true);
  return drawn;
}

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
  const history = useHistory();
  const fields = useFields(history, usePosition());
  const cutDrawn = useCutDrawn();
  const waves = useScene(({ scene }) => unknownOf(scene) === "complex");
  const steady = history?.kind === "time";
  const shown = useView(useShallow(fieldsShown));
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
  const steps = shown.filter((id) => id.startsWith("stage:")).map((id) => fieldNamed(fields, id).id);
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
      {waves && <WaveBar shown={moving} />}
      {traced && curves.some(({ picture }) => picture?.flow) && <ParticleBar />}
      <PanelGrid count={shown.length} names={names}>
        {[...shown.keys()].map((index) => (
          <PanelView key={index} index={index} fields={fields} />
        ))}
      </PanelGrid>
      {cutDrawn && (
        <LineCut
          curves={curves}
          usual={steps.length && !shown.includes("solution") ? steps : ["solution", "reference"]}
        />
      )}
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
