// What must be settled before a file can be read: which of several to open, the files that it names, and how raw values lie.
import { parseShape, shapeText } from "../../core/io/import/plane";
import { LARGEST_FILE } from "../../core/io/read/data";
import { RAW_TYPES, type RawLayout } from "../../core/io/read/source";
import { readAgain, useDataFile } from "../../store/solving/data-files";
import { Button, Fault, Labelled, Segments, Select, TextInput } from "../controls/inputs";
import { chooseFile } from "../share/files";
import { tried, wholeInput } from "./parts";

function LayoutControls({ layout, fields }: { layout: RawLayout; fields: (keyof RawLayout)[] }) {
  const change = (part: RawLayout) => void readAgain({ layout: { ...layout, ...part } });
  const commitShape = (typed: number | string) => {
    const { value, refusal } = tried(() => parseShape(String(typed)));
    if (value) change({ shape: value });
    return refusal;
  };
  const types = Object.fromEntries(Object.entries(RAW_TYPES).map(([name, type]) => [type, name]));
  return (
    <>
      <Labelled label="Shape" help="Such as 200x200x50, with x running fastest.">
        <TextInput label="Shape" value={layout.shape ? shapeText(layout.shape) : ""} commit={commitShape} />
      </Labelled>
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

export function FileControls() {
  const { files, first, layout = {}, fields, lack } = useDataFile();
  return (
    <>
      {files.length > 1 && (
        <Labelled label="File">
          <Select
            label="File to open"
            value={String(first)}
            choices={Object.fromEntries(files.map(({ path }, k) => [k, path]))}
            commit={(k) => readAgain({ first: Number(k), layout: undefined, fields: undefined })}
          />
        </Labelled>
      )}
      {fields && <LayoutControls layout={layout} fields={fields} />}
      {lack && <Fault text={lack.reason} />}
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
