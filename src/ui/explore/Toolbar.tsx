import { equationFor } from "../../core/equations/equation";
import type { View } from "../../core/io/view";
import { dimensionOf } from "../../core/scene/geometry";
import { hasMedium } from "../../store/declared";
import { useScene } from "../../store/editing/scene";
import { type Tool, useAtDesk, useSession } from "../../store/session";
import { isApart, pullApart, resetCamera, useView } from "../../store/view";
import { Button, logarithmicStops, Select, Slider, Toggle } from "../controls/inputs";
import { Icon } from "../Icon";
import { useCramped, usePlayingLesson } from "../layout";
import { CheckItem, Item, Menu, Separator } from "../Menu";
import { useCrowding } from "./PanelGrid";

const TOOLS: Record<Tool, string> = {
  select: "Select",
  channel: "Channel",
  inclusion: "Inclusion",
  hole: "Hole",
  brush: "Brush",
  eraser: "Eraser",
  source: "Source",
  cut: "Line cut",
};

/** Without a medium, all that is drawn is an obstacle. */
const FLOW_TOOLS = {
  select: "Select",
  hole: "Obstacle",
  channel: "Wall",
  brush: "Brush",
  eraser: "Eraser",
  cut: "Line cut",
};

const HINTS: Record<Tool, string> = {
  select: "Click a cell to inspect it. Drag a shape to move it, or a handle to resize it.",
  channel: "Drag along its path.",
  inclusion: "Drag on a picture.",
  hole: "Drag on a picture.",
  brush: "Paint on a picture.",
  eraser: "Rub out strokes, channels and circles.",
  source: "Click or drag to place the point source.",
  cut: "Drag a line to plot the fields along it.",
};

const WIDTHS = logarithmicStops(0.005, 0.2, [1, 1.5, 2, 3, 5, 7]);

export const chooseTool = (tool: Tool) => useSession.setState({ tool, corners: [], shape: undefined });

function ToolOptions() {
  const { tool, outline, paint, strokeWidth } = useSession();
  const flow = useScene(({ scene }) => !hasMedium(scene));
  const outlined = tool === "inclusion" || tool === "hole";
  const paints = tool === "channel" || tool === "brush";
  if (tool === "select") return null;
  return (
    <div className="tool-options">
      {outlined && (
        <Select
          label="Outline"
          value={outline}
          choices={{ circle: "Circle", rectangle: "Rectangle", ellipse: "Ellipse", polygon: "Polygon" }}
          commit={(chosen) => useSession.setState({ outline: chosen, corners: [] })}
        />
      )}
      {paints && !flow && (
        <Select
          label="What the stroke is"
          value={paint}
          choices={{ features: "Feature", perforations: "Hole" }}
          commit={(list) => useSession.setState({ paint: list })}
        />
      )}
      {(paints || tool === "eraser") && (
        <>
          <span>Width {strokeWidth}</span>
          <Slider
            label="Stroke width"
            stops={WIDTHS}
            value={strokeWidth}
            commit={(width) => void useSession.setState({ strokeWidth: width })}
          />
        </>
      )}
      <span className="help">
        {outlined && outline === "polygon" ? "Click its corners, then the first again or Enter." : HINTS[tool]}
      </span>
    </div>
  );
}

function ViewMenu() {
  const view = useView();
  const snap = useSession((session) => session.snap);
  const solid = useScene(({ scene }) => dimensionOf(scene) === 3);
  const flag = (key: "contours" | "grid" | "fineMesh" | "sharedRange" | "reference", label: string) => (
    <CheckItem label={label} checked={Boolean(view[key])} set={(on) => useView.setState({ [key]: on })} />
  );
  const cut = [0, 1].map((s) => view.selection.with(0, s)) as View["cut"];
  return (
    <Menu label="View">
      {flag("contours", "Contours")}
      {flag("grid", "Coarse grid")}
      {flag("fineMesh", "Fine mesh")}
      {!solid && <CheckItem label="Coarse cells pulled apart" checked={isApart(view)} set={pullApart} />}
      {flag("sharedRange", "One colour range for both solutions")}
      {flag("reference", "Solve the fine reference")}
      <Separator />
      {(["fine", "coarse"] as const).map((grid) => (
        <CheckItem
          key={grid}
          label={`Snap to the ${grid} grid`}
          checked={snap === grid}
          set={(on) => useSession.setState({ snap: on ? grid : "off" })}
        />
      ))}
      <Separator />
      <Item label="Cut across the selection" run={() => useView.setState({ cut })} />
      <Item label="Reset the camera" run={resetCamera} />
    </Menu>
  );
}

function PanelCount() {
  const layout = useView((view) => view.layout);
  const crowded = useCrowding((crowding) => crowding.crowded);
  const choose = (count: string) => {
    useCrowding.setState({ insisted: count !== "1" });
    useView.setState({ layout: Number(count) as 1 | 2 | 4 });
  };
  return (
    <Select
      label="Panels"
      value={String(crowded ? 1 : layout)}
      choices={{ 1: "1 panel", 2: "2 panels", 4: "4 panels" }}
      commit={choose}
    />
  );
}

export function Toolbar({ layouts }: { layouts?: boolean }) {
  const tool = useSession((session) => session.tool);
  const zoomed = useView(({ camera }) => camera.zoom > 1);
  const shown = useView(({ controls }) => controls.includes("tools"));
  const hasSource = useScene(({ scene }) => equationFor(scene.problem).pointSource !== undefined);
  const flow = useScene(({ scene }) => !hasMedium(scene));
  const solid = useScene(({ scene }) => dimensionOf(scene) === 3);
  const tools = (Object.entries(flow ? FLOW_TOOLS : TOOLS) as [Tool, string][]).filter(
    ([name]) => (name !== "source" || hasSource || tool === name) && (name !== "eraser" || !solid),
  );
  const presenting = !useAtDesk();
  const [playing, cramped] = [usePlayingLesson(), useCramped()];
  if ((presenting || (playing && cramped)) && !shown) return null;
  return (
    <div className="toolbar">
      <fieldset className="tools" aria-label="Tool">
        {tools.map(([name, label]) => (
          <Toggle key={name} pressed={name === tool} title={HINTS[name]} set={() => chooseTool(name)}>
            <Icon name={name} />
            <span>{label}</span>
          </Toggle>
        ))}
      </fieldset>
      <ToolOptions />
      <div className="buttons">
        {zoomed && <Button run={resetCamera}>Fit</Button>}
        {layouts && <PanelCount />}
        <ViewMenu />
      </div>
    </div>
  );
}
