// A map's colour bar or swatches, and what its sizes and shapes mean.
import { add } from "../dom.js";

export function fillLegend(holder, paint, caption) {
  const signature = JSON.stringify([paint.legend, paint.note, caption]);
  if (holder.signature === signature) {
    return;
  }
  holder.signature = signature;
  holder.replaceChildren();
  if (paint.gradient) {
    const stops = paint.legend.map(([, colour]) => colour).join(", ");
    add(holder, "div", { className: "legend-bar" }).style.background = `linear-gradient(to right, ${stops})`;
    const ticks = add(holder, "div", { className: "legend-ticks" });
    for (const [textContent] of paint.legend) {
      add(ticks, "span", { textContent });
    }
  } else {
    const swatches = add(holder, "div", { className: "legend-swatches" });
    for (const [text, colour] of paint.legend) {
      const swatch = add(swatches, "span");
      add(swatch, "i").style.background = colour;
      swatch.append(text);
    }
  }
  add(holder, "div", { className: "note", textContent: `${paint.note} ${caption}`.trim() });
}
