// The profit ratio over μ with its bounds, and a marker at the present μ. A click on it sets μ.
import { range } from "../arrays.js";
import { add, addSvg, clamp, pointerIn } from "../dom.js";
import { drawAxes, PlotArea } from "./plot.js";

const MU_AXIS = { title: "Share of influence reversed (μ)", ticks: range(6).map((step) => [`${step / 5}`, step / 5]) };
const SNAP_PIXELS = 5;

/** Return an axis from a round number below the lowest ratio up to 1. */
function ratioAxis(lowest) {
  const wanted = Math.max(1 - lowest, 1e-3) / 5;
  const power = 10 ** Math.floor(Math.log10(wanted));
  const step = [1, 2, 5, 10].find((factor) => factor * power >= wanted) * power;
  const steps = Math.max(1, Math.ceil((1 - lowest) / step - 1e-9));
  const label = (count) => `${Number((1 - count * step).toFixed(6))}`.replace("-", "−");
  return {
    title: "Profit ratio (P0/P1)",
    ticks: range(steps + 1).map((count) => [label(count), 1 - count / steps]),
    position: (ratio) => 1 - (1 - ratio) / (steps * step),
  };
}

/** Split points wherever one has no value, so that it leaves a gap. */
function unbrokenRuns(points, key) {
  const runs = [[]];
  for (const point of points) {
    if (point[key] === null) {
      runs.push([]);
    } else {
      runs.at(-1).push(point);
    }
  }
  return runs.filter((run) => run.length);
}

function ratioOnLine(points, mu) {
  const before = points.findLast((point) => point.mu <= mu + 1e-9);
  const after = points.find((point) => point.mu >= mu - 1e-9);
  if (before.ratio === null || after.ratio === null) {
    return null;
  }
  return before.ratio + ((after.ratio - before.ratio) * (mu - before.mu)) / (after.mu - before.mu || 1);
}

export class Curve {
  constructor(parent, onChoose) {
    this.stage = add(parent, "div", { className: "plot curve" });
    this.svg = addSvg(this.stage, "svg", { role: "img", "aria-label": "The profit ratio over μ" });
    this.stage.onclick = (event) => this.area && onChoose(this.muAt(pointerIn(this.stage, event).x));
  }

  muAt(x) {
    const mu = clamp((x - this.area.left) / (this.area.right - this.area.left), 0, 1);
    const step = Math.round(10 * mu) / 10;
    return Math.abs(this.area.x(step) - x) <= SNAP_PIXELS ? step : Math.round(100 * mu) / 100;
  }

  /** `marker` has a μ, or null for none, and the exact ratio there if that is known. `ghost` is the curve at the start. */
  draw(points, marker, ghost) {
    const { svg, size } = this;
    const inputs = [points, marker.mu, marker.ratio, size, ghost];
    if (this.inputs?.every((input, index) => input === inputs[index])) {
      return;
    }
    this.inputs = inputs;
    svg.replaceChildren();
    this.area = new PlotArea(size.width, size.height);
    const ratios = [...points.flatMap((point) => [point.ratio, point.lower]), marker.ratio];
    ratios.push(...(ghost ?? []).map((point) => point.ratio));
    this.axis = ratioAxis(Math.min(1, ...ratios.filter((ratio) => ratio !== null)));
    drawAxes(svg, this.area, MU_AXIS, this.axis);
    this.drawBounds(points);
    for (const run of unbrokenRuns(ghost ?? [], "ratio")) {
      addSvg(svg, "polyline", { class: "ghost", points: this.corners(run, "ratio") });
    }
    let line = points;
    if (marker.mu !== null && marker.ratio !== null && points.length) {
      line = [...points, marker].sort((one, other) => one.mu - other.mu);
    }
    for (const run of unbrokenRuns(line, "ratio")) {
      addSvg(svg, "polyline", { class: "ratio", points: this.corners(run, "ratio") });
    }
    for (const point of points.filter((each) => each.ratio !== null)) {
      const dot = addSvg(svg, "circle", { class: "step", r: 2.5, ...this.centre(point) });
      addSvg(dot, "title", {}, `μ = ${point.mu}: ${point.ratio.toFixed(4)}`);
    }
    if (points.some((point) => point.ratio !== null)) {
      this.drawKey(points, ghost);
    }
    if (marker.mu !== null && points.length) {
      this.drawMarker({ mu: marker.mu, ratio: marker.ratio ?? ratioOnLine(points, marker.mu) });
    }
  }

  centre({ mu, ratio }) {
    return { cx: this.area.x(mu), cy: this.area.y(this.axis.position(ratio)) };
  }

  corners(points, key) {
    return points.map((point) => `${this.area.x(point.mu)},${this.area.y(this.axis.position(point[key]))}`).join(" ");
  }

  drawBounds(points) {
    for (const run of unbrokenRuns(points, "lower")) {
      const outline = `${this.corners(run, "lower")} ${this.corners(run.toReversed(), "upper")}`;
      addSvg(this.svg, "polygon", { class: "between-bounds", points: outline });
      for (const key of ["lower", "upper"]) {
        addSvg(this.svg, "polyline", { class: "bound", points: this.corners(run, key) });
      }
    }
  }

  /** The key stands in the lower corner that the curve leaves free. */
  drawKey(points, ghost) {
    const { area, svg } = this;
    const entries = [["ratio", "Profit kept if you ignore the ties"]];
    if (points.some((point) => point.lower !== null)) {
      entries.push(["bound", "Its bounds, whatever the demand"]);
    }
    if (ghost?.length) {
      entries.push(["ghost", "Before your edits"]);
    }
    const isLowOnTheRight = (points.at(-1)?.ratio ?? 1) < (points[0]?.ratio ?? 0);
    const left = isLowOnTheRight ? area.left + 6 : area.right - 196;
    for (const [row, [kind, text]] of entries.entries()) {
      const y = area.bottom - 10 - 15 * (entries.length - 1 - row);
      addSvg(svg, "line", { class: kind, x1: left, x2: left + 14, y1: y, y2: y });
      addSvg(svg, "text", { x: left + 19, y: y + 4 }, text);
    }
  }

  drawMarker(marker) {
    const { area, svg } = this;
    const x = area.x(marker.mu);
    addSvg(svg, "line", { class: "marker-line", x1: x, x2: x, y1: area.top, y2: area.bottom });
    if (marker.ratio !== null) {
      const data = { "data-mu": marker.mu, "data-ratio": marker.ratio };
      addSvg(svg, "circle", { class: "marker", r: 6, ...this.centre(marker), ...data });
    }
  }
}
