import "./styles/bars.css";
import "./styles/sidebars.css";
import "./styles/dialogs.css";
import { Component, lazy, type ReactNode, Suspense, useLayoutEffect } from "react";
import { useHistory } from "../store/pictures/playback";
import { useAtDesk, usePresentation, useSession } from "../store/session";
import { useClass } from "../store/teaching/class";
import { useLesson } from "../store/teaching/lesson";
import { useView } from "../store/view";
import { SharedCanvas } from "../view/SharedCanvas";
import { ChartSlot } from "./ChartView";
import { Fault, HelpOnRequest } from "./controls/inputs";
import { Sidebar } from "./controls/Sidebar";
import { Explore } from "./explore/Explore";
import { Header } from "./Header";
import { Inspector } from "./inspector/Inspector";
import { useFolded, useLayout, usePlayingLesson, useShown, useTheme, useToolsBeside } from "./layout";
import { Messages } from "./Messages";
import { StatusBar } from "./StatusBar";

const Compare = lazy(() => import("./studies/Compare"));
const CompareSettings = lazy(() => import("./studies/CompareSettings"));
const Sweep = lazy(() => import("./studies/Sweep"));
const SweepSettings = lazy(() => import("./studies/SweepSettings"));
const Timeline = lazy(() => import("./timeline/Timeline"));
const Papers = lazy(() => import("./papers/Papers"));
const Dialogs = lazy(() => import("./share/dialogs"));

const MODES = { explore: [Explore, Inspector], compare: [Compare, CompareSettings], sweep: [Sweep, SweepSettings] };

/** Keeps a part that fails to load or to draw from taking the page, and the person's work, down with it. */
class Contained extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};
  static getDerivedStateFromError = (error: Error) => ({ error });

  override render() {
    const { error } = this.state;
    if (!error) return <Suspense>{this.props.children}</Suspense>;
    return <Fault text={`This part could not be shown (${error.message}). Reload the page; your work is autosaved.`} />;
  }
}

/** Whether the left column has anything to show. A projector or an embedded page may have chosen no controls. */
function useControlsShown(): boolean {
  const desk = useAtDesk();
  const taught = [useLesson(({ lesson }) => lesson), useClass(({ visit }) => visit)].some(Boolean);
  const chosen = useView(({ controls }) => controls.some((id) => !["tools", "inspector", "diagnosis"].includes(id)));
  return desk || taught || chosen;
}

function Workspace() {
  const mode = useView((view) => view.mode);
  const [presentation, dialog] = [usePresentation(), useSession((session) => session.dialog)];
  const has = {
    controls: useControlsShown(),
    inspector: [useShown("inspector"), useShown("diagnosis"), mode !== "explore"].includes(true),
  };
  const [left, right] = [!useFolded("controls") && has.controls, !useFolded("inspector") && has.inspector];
  const [Middle, Right] = MODES[mode];
  const stepped = useHistory() !== undefined;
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
            <Contained>{mode === "explore" && stepped && <Timeline />}</Contained>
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
  const presentation = usePresentation();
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
      <SharedCanvas />
    </>
  );
}
