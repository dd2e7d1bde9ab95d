// Reading a person's data file for the import dialog, and making the files that they export. Both happen in workers.
import { create } from "zustand";
import type { ExportFormat } from "../core/io/export/formats";
import { type DataFile, LARGEST_FILE } from "../core/io/read/data";
import { distance, type Point } from "../core/scene/figures";
import type { Target } from "../core/study/inspect";
import { type Medium, sampleRaster } from "../core/study/raster";
import type { JobOutput } from "../workers/service";
import { complaintOf, Lane, runJob } from "./jobs";
import { useResults } from "./results";
import { currentScene } from "./scene";
import { notify, useSession } from "./session";
import { useView } from "./view";

export const useDataFile = create<{ name: string; file?: DataFile }>(() => ({ name: "" }));

const lane = new Lane("file");

export const cancelFileWork = () => lane.cancel();

export function previewFile(file: File): Promise<void> {
  const refuse = (reason?: string) => reason && notify(`${file.name} was not opened. ${reason}`);
  return lane.start(`Reading ${file.name}`, async (signal) => {
    if (file.size > LARGEST_FILE) return void refuse(`It is larger than the limit of ${LARGEST_FILE / 1e6} MB.`);
    const answer = await runJob("read", new Uint8Array(await file.arrayBuffer()), signal);
    if (answer.status !== "done") return void refuse(complaintOf(answer));
    useDataFile.setState({ name: file.name, file: answer.value });
    useSession.setState({ dialog: "import" });
  });
}

/** Previews data that may be spread over several files, such as a deck and what it includes. */
export const previewFiles = (files: File[]): Promise<void> => previewFile(files[0]);

/** Places tried along each side, when the middle of every coarse cell is in a hole. */
const SEARCHED = 128;

/** The place itself if it is outside the holes, or else a near one that is. */
export function solidPlaceNear(medium: Medium, place: Point): Point {
  const isSolid = (at: Point) => !Number.isNaN(sampleRaster(medium, medium, at));
  const nearest = (places: Point[]) =>
    places.filter(isSolid).sort((a, b) => distance(a, place) - distance(b, place))[0];
  const share = (k: number) => (k + 0.5) / SEARCHED;
  return (
    nearest([place, ...medium.sites.cell.places]) ??
    nearest(Array.from({ length: SEARCHED ** 2 }, (_, k) => [share(k % SEARCHED), share(Math.floor(k / SEARCHED))])) ??
    place
  );
}

/** Moves the selection out of the holes once the current scene is meshed. Only then is it known which pores are cut off. */
export function selectSolidWhenDrawn(): void {
  const [scene, { selection }] = [currentScene(), useView.getState()];
  const stop = useResults.subscribe(({ drawn }) => {
    const overtaken = currentScene() !== scene || useView.getState().selection !== selection;
    if (!overtaken && drawn?.scene !== scene) return;
    stop();
    if (!overtaken && drawn) useView.setState({ selection: solidPlaceNear(drawn.medium, selection) });
  });
}

export function exportData(
  format: ExportFormat,
  target: Target | undefined,
  save: (made: JobOutput<"export">) => void,
): Promise<void> {
  return lane.start("Exporting", async (signal) => {
    const answer = await runJob(
      "export",
      { scene: currentScene(), format, target, reference: useView.getState().reference },
      signal,
    );
    if (answer.status === "done") save(answer.value);
    for (const text of answer.status === "done" ? answer.value.notes : [complaintOf(answer)]) if (text) notify(text);
  });
}
