import { useEffect, useState } from "react";
import { arrayNamed, parseShape, shapeText } from "../../core/io/import/block";
import { type DataArray, LARGEST_FILE, type MeshData } from "../../core/io/read/data";
import { namesKappa } from "../../core/io/read/kappa-names";
import { RAW_TYPES, type RawLayout } from "../../core/io/read/source";
import { currentScene } from "../../store/editing/scene";
import { forgetDataFile, readAgain, useDataFile } from "../../store/solving/data-files";
import { type JobResult, runJob } from "../../store/solving/jobs";
import type { JobOutput } from "../../workers/service";
import { Button, Fault, Labelled, Segments, Select, SelectControl, TextControl, TextInput } from "../controls/inputs";
import { Modal } from "../Modal";
import { chooseFile } from "../share/files";
import { GridImport } from "./GridImport";
import { MeshImport } from "./MeshImport";
import { parsing, wholeInput } from "./parts";
import { VectorImport } from "./VectorImport";

// What must be settled before a file can be read: which of several to open, the files that it names, and how raw values lie.

function LayoutControls({ layout, fields }: { layout: RawLayout; fields: (keyof RawLayout)[] }) {
  const change = (part: RawLayout) => void readAgain({ layout: { ...layout, ...part } });
  const commitShape = parsing((text) => change({ shape: parseShape(text) }));
  const types = Object.fromEntries(Object.entries(RAW_TYPES).map(([name, type]) => [type, name]));
  return (
    <>
      <TextControl
        label="Shape"
        help="Such as 200x200x50, with x running fastest."
        value={layout.shape ? shapeText(layout.shape) : ""}
        commit={commitShape}
      />
      {fields.includes("type") && (
        <>
          <Labelled label="Type">
            <Select<string>
              label="Type of the values"
              value={layout.type ?? ""}
              choices={{ "": "by the file's size", ...types }}
              commit={(type) => change({ type: (type || undefined) as RawLayout["type"] })}
            />
            <Segments
              label="Byte order"
              value={layout.bigEndian ? "big" : "little"}
              choices={{ little: "Little-endian", big: "Big-endian" }}
              commit={(order) => change({ bigEndian: order === "big" })}
            />
          </Labelled>
          <Labelled label="Skip">
            <TextInput
              className="short"
              label="Bytes to skip"
              value={layout.offset ?? 0}
              commit={wholeInput(0, LARGEST_FILE, (offset) => change({ offset }))}
            />
            <span className="help">bytes at the start</span>
          </Labelled>
        </>
      )}
    </>
  );
}

function FileControls() {
  const { files, first, layout = {}, fields, lack } = useDataFile();
  return (
    <>
      {files.length > 1 && (
        <SelectControl
          label="File"
          name="File to open"
          value={String(first)}
          choices={Object.fromEntries(files.map(({ path }, k) => [k, path]))}
          commit={(k) => readAgain({ first: Number(k), layout: undefined, fields: undefined })}
        />
      )}
      {fields && <LayoutControls layout={layout} fields={fields} />}
      <Fault text={lack?.reason} />
      {lack?.files && (
        <div className="buttons">
          <Button className="primary" run={() => chooseFile(true)}>
            Add files…
          </Button>
          <span className="help">Or drop them here, or their folder.</span>
        </div>
      )}
    </>
  );
}

const isMedium = ({ name, axes }: DataArray) => axes === "eclipse" || namesKappa(name);

/** Arrays may be a medium, or another program's results on this scene's nodes. Their length tells which is likelier. */
function ArraysImport({ arrays, file, mesh }: { arrays: DataArray[]; file: string; mesh?: MeshData }) {
  const [name, setName] = useState<string>();
  // Arrays of one length, such as a file's keywords or columns, share the shape that is given for one of them.
  const [shapes, setShapes] = useState<Record<number, number[] | undefined>>({});
  const [asked, setAsked] = useState<"medium" | "vectors">();
  const [fitting, setFitting] = useState<JobResult<JobOutput<"nodeOrders">>>();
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
  const found = fitting?.value;
  // Nothing is shown until the match is known, so that the controls do not change under the pointer.
  const use = asked ?? (found ? "vectors" : evident || fitting ? "medium" : undefined);
  const choose = (array: string) => {
    setName(array);
    setAsked(use);
  };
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
        <SelectControl
          label="Array"
          value={stored.name}
          choices={Object.fromEntries(arrays.map((array) => [array.name, `${array.name} (${shapeText(array.shape)})`]))}
          commit={choose}
        />
      )}
      {use === "medium" && mesh && <MeshImport mesh={mesh} />}
      {use === "medium" && !mesh && (
        <GridImport
          stored={stored}
          named={name !== undefined}
          confirm={() => choose(stored.name)}
          shape={shapes[stored.values.length]}
          setShape={(shape) => setShapes({ ...shapes, [stored.values.length]: shape })}
        />
      )}
      {use === "vectors" && found && <VectorImport key={found.array} found={found} file={file} arrays={arrays} />}
      {use !== "medium" &&
        !found &&
        (fitting ? <Fault text={fitting.complaint ?? ""} /> : <p>Matching the values to this scene's nodes…</p>)}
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
