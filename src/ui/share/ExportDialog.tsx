import { useState } from "react";
import { workTitle } from "../../store/saving/autosave";
import { Button, Check, Fault, Labelled, Segments, Select } from "../controls/inputs";
import { closeDialog, Modal } from "../Modal";
import { figureFile, WIDTHS } from "./figure-export";
import { download, fileName } from "./files";

export function ExportDialog() {
  const [panels] = useState(() => [...document.querySelectorAll<HTMLElement>(".panel")]);
  const [chosen, setChosen] = useState("all");
  const [format, setFormat] = useState<"png" | "svg">("png");
  const [width, setWidth] = useState("2000");
  const [diagnosis, setDiagnosis] = useState(true);
  const [fault, setFault] = useState("");
  const index = Number(chosen.slice(1));
  const shown = chosen === "all" ? panels : [panels[index]];
  const save = async () => {
    const chart = chosen === "all" ? document.querySelector(".line-cut .chart") : null;
    try {
      download(
        fileName(chosen === "all" ? workTitle() : (panels[index].dataset.title ?? ""), format),
        await figureFile({ panels: shown, chart, diagnosis }, format, Number(width)),
      );
      closeDialog();
    } catch (error) {
      setFault((error as Error).message);
    }
  };
  if (!panels.length)
    return (
      <Modal title="Export a figure" note="There are no panels here. A chart has a Save menu of its own.">
        {null}
      </Modal>
    );
  return (
    <Modal
      title="Export a figure"
      note="On white, with its colour bar and labels. It carries its scene, so dropping it on Mesoscope reopens it."
    >
      <Labelled label="Panels">
        <Select
          label="What to export"
          value={chosen}
          choices={{
            all: "The whole layout",
            ...Object.fromEntries(panels.map((panel, k) => [`p${k}`, panel.dataset.title])),
          }}
          commit={setChosen}
        />
      </Labelled>
      <Labelled label="Format">
        <Segments label="Format" value={format} choices={{ png: "PNG", svg: "SVG" }} commit={setFormat} />
      </Labelled>
      <Labelled label="Width" help="In pixels.">
        <input
          aria-label="Width"
          type="number"
          min={WIDTHS[0]}
          max={WIDTHS[1]}
          value={width}
          onChange={(event) => setWidth(event.target.value)}
        />
      </Labelled>
      {shown.some((panel) => panel.querySelector("[data-diagnosis]")) && (
        <Check label="With the diagnosis's marks" checked={diagnosis} set={setDiagnosis} />
      )}
      {fault && <Fault text={fault} />}
      <Button className="primary" run={save}>
        Export
      </Button>
    </Modal>
  );
}
