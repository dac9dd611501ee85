// The axes that the curve and the scatter share. A position along an axis runs from 0 to 1.
import { addSvg } from "../dom.js";

/** The area within the axes. dashboard.css lines the slider up with the left and right margins. */
export class PlotArea {
  constructor(width, height) {
    this.left = 52;
    this.right = width - 14;
    this.top = 8;
    this.bottom = height - 36;
  }

  x(position) {
    return this.left + position * (this.right - this.left);
  }

  y(position) {
    return this.bottom - position * (this.bottom - this.top);
  }
}

/** Draw grid lines, ticks and titles. Each axis has a title, and ticks as [label, position] pairs. */
export function drawAxes(svg, area, across, up) {
  for (const [label, position] of up.ticks) {
    const y = area.y(position);
    addSvg(svg, "line", { class: "grid", x1: area.left, x2: area.right, y1: y, y2: y });
    addSvg(svg, "text", { x: area.left - 6, y: y + 4, "text-anchor": "end" }, label);
  }
  for (const [label, position] of across.ticks) {
    addSvg(svg, "text", { x: area.x(position), y: area.bottom + 16, "text-anchor": "middle" }, label);
  }
  addSvg(svg, "text", { x: area.x(0.5), y: area.bottom + 31, "text-anchor": "middle" }, across.title);
  addSvg(svg, "text", { transform: `translate(10 ${area.y(0.5)}) rotate(-90)`, "text-anchor": "middle" }, up.title);
}
