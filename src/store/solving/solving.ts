// Keeps the results following the scene: the solution first, and the rest when the pointer rests.

import { same } from "../../core/scene/same";
import { isFineOnly } from "../../core/study/catalogue/choices";
import { sameTarget, targetNear } from "../../core/study/inspect";
import { checkSize, forecast } from "../../core/study/scene/forecast";
import type { Scene } from "../../core/study/scene/load";
import { referenceWorker } from "../../workers/browser/clients";
import type { Report } from "../../workers/reporting";
import { kindOf } from "../declared";
import { currentScene, useGesture, useScene } from "../editing/scene";
import { tried } from "../helpers";
import { withReport } from "../pictures/frames";
import { notify } from "../session";
import { useView } from "../view";
import { startFollowing } from "./following";
import { Lane, runJob } from "./jobs";
import { judge, judging } from "./judging";
import { examine, examining } from "./outputs";
import { ASK_ABOVE_SECONDS, type Streamed, useResults } from "./results";
import { SLOW_SECONDS, startRetiring } from "./retiring";

const lanes = {
  solve: new Lane("solve"),
  rest: new Lane("rest"),
  inspect: new Lane("inspect"),
  assess: judging,
  examine: examining,
  measure: new Lane("measure"),
  medium: new Lane("medium"),
};

/** The pointer or the keys are at rest when there has been no edit for this long. */
const REST_MS = 180;
/** An outdated solve that is younger than this may finish, even if the pointer has come to rest. */
const PATIENCE_MS = 600;
/** A hidden tab paints nothing, so work waits no longer than this for a paint. */
const UNPAINTED_MS = 1000;
/** A result gives way to the first frames of the next only after this long, or each small change would flicker. */
const KEEP_MS = 1000;
/** A newly chosen problem is solved without asking if its forecast is below this, so that it opens on a picture. */
const NEW_PROBLEM_SECONDS = 8;

let solving: { scene: Scene; since: number } | undefined;
let overtaking: ReturnType<typeof setTimeout> | undefined;
let lastEdit = -Infinity;
/** The forecast that the person last agreed to wait for. */
let agreedSeconds = 0;

const wantsReference = (scene: Scene) => useView.getState().reference || isFineOnly(scene);

function stopFollowUps(): void {
  clearTimeout(overtaking);
  for (const lane of Object.values(lanes)) if (lane !== lanes.solve) lane.cancel();
}

/**
 * Solves the scene as it stands. While edits keep coming they are `patient`, and let the running solve finish, for
 * cancelling each would show nothing until they stopped. The next solve then skips to the newest scene.
 */
function request(patient = false): void {
  stopFollowUps();
  const scene = currentScene();
  if (lanes.solve.busy && solving) {
    if (solving.scene === scene) return;
    if (patient) {
      overtaking = setTimeout(() => request(), Math.max(REST_MS, solving.since + PATIENCE_MS - performance.now()));
      return;
    }
  }
  lanes.solve.cancel();
  const { refusal } = tried(() => checkSize(scene, false));
  if (refusal) return void useResults.setState({ halt: { kind: "refused", refusal } });
  const cost = forecast(scene, wantsReference(scene));
  if (cost.seconds > SLOW_SECONDS && !useGesture.getState().dragging) drawMedium(scene);
  if (cost.seconds > Math.max(ASK_ABOVE_SECONDS, 1.3 * agreedSeconds))
    useResults.setState({ halt: { kind: "heavy", ...cost } });
  else void solve(scene);
}

/** A slow scene shows its medium first, even while it waits for a yes. The reference's worker draws it, as it needs the same mesh. */
function drawMedium(scene: Scene): void {
  const { drawn } = useResults.getState();
  if (drawn?.scene === scene) return;
  // That worker may be deep in a reference that nobody wants any more. Another method could still use it, though.
  if (!same({ ...drawn?.scene, method: scene.method }, scene)) referenceWorker.dropAbandonedWork();
  void lanes.medium.start("Mesh and medium", async (signal) => {
    const { value: medium } = await runJob("medium", scene, signal);
    if (medium && useResults.getState().drawn?.scene !== scene) useResults.setState({ drawn: { scene, medium } });
  });
}

/** Shows what a slow solve has so far: its medium, and then its frames. */
function showEarly(scene: Scene): (report: Report) => void {
  const since = performance.now();
  let streamed: Streamed | undefined;
  return ({ medium, steps }) => {
    if (medium) useResults.setState({ drawn: { scene, medium } });
    const { drawn, solved } = useResults.getState();
    if (!steps || drawn?.scene !== scene || solved?.scene === scene) return;
    streamed = withReport(streamed, { scene, medium: drawn.medium }, steps);
    if (solved && performance.now() - since < KEEP_MS) return;
    // An earlier scene's errors would seem to belong to these frames.
    useResults.setState({ streamed, measured: undefined });
  };
}

function solve(scene: Scene): Promise<void> {
  solving = { scene, since: performance.now() };
  useResults.setState({ halt: undefined });
  return lanes.solve.start("Solving", async (signal) => {
    const show = showEarly(scene);
    const {
      value,
      refusal,
      complaint = "",
    } = await runJob("solve", scene, signal, (report) => {
      lanes.solve.report(report);
      show(report);
    });
    if (signal.aborted) return;
    solving = undefined;
    const solved = value && { scene, ...value };
    if (solved) useResults.setState({ solved, drawn: solved, streamed: undefined });
    else useResults.setState({ halt: { kind: "refused", refusal: refusal ?? { message: complaint, path: [] } } });
    if (scene !== currentScene()) request();
    else if (solved) followUpAtRest();
  });
}

/** The solution of the scene as it stands, if that has arrived. */
function fresh() {
  const { solved } = useResults.getState();
  return solved?.scene === currentScene() ? solved : undefined;
}

const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const painted = () => Promise.race([new Promise(requestAnimationFrame), pause(UNPAINTED_MS)]);

/** Nothing else may take a core before the solution is on the screen, or while more edits are likely. */
function followUpAtRest(): void {
  void lanes.rest.start("Drawing", async (signal) => {
    await painted();
    await pause(useGesture.getState().dragging ? REST_MS : Math.max(0, lastEdit + REST_MS - performance.now()));
    if (!signal.aborted) followUp();
  });
}

function followUp(): void {
  const solved = fresh();
  void Promise.all([measure(), inspect()]).then(() => solved === fresh() && assess());
}

async function measure(): Promise<void> {
  const solved = fresh();
  if (!solved || !wantsReference(solved.scene) || lanes.measure.busy) return;
  if (useResults.getState().measured?.scene === solved.scene) return;
  const { scene, medium, states } = solved;
  // The fine method's own steps are the reference, and transport has too many to take twice.
  if (kindOf(scene) === "transport" && !states) return void useResults.setState({ measured: undefined });
  await lanes.measure.start("Fine reference", async (signal) => {
    const { value, complaint } = await runJob("measure", { scene, states }, signal);
    if (value) useResults.setState({ measured: { scene, medium, ...value } });
    else if (!signal.aborted) notify(`There is no fine reference. ${complaint}`);
  });
}

async function inspect(): Promise<void> {
  const solved = fresh();
  if (!solved) return;
  const { scene, medium } = solved;
  const { selection, site } = useView.getState();
  const target = targetNear(scene, medium.sites, selection, site);
  const { inspected } = useResults.getState();
  lanes.inspect.cancel();
  if (!target) useResults.setState({ inspected: undefined });
  if (!target || (inspected?.scene === scene && sameTarget(inspected.target, target))) return;
  await lanes.inspect.start("Inspecting", async (signal) => {
    const { value: inspection, complaint: refusal } = await runJob("inspect", { scene, target }, signal);
    if (!signal.aborted) useResults.setState({ inspected: { scene, medium, target, inspection, refusal } });
  });
}

/** The verdict waits for the reference, so that it rests on the error that the status bar shows. */
function assess(): void {
  const solved = fresh();
  const { measured, halt } = useResults.getState();
  if (!solved || halt || lanes.measure.busy) return;
  examine(solved.scene, wantsReference(solved.scene));
  judge(solved, measured?.scene === solved.scene ? measured.found : undefined);
}

export function cancelSolving(): void {
  stopFollowUps();
  lanes.solve.cancel();
  useResults.setState({ halt: { kind: "cancelled" } });
}

/** Solves a scene that was cancelled, or held back as heavy. */
export function solveAnyway(): void {
  agreedSeconds = forecast(currentScene(), wantsReference(currentScene())).seconds;
  request();
}

export function startSolving(): void {
  startRetiring();
  useScene.subscribe(({ scene, opening }, before) => {
    const isEdit = opening === before.opening;
    // Consent to one heavy scene does not cover the next that is opened.
    if (!isEdit) agreedSeconds = 0;
    else if (scene === before.scene) return;
    else if (scene.problem.type !== before.scene.problem.type)
      agreedSeconds = Math.max(agreedSeconds, NEW_PROBLEM_SECONDS);
    // A key that is held down edits as steadily as a drag does.
    const keepsComing = useGesture.getState().dragging || performance.now() - lastEdit < REST_MS;
    lastEdit = isEdit ? performance.now() : -Infinity;
    request(isEdit && keepsComing);
  });
  // This listens after the solve has been asked for, which thus runs while the page samples the medium.
  startFollowing();
  useGesture.subscribe(({ dragging }) => {
    if (dragging || lanes.rest.busy) return;
    if (fresh()) followUp();
    else if (lanes.solve.busy) request();
    else if (useResults.getState().halt?.kind === "heavy" && !lanes.medium.busy) drawMedium(currentScene());
  });
  useView.subscribe((view, before) => {
    if (view.selection !== before.selection || view.site !== before.site) void inspect();
    if (view.reference === before.reference) return;
    if (wantsReference(currentScene())) return request();
    lanes.measure.cancel();
    useResults.setState({ measured: undefined });
    judging.cancel();
    if (useResults.getState().halt?.kind === "heavy") request();
    else assess();
  });
  request();
}
