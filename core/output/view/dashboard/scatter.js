// Each client's price against its centrality, in the colours of the second map.
import { add, addSvg, clamp, clearedPen, pointerIn } from "../dom.js";
import { clientAt, paintDiscs, ringDisc } from "../map/discs.js";
import { Tooltip } from "../map/tooltip.js";
import { drawAxes, PlotArea } from "./plot.js";

// As in core/output/dashboard/frames.py. A higher position stands for none.
const LAST_POSITION = 254;

export class Scatter {
  constructor(parent, maps) {
    this.maps = maps;
    this.stage = add(parent, "div", { className: "plot scatter" });
    this.svg = addSvg(this.stage, "svg", { role: "img" });
    this.dots = add(this.stage, "canvas");
    this.rings = add(this.stage, "canvas");
    const tooltip = new Tooltip(this.stage);
    this.stage.onpointermove = (event) => {
      if (event.pointerType === "mouse" && this.spots) {
        const place = pointerIn(this.stage, event);
        maps.point(clientAt(this.spots, place), tooltip, place);
      }
    };
    this.stage.onpointerleave = () => maps.point(-1, tooltip);
    this.stage.onclick = (event) => this.spots && maps.select(clientAt(this.spots, pointerIn(this.stage, event)));
  }

  /** `across` and `up` are each client's positions along the axes. */
  draw(axes, across, up) {
    const { maps, svg } = this;
    const { width, height } = this.size;
    const paint = maps.all[1].paint;
    const inputs = [axes, across, up, paint, maps.lit, width, height];
    if (this.inputs?.every((input, index) => input === inputs[index])) {
      this.drawRings();
      return;
    }
    this.inputs = inputs;
    const area = new PlotArea(width, height);
    svg.replaceChildren();
    this.stage.classList.toggle(
      "is-blank",
      up.every((position) => position > LAST_POSITION),
    );
    svg.ariaLabel = `Scatter of each client's ${axes.up.title} against its ${axes.across.title}`;
    drawAxes(svg, area, axes.across, axes.up);
    const y = area.y(axes.middle);
    addSvg(svg, "line", { class: "bound", x1: area.left, x2: area.right, y1: y, y2: y });
    const labelY = axes.middle > 0.1 ? y + 13 : y - 5;
    addSvg(svg, "text", { x: area.right, y: labelY, "text-anchor": "end" }, axes.middleTitle);
    const radius = clamp(14 / Math.log2(across.length + 2) ** 0.65 - across.length / 5000, 1.2, 6);
    this.spots = {
      width,
      height,
      x: new Float32Array(across).map((position) => area.x(position / LAST_POSITION)),
      y: new Float32Array(up).map((position) =>
        position > LAST_POSITION ? Number.NaN : area.y(position / LAST_POSITION),
      ),
      radii: new Float32Array(across.length).fill(radius),
    };
    const pen = clearedPen(this.dots, width, height);
    paintDiscs(pen, this.spots, this.uncovered(across, up), { paint, outside: maps.scene.outside, lit: maps.lit });
    this.drawRings();
  }

  /** Return the clients that are not exactly under another. In a crowd, most are. */
  uncovered(across, up) {
    const { smallestFirst, lit } = this.maps;
    const placeOf = (client) => (lit?.[client] ?? 0) * 65536 + across[client] * 256 + up[client];
    const topmost = new Int32Array(2 * 65536);
    for (const client of smallestFirst) {
      topmost[placeOf(client)] = client;
    }
    return smallestFirst.filter((client) => topmost[placeOf(client)] === client);
  }

  drawRings() {
    const { spots, maps } = this;
    if (!spots) {
      return;
    }
    const pen = clearedPen(this.rings, spots.width, spots.height);
    for (const { client } of [maps.selected, maps.pointed].filter(Boolean)) {
      ringDisc(pen, spots, client, maps.theme);
    }
  }
}
