// A client's name and figures, beside the pointer.
import { add, clamp } from "../dom.js";
import { formatAmount, formatCount } from "../format.js";

const MAX_FACTS = 5;

export class Tooltip {
  constructor(stage) {
    this.stage = stage;
    this.box = add(stage, "div", { className: "tooltip", hidden: true });
  }

  show(scene, picture, { client, outgoing, incoming }, { x, y }) {
    const { box, stage } = this;
    box.replaceChildren();
    add(box, "b", { textContent: scene.labels[client] });
    for (const textContent of linesAbout(scene, picture, client)) {
      add(box, "div", { textContent });
    }
    if (scene.isUndirected) {
      add(box, "div", { className: "outgoing", textContent: formatCount(outgoing.length, "contact") });
    } else {
      if (picture.mu) {
        add(box, "div", { className: "note", textContent: "At μ = 0:" });
      }
      add(box, "div", { className: "outgoing", textContent: `Protects ${formatCount(outgoing.length, "client")}` });
      add(box, "div", { className: "incoming", textContent: `Protected by ${formatCount(incoming.length, "client")}` });
    }
    box.hidden = false;
    // It keeps to the far side of the stage, where it hides few of the client's contacts.
    box.style.left = `${x > stage.clientWidth / 2 ? 4 : Math.max(0, stage.clientWidth - box.offsetWidth - 4)}px`;
    box.style.top = `${clamp(y - box.offsetHeight / 2, 4, stage.clientHeight - box.offsetHeight - 4)}px`;
  }

  hide() {
    this.box.hidden = true;
  }
}

function linesAbout(scene, { facts, grouping, paints }, client) {
  const lines = scene.outside[client] ? ["Not a customer"] : [];
  const known = facts.filter((fact) => Number.isFinite(fact.values[client]));
  for (const { title, values, unit } of known.slice(0, MAX_FACTS)) {
    lines.push(`${title}: ${formatAmount(values[client], unit)}`);
  }
  if (grouping?.codes[client] >= 0) {
    lines.push(`${grouping.title}: ${grouping.names[grouping.codes[client]]}`);
  }
  for (const { gradient, legend, title, codes } of paints) {
    if (!gradient && legend.length > 1 && title !== grouping?.title) {
      lines.push(`${title}: ${legend[codes[client]][0]}`);
    }
  }
  return lines;
}
