import "./styles/bars.css";
import "./styles/sidebars.css";
import "./styles/dialogs.css";
import { Component, lazy, type ReactNode, Suspense, useLayoutEffect } from "react";
import { useSession } from "../store/session";
import { useClass } from "../store/teaching/class";
import { useLesson } from "../store/teaching/lesson";
import { useView } from "../store/view";
import { Stage } from "../view/Stage";
import { ChartSlot } from "./ChartPlace";
import { HelpOnRequest } from "./controls/Help";
import { Sidebar } from "./controls/Sidebar";
import { Explore } from "./explore/Explore";
import { Header } from "./Header";
import { Inspector } from "./inspector/Inspector";
import { useFolded, useLayout, usePlayingLesson, useToolsBeside } from "./layout";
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

/** Whether the left column has anything to show. A projector or an embedded page may have chosen no controls. */
function useControlsShown(): boolean {
  const desk = useSession(({ presentation }) => presentation === "desk");
  const taught = [useLesson(({ lesson }) => lesson), useClass(({ visit }) => visit)].some(Boolean);
  const chosen = useView(({ controls }) => controls.some((id) => !["tools", "inspector", "diagnosis"].includes(id)));
  return desk || taught || chosen;
}

function Workspace() {
  const mode = useView((view) => view.mode);
  const [presentation, dialog] = [
    useSession((session) => session.presentation),
    useSession((session) => session.dialog),
  ];
  const has = {
    controls: useControlsShown(),
    inspector: [useShown("inspector"), useShown("diagnosis"), mode !== "explore"].includes(true),
  };
  const [left, right] = [!useFolded("controls") && has.controls, !useFolded("inspector") && has.inspector];
  const [Middle, Right] = MODES[mode];
  return (
    <div
      className="app"
      data-layout={useLayout()}
      data-lesson={usePlayingLesson()}
      data-tools-beside={useToolsBeside()}
    >
      {presentation !== "embed" && <Header />}
      <HelpOnRequest value>
        {left && (
          <div className="left">
            <Contained>
              <Sidebar />
            </Contained>
            <Messages />
          </div>
        )}
        <div className="work">
          <main data-clip>
            <Contained key={mode}>
              <Middle />
            </Contained>
            <Contained>{mode === "explore" && <Timeline />}</Contained>
            {!left && <Messages />}
          </main>
          <div className="right">
            <ChartSlot />
            <Contained key={mode}>{right && <Right />}</Contained>
          </div>
        </div>
      </HelpOnRequest>
      <StatusBar foldable={has} />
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
