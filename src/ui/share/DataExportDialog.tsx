import { EXPORT_FORMATS, type ExportFormat } from "../../core/io/export/formats";
import { sectionOf } from "../../core/multiscale/inspection";
import { nameText, type Target } from "../../core/study/inspect";
import { useSites, useTarget } from "../../store/pictures/target";
import { workTitle } from "../../store/saving/autosave";
import { exportData } from "../../store/solving/data-files";
import { useResults } from "../../store/solving/results";
import { Button } from "../controls/inputs";
import { closeDialog, Modal } from "../Modal";
import { download, fileName } from "./files";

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
          Matrices{spectral && ", eigenpairs"} and patch of {target.site} {nameText(target.at, grid)} (Matrix Market)
        </Button>
      )}
    </Modal>
  );
}
