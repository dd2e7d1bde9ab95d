import { create } from "zustand";
import type { Path } from "../../core/scene/refusal";
import type { Scene } from "../../core/study/scene";
import { coarseChoices, withCoarseCells, withMesh } from "../../core/study/settings";
import { edit, setValue } from "../../store/scene";
import { Check, Labelled, NumberControl, TextInput, wholeStops } from "./inputs";

const useHold = create(() => ({ hold: true }));

/** Beyond this a slider would offer mostly heavy scenes. The field takes any number. */
const MOST_COARSE = 64;

export function CoarseControl({ scene }: { scene: Scene }) {
  const { hold } = useHold();
  const { coarse, refine } = scene.mesh;
  const stops = hold
    ? coarseChoices(scene).filter((count) => count <= Math.max(MOST_COARSE, coarse[0]))
    : wholeStops(1, 32);
  const commit = (across: number | string) =>
    edit((before) =>
      hold
        ? withCoarseCells(before, across)
        : withMesh(
            before,
            [across as number, Math.max(1, Math.round((Number(across) * coarse[1]) / coarse[0]))],
            refine,
          ),
    );
  return (
    <>
      <NumberControl
        label="Coarse cells"
        stops={stops}
        value={coarse[0]}
        commit={commit}
        help={`${coarse.join(" × ")} cells, on which the basis is built.`}
      />
      <Check
        label="Hold the fine grid, and so the medium"
        checked={hold}
        set={(on) => useHold.setState({ hold: on })}
      />
    </>
  );
}

export function RefineControl({ scene: { mesh } }: { scene: Scene }) {
  const help = `${mesh.coarse.map((count) => count * mesh.refine).join(" × ")} fine cells, which resolve the medium.`;
  return (
    <NumberControl
      label="Refinement"
      stops={wholeStops(1, 40)}
      value={mesh.refine}
      commit={(refine) => setValue(["mesh", "refine"], refine)}
      help={help}
    />
  );
}

interface PairProps {
  label: string;
  help?: string;
  path: Path;
  values: unknown[];
  commit?: typeof setValue;
}

export function PairControl({ label, help, path, values, commit = setValue }: PairProps) {
  return (
    <Labelled label={label} help={help}>
      {[0, 1].map((d) => (
        <TextInput
          key={d}
          label={`${label} ${d + 1}`}
          value={values[d]}
          commit={(value) => commit([...path, d], value)}
        />
      ))}
    </Labelled>
  );
}

export function CountsControl({ scene: { mesh } }: { scene: Scene }) {
  const commit: typeof setValue = ([d], count) =>
    edit((before) => withMesh(before, mesh.coarse.with(d as number, count as number) as [number, number], mesh.refine));
  return (
    <PairControl
      label="Coarse grid"
      help="Coarse cells along x and y."
      path={[]}
      values={mesh.coarse}
      commit={commit}
    />
  );
}
