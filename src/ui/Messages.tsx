import { useShallow } from "zustand/shallow";
import { MEMORY_LIMIT } from "../core/methods/cost";
import { short } from "../core/scene/wording";
import { inPlainWords } from "../store/complaints";
import { summaryOf, useResults } from "../store/results";
import { currentScene, history } from "../store/scene";
import { dismiss, useSession } from "../store/session";
import { solveAnyway } from "../store/solving";
import { useGraphics } from "../view/viewports";
import { Button } from "./controls/inputs";
import { duration } from "./StatusBar";

/** A scene whose multiscale solve does not fit is refused before this, so any excess is the reference's. */
function heavyText({ seconds, bytes }: { seconds: number; bytes: number }): string {
  const heavy = `This scene is heavy: about ${duration(seconds)}`;
  if (bytes > MEMORY_LIMIT) return `${heavy}. Its fine reference does not fit in memory, so no error will be measured.`;
  return `${heavy} and ${bytes < 1e9 ? `${short(bytes / 1e6, 2)} MB` : `${short(bytes / 1e9, 2)} GB`} of memory.`;
}

function Halt() {
  const halt = useResults((results) => results.halt);
  if (!halt) return null;
  return (
    <div className={halt.kind === "refused" ? "message alarm" : "message"} role="alert">
      <span>
        {halt.kind === "refused" && inPlainWords(halt.refusal, currentScene())}
        {halt.kind === "cancelled" && "The solve was cancelled."}
        {halt.kind === "heavy" && heavyText(halt)}
      </span>
      {halt.kind !== "refused" && (
        <Button className="primary" run={solveAnyway}>
          Solve
        </Button>
      )}
      {history.getState().pastStates.length > 0 && <Button run={history.getState().undo}>Undo</Button>}
    </div>
  );
}

/** Warnings stay for as long as they are true. They float, so that one that comes and goes in a drag moves nothing. */
function Warnings() {
  const results = useResults(useShallow(({ solved, measured }) => ({ solved, measured })));
  // With Stokes flow the app hides the medium, and says so in its place.
  const warnings = summaryOf(results)?.warnings.filter(({ code }) => code !== "medium-ignored") ?? [];
  return (
    warnings.length > 0 && (
      <details className="message warnings">
        <summary>
          ⚠ {warnings[0].message}
          {warnings.length > 1 && ` (${warnings.length - 1} more)`}
        </summary>
        {warnings.slice(1, 30).map(({ message }) => (
          <p key={message}>{message}</p>
        ))}
      </details>
    )
  );
}

const GRAPHICS = {
  missing:
    "This browser has no WebGL 2, so pictures cannot be drawn. The numbers still work. Turn on hardware acceleration, or try another browser.",
  lost: "The browser took the graphics away. The pictures return as soon as it gives them back.",
};

export function Messages() {
  const notices = useSession((session) => session.notices);
  const graphics = useGraphics(({ state }) => state);
  return (
    <div className="messages">
      {notices.map((notice) => (
        <div key={notice.text} className="message" role="status">
          <span>{notice.text}</span>
          {notice.action && (
            <Button
              className="primary"
              run={() => {
                dismiss(notice);
                notice.action?.run();
              }}
            >
              {notice.action.label}
            </Button>
          )}
          <Button className="quiet" aria-label="Dismiss" run={() => dismiss(notice)}>
            ×
          </Button>
        </div>
      ))}
      {graphics !== "working" && (
        <p className="message alarm" role="alert">
          {GRAPHICS[graphics]}
        </p>
      )}
      <Halt />
      <Warnings />
    </div>
  );
}
