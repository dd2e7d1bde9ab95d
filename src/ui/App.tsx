import { Component, lazy, type ReactNode, Suspense, useLayoutEffect } from "react";
import { useLesson } from "../store/lesson";
import { useSession } from "../store/session";
import { useView } from "../store/view";
import { Stage } from "../view/Stage";
import { Sidebar } from "./controls/Sidebar";
import { Explore } from "./explore/Explore";
import { Header } from "./Header";
import { Inspector } from "./inspector/Inspector";
import { Messages } from "./Messages";
import { useShown, useTheme } from "./presenting";
import { StatusBar } from "./StatusBar";
import { Timeline } from "./timeline/Timeline";

const Compare = lazy(async () => ({ default: (await import("./studies/Compare")).Compare }));
const CompareSettings = lazy(async () => ({ default: (await import("./studies/CompareSettings")).CompareSettings }));
const Sweep = lazy(async () => ({ default: (await import("./studies/Sweep")).Sweep }));
const SweepSettings = lazy(async () => ({ default: (await import("./studies/SweepSettings")).SweepSettings }));
const Papers = lazy(async () => ({ default: (await import("./papers/Papers")).Papers }));
const Dialogs = lazy(async () => ({ default: (await import("./share/dialogs")).Dialogs }));

const MODES = { explore: [Explore, Inspector], compare: [Compare, CompareSettings], sweep: [Sweep, SweepSettings] };

/** Keeps a part that fails to load or to draw from taking the page, and the person's work, down with it. */
class Contained extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};
  static getDerivedStateFromError = (error: Error) => ({ error });

  override render() {
    const { error } = this.state;
    if (!error) return <Suspense>{this.props.children}</Suspense>;
    return (
      <p className="fault" role="alert">
        This part could not be shown ({error.message}). Reload the page; your work is autosaved.
      </p>
    );
  }
}

function Workspace() {
  const mode = useView((view) => view.mode);
  const [presentation, dialog] = [
    useSession((session) => session.presentation),
    useSession((session) => session.dialog),
  ];
  const playing = useLesson(({ lesson, recording }) => lesson !== undefined && !recording);
  const inspecting = [useShown("inspector"), useShown("diagnosis"), mode !== "explore"].includes(true);
  const [Middle, Right] = MODES[mode];
  return (
    <div className="app" data-lesson={playing}>
      {presentation !== "embed" && <Header />}
      <Contained>
        <Sidebar />
      </Contained>
      <main data-clip>
        <Contained key={mode}>
          <Middle />
        </Contained>
        <Messages />
        <Contained>{mode === "explore" && <Timeline />}</Contained>
      </main>
      <Contained key={mode}>{inspecting && <Right />}</Contained>
      <StatusBar />
      {dialog && (
        <Contained>
          <Dialogs name={dialog} />
        </Contained>
      )}
    </div>
  );
}

export function App() {
  const presentation = useSession((session) => session.presentation);
  const paper = useSession((session) => session.paper);
  const { dark } = useTheme();
  useLayoutEffect(() => {
    Object.assign(document.documentElement.dataset, { theme: dark ? "dark" : "light", presentation });
  }, [dark, presentation]);
  return (
    <>
      {paper === undefined ? (
        <Workspace />
      ) : (
        <Contained>
          <Papers wanted={paper} />
        </Contained>
      )}
      <Stage />
    </>
  );
}
