import { useMemo } from "react";
import { SOLID_STYLES } from "../../core/io/view";
import { useScene } from "../../store/editing/scene";
import { partLabel } from "../../store/pictures/parts";
import { displacementFor, type Field, fieldNamed, pictureOf } from "../../store/pictures/pictures";
import { useDraggedMedium } from "../../store/solving/following";
import { useResults } from "../../store/solving/results";
import { changePanel, fieldsShown, panelAt, showField, useView } from "../../store/view";
import { fetched } from "../../view/fetched";
import { Select, Toggle } from "../controls/inputs";
import { useShown } from "../layout";
import { CheckItem, Menu } from "../Menu";
import { GuideMarks, InflowMarks, TensorMarks } from "./MethodMarks";
import { PictureView, useSolid } from "./PictureView";
import { VectorMenu } from "./VectorMenu";

const AdaptedMesh = fetched(async () => (await import("../timeline/Adaptation")).AdaptedMesh);
const EnrichmentMarks = fetched(async () => (await import("../timeline/EnrichmentMarks")).EnrichmentMarks);

interface Switch {
  label: string;
  help: string;
  on: boolean;
  set(on: boolean): void;
}

/** As buttons, and as a menu for a panel too narrow for those. The style sheet shows one or the other. */
function Switches({ name, switches }: { name: string; switches: Switch[] }) {
  return (
    <>
      <span className="words">
        {switches.map(({ label, help, on, set }) => (
          <Toggle key={label} pressed={on} set={set} title={help}>
            {label}
          </Toggle>
        ))}
      </span>
      <Menu label="⋯" name={name} className="quiet more">
        {switches.map(({ label, help, on, set }) => (
          <CheckItem key={label} label={`${label}: ${help.toLowerCase()}`} checked={on} set={set} />
        ))}
      </Menu>
    </>
  );
}

/** The medium follows a drag, ahead of the results. */
function useFollowing(field: Field): Field {
  const origin = useDraggedMedium(({ dragged }) => (field.id === "medium" ? dragged : undefined));
  return useMemo(() => (origin ? { ...field, origin, raster: origin.medium } : field), [field, origin]);
}

export function PanelView({ index, fields }: { index: number; fields: Field[] }) {
  const panel = useView((view) => panelAt(view, index));
  const sharedRange = useView((view) => view.sharedRange);
  const phase = useView((view) => view.phase);
  const field = useFollowing(fieldNamed(fields, panel.field));
  const stale = useScene(({ scene }) => field.origin?.scene !== scene);
  const halted = useResults(({ halt }) => halt !== undefined);
  const picture = useMemo(() => pictureOf(field, fields, panel, sharedRange), [field, fields, panel, sharedRange]);
  const logarithmic = panel.logarithmic ?? field.logarithmic ?? false;
  // The mark would cover what is there to see.
  const edgeSelected = useResults(({ inspected }) => inspected?.target.site === "edge");
  const onEdges = field.id === "extra:jumps" || field.id === "stage:box" || (edgeSelected && field.step !== undefined);
  // In a lesson or before a class, the selection may change nothing that is shown.
  const constructing = useView((view) => fieldsShown(view).some((id) => id.startsWith("stage:")));
  const pointing = useShown("inspector") || constructing;
  const absolute = picture?.palette === "magnitude" && !["magnitude", "stress", "modulus"].includes(picture.part ?? "");
  const title = [
    field.label,
    picture?.part && partLabel(picture.part, phase, picture.vector),
    absolute && "absolute value",
  ]
    .filter(Boolean)
    .join(", ");
  const solid = useSolid(picture);
  // A function that decays is best seen as nested shells.
  const look = { ...panel, solid: panel.solid ?? (field.step && logarithmic ? "shells" : "planes") } as const;
  const switches: Switch[] = [
    {
      label: "3D",
      help: "Show it as a surface, which a drag orbits",
      on: panel.surface,
      set: (surface) => changePanel(index, { surface }),
    },
    {
      label: "Log",
      help: "Colour the absolute value on a log scale",
      on: logarithmic,
      set: (on) =>
        changePanel(index, {
          logarithmic: on,
          range: panel.range && pictureOf(field, fields, { part: panel.part, logarithmic: on }, sharedRange)?.range,
        }),
    },
    {
      label: "Lock",
      help: "Keep this colour range",
      on: panel.range !== undefined,
      set: (on) => changePanel(index, { range: on ? picture?.range : undefined }),
    },
  ];
  return (
    <figure className="panel" data-title={title} data-field={field.id} aria-label={`Panel ${index + 1}`}>
      <figcaption>
        <select
          aria-label={`Field of panel ${index + 1}`}
          value={field.id}
          onChange={(event) => showField(index, event.target.value)}
        >
          {[...new Set(fields.map(({ group }) => group))].map((group) => (
            <optgroup key={group} label={group}>
              {fields
                .filter((other) => other.group === group)
                .map(({ id, label }) => (
                  <option key={id} value={id}>
                    {label}
                  </option>
                ))}
            </optgroup>
          ))}
        </select>
        <VectorMenu
          picture={picture}
          deformable={displacementFor(field, fields) !== undefined}
          jumps={field.palette !== "map" && fields.some(({ id }) => id === "extra:jumps")}
          surface={panel.surface}
          change={(look) => changePanel(index, look.part ? { ...look, range: undefined } : look)}
        />
        {solid && (
          <Select
            label={`Style of panel ${index + 1}`}
            value={look.solid}
            choices={SOLID_STYLES}
            commit={(style) => changePanel(index, { solid: style })}
          />
        )}
        <Switches name={`Look of panel ${index + 1}`} switches={switches.slice(solid ? 1 : 0)} />
      </figcaption>
      <PictureView
        title={title}
        picture={picture}
        absence={field.absence ?? (halted ? "Not solved." : undefined)}
        look={look}
        change={(change) => changePanel(index, change)}
        stale={stale}
        bare={field.step !== undefined || field.palette === "signed"}
        marks={{
          layers: field.step !== undefined,
          selection: pointing && !onEdges && !field.id.startsWith("step:"),
          suspects: field.id === "medium",
          flat: (on) => (
            <>
              {(field.id === "medium" || field.id === "stage:basis") && <GuideMarks {...on} />}
              {field.id === "medium" && <TensorMarks {...on} />}
              {/^step:(marked|indicator)/.test(field.id) && (
                <EnrichmentMarks {...on} shaded={field.id === "step:marked"} />
              )}
              {fields.some(({ group }) => group === "Adaptation") && <AdaptedMesh {...on} field={field.id} />}
              {pointing && (field.step || field.id === "medium" || field.id === "velocity") && <InflowMarks {...on} />}
            </>
          ),
        }}
      />
    </figure>
  );
}
