import { useEffect, useState } from "react";
import { arrayNamed, shapeText } from "../../core/io/import/plane";
import type { DataArray } from "../../core/io/read/data";
import { useDataFile } from "../../store/data-files";
import { complaintOf, runJob } from "../../store/jobs";
import { currentScene } from "../../store/scene";
import type { Answer } from "../../workers/answer";
import type { JobOutput } from "../../workers/service";
import { Fault, Labelled, Segments, Select } from "../controls/inputs";
import { Modal } from "../Modal";
import { GridImport } from "./GridImport";
import { MeshImport } from "./MeshImport";
import { VectorImport } from "./VectorImport";

/** Arrays may be a medium, or another program's results on this scene's nodes. Their length tells which is likelier. */
function ArraysImport({ arrays, file }: { arrays: DataArray[]; file: string }) {
  const [name, setName] = useState<string>();
  const [asked, setAsked] = useState<"medium" | "vectors">();
  const [fitting, setFitting] = useState<Answer<JobOutput<"nodeOrders">>>();
  const picture = arrays[0].content !== undefined;
  useEffect(() => {
    const controller = new AbortController();
    setFitting(undefined);
    if (!picture)
      void runJob("nodeOrders", { scene: currentScene(), arrays, array: name }, controller.signal).then(
        (answer) => controller.signal.aborted || setFitting(answer),
      );
    return () => controller.abort();
  }, [arrays, name, picture]);
  const found = fitting?.status === "done" ? fitting.value : undefined;
  const use = asked ?? (found ? "vectors" : "medium");
  const stored = arrayNamed(arrays, use === "vectors" ? (found?.array ?? name) : name);
  return (
    <>
      {!picture && (
        <Segments
          label="What the file is"
          value={use}
          choices={{ medium: "A medium", vectors: "My own solution or basis" }}
          commit={setAsked}
        />
      )}
      {arrays.length > 1 && (
        <Labelled label="Array">
          <Select
            label="Array"
            value={stored.name}
            choices={Object.fromEntries(
              arrays.map((array) => [array.name, `${array.name} (${shapeText(array.shape)})`]),
            )}
            commit={setName}
          />
        </Labelled>
      )}
      {use === "medium" && <GridImport key={stored.name} stored={stored} />}
      {use === "vectors" && found && <VectorImport key={found.array} found={found} file={file} arrays={arrays} />}
      {use === "vectors" &&
        !found &&
        (fitting ? <Fault text={complaintOf(fitting) ?? ""} /> : <p>Matching them to the mesh…</p>)}
    </>
  );
}

export function ImportDialog() {
  const { name, file } = useDataFile();
  // The file may be large, and is needed no longer than the dialog.
  useEffect(
    () => () => void (useDataFile.getState().file === file && useDataFile.setState({ file: undefined })),
    [file],
  );
  if (!file) return null;
  return (
    <Modal title="Import" note={[`${name}: ${file.format}.`, ...file.notes].join(" ")} wide>
      {file.kind === "mesh" ? (
        <MeshImport key={name} mesh={file.mesh} />
      ) : (
        <ArraysImport key={name} arrays={file.arrays} file={name} />
      )}
    </Modal>
  );
}
