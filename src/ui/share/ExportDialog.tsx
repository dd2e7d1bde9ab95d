import { useState } from "react";
import { EXPORT_FORMATS, type ExportFormat } from "../../core/io/export/formats";
import { sectionOf } from "../../core/multiscale/inspection";
import { nameText, type Target } from "../../core/study/inspect";
import { useSites, useTarget } from "../../store/pictures/target";
import { workTitle } from "../../store/saving/autosave";
import { exportData } from "../../store/solving/data-files";
import { useResults } from "../../store/solving/results";
import { Button, Check, Fault, Labelled, SegmentsControl, SelectControl } from "../controls/inputs";
import { closeDialog, Modal } from "../Modal";
import { download, fileName } from "./downloads";
import { figureFile, WIDTHS } from "./figure-export";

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
    return <Modal title="Export a figure" note="There are no panels here. A chart has a Save menu of its own." />;
  return (
    <Modal
      title="Export a figure"
      note="On white, with its colour bar and labels. It carries its scene, so dropping it on Mesoscope reopens it."
    >
      <SelectControl
        label="Panels"
        name="What to export"
        value={chosen}
        choices={{
          all: "The whole layout",
          ...Object.fromEntries(panels.map((panel, k) => [`p${k}`, panel.dataset.title])),
        }}
        commit={setChosen}
      />
      <SegmentsControl label="Format" value={format} choices={{ png: "PNG", svg: "SVG" }} commit={setFormat} />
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
      <Fault text={fault} />
      <Button className="primary" run={save}>
        Export
      </Button>
    </Modal>
  );
}

function save(format: ExportFormat, target?: Target): void {
  const title = `${workTitle()}${target ? ` ${target.site} ${target.at.join(" ")}` : ""}`;
  closeDialog();
  void exportData(format, target, ({ bytes, extension }) => download(fileName(title, extension), bytes));
}

export function DataExportDialog() {
  const [target, grid] = [useTarget(), useSites()?.grid];
  const spectral = useResults(({ inspected }) => sectionOf(inspected?.inspection, "spectrum") !== undefined);
  return (
    <Modal
      title="Export data"
      note="All formats number the nodes alike, and carry their coordinates. Several files come as one zip."
    >
      {Object.entries(EXPORT_FORMATS).map(([format, label]) => (
        <Button key={format} run={() => save(format as ExportFormat)}>
          {label}
        </Button>
      ))}
      {target && (
        <Button run={() => save("mtx", target)}>
          Matrices{spectral && ", eigenpairs"} and patch of {target.site} {nameText(target, grid)} (Matrix Market)
        </Button>
      )}
    </Modal>
  );
}
