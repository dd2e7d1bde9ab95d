import { useEffect, useState } from "react";
import { arrayNamed, shapeText } from "../../core/io/import/plane";
import type { DataArray, MeshData } from "../../core/io/read/data";
import { namesKappa } from "../../core/io/read/kappa-names";
import { currentScene } from "../../store/editing/scene";
import { forgetDataFile, useDataFile } from "../../store/solving/data-files";
import { complaintOf, runJob } from "../../store/solving/jobs";
import type { Answer } from "../../workers/answer";
import type { JobOutput } from "../../workers/service";
import { Fault, Labelled, Segments, Select } from "../controls/inputs";
import { Modal } from "../Modal";
import { FileControls } from "./FileControls";
import { GridImport } from "./GridImport";
import { MeshImport } from "./MeshImport";
import { VectorImport } from "./VectorImport";

const isMedium = ({ name, axes }: DataArray) => axes === "eclipse" || namesKappa(name);

/** Arrays may be a medium, or another program's results on this scene's nodes. Their length tells which is likelier. */
function ArraysImport({ arrays, file, mesh }: { arrays: DataArray[]; file: string; mesh?: MeshData }) {
  const [name, setName] = useState<string>();
  // Arrays of one length, such as a file's keywords or columns, share the shape that is given for one of them.
  const [shapes, setShapes] = useState<Record<number, number[] | undefined>>({});
  const [asked, setAsked] = useState<"medium" | "vectors">();
  const [fitting, setFitting] = useState<Answer<JobOutput<"nodeOrders">>>();
  const picture = arrays[0].content !== undefined;
  const evident = picture || mesh !== undefined || arrays.every(isMedium);
  const matching = asked ? asked === "vectors" : !evident;
  useEffect(() => {
    const controller = new AbortController();
    setFitting(undefined);
    if (matching)
      void runJob("nodeOrders", { scene: currentScene(), arrays, array: name }, controller.signal).then(
        (answer) => controller.signal.aborted || setFitting(answer),
      );
    return () => controller.abort();
  }, [arrays, name, matching]);
  const found = fitting?.status === "done" ? fitting.value : undefined;
  // Nothing is shown until the match is known, so that the controls do not change under the pointer.
  const use = asked ?? (found ? "vectors" : evident || fitting ? "medium" : undefined);
  const stored = arrayNamed(arrays, use === "vectors" ? (found?.array ?? name) : name);
  return (
    <>
      {!picture && (
        <Segments
          label="What the file is"
          value={use ?? "medium"}
          choices={{ medium: mesh ? "A mesh" : "A medium", vectors: "My own solution or basis" }}
          commit={setAsked}
        />
      )}
      {arrays.length > 1 && !(mesh && use === "medium") && (
        <Labelled label="Array">
          <Select
            label="Array"
            value={stored.name}
            choices={Object.fromEntries(
              arrays.map((array) => [array.name, `${array.name} (${shapeText(array.shape)})`]),
            )}
            commit={(chosen) => {
              setName(chosen);
              setAsked(use);
            }}
          />
        </Labelled>
      )}
      {use === "medium" && mesh && <MeshImport mesh={mesh} />}
      {use === "medium" && !mesh && (
        <GridImport
          stored={stored}
          named={name !== undefined}
          confirm={() => {
            setName(stored.name);
            setAsked(use);
          }}
          shape={shapes[stored.values.length]}
          setShape={(shape) => setShapes({ ...shapes, [stored.values.length]: shape })}
        />
      )}
      {use === "vectors" && found && <VectorImport key={found.array} found={found} file={file} arrays={arrays} />}
      {use !== "medium" &&
        !found &&
        (fitting ? <Fault text={complaintOf(fitting) ?? ""} /> : <p>Matching the values to this scene's nodes…</p>)}
    </>
  );
}

export function ImportDialog() {
  const { name, file, files, serial } = useDataFile();
  useEffect(() => forgetDataFile, []);
  if (!files.length) return null;
  const note = file ? [`${name}: ${file.format}.`, ...file.notes].join(" ") : `${name} cannot be read yet.`;
  const mesh = file?.kind === "mesh" ? file.mesh : undefined;
  return (
    <Modal title="Import" note={note} wide>
      <FileControls />
      {file && file.arrays.length > 0 && <ArraysImport key={serial} arrays={file.arrays} file={name} mesh={mesh} />}
      {mesh && !file?.arrays.length && <MeshImport key={serial} mesh={mesh} />}
    </Modal>
  );
}
