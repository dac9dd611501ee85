// The commands that the server has not answered yet, drawn at once so that the user need not wait for it.
import { indexOf } from "../map/ids.js";

export const SKETCH_RADIUS = 11;
export const ACCENT = "#1c83e1";

export class Sketch {
  /** The clients that are not in the scene yet, and those that are still there but have been removed. */
  added = new Set();
  removed = new Set();
  /** New points and new names, by id. */
  places = new Map();
  names = new Map();
  ties = [];
  /** Whether an empty map has been asked for. */
  isCleared = false;

  constructor(commands, scene) {
    for (const command of commands) {
      for (const [id, x, y] of command.places ?? []) {
        this.places.set(id, { x, y });
      }
      const newcomers = command.kind === "add" ? [command.client] : (command.places ?? []).map(([id]) => id);
      for (const id of newcomers.filter((each) => indexOf(scene, each) < 0)) {
        this.added.add(id);
      }
      if (command.kind === "new") {
        Object.assign(this, {
          isCleared: true,
          added: new Set(),
          removed: new Set(scene.ids ?? scene.labels),
          ties: [],
        });
      } else if (command.kind === "tie") {
        this.ties.push(command);
      } else if (command.kind === "rename") {
        this.names.set(command.client, command.name);
      } else if (command.kind === "remove") {
        this.removed = new Set([...this.removed, ...command.clients]);
      }
    }
  }
}

/** Draw a line between two places on a canvas. */
export function drawLine(pen, from, to) {
  pen.beginPath();
  pen.moveTo(from.x, from.y);
  pen.lineTo(to.x, to.y);
  pen.stroke();
}

function drawBetween(pen, map, editor, { source, target }) {
  const ends = [editor.placeOf(source), editor.placeOf(target)];
  if (ends.every(Boolean)) {
    drawLine(pen, ...ends.map((end) => map.onCanvas(end)));
  }
}

export function drawSelectedTie(pen, map, editor) {
  pen.save();
  Object.assign(pen, { strokeStyle: ACCENT, lineWidth: 6, lineCap: "round", globalAlpha: 0.45 });
  drawBetween(pen, map, editor, editor.tie);
  pen.restore();
}

export function drawSketch(pen, map, editor) {
  const { added, removed, ties } = editor.sketch;
  pen.save();
  Object.assign(pen, { strokeStyle: "#868c96", lineWidth: 1.5, fillStyle: "#9aa0a6" });
  for (const tie of ties) {
    drawBetween(pen, map, editor, tie);
  }
  for (const id of [...added, ...removed].filter((each) => editor.placeOf(each))) {
    const { x, y } = map.onCanvas(editor.placeOf(id));
    const radius = map.spots.radii[indexOf(editor.maps.scene, id)] ?? SKETCH_RADIUS;
    pen.fillStyle = removed.has(id) ? editor.maps.theme.background : "#9aa0a6";
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
  pen.restore();
}
