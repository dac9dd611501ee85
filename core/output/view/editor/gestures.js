// What a mouse, a pen or a finger does on a map while a tool is in hand.
import { add, pointerIn } from "../dom.js";
import { clientAt, isInView } from "../map/discs.js";
import { idOf } from "../map/ids.js";
import { ACCENT, drawLine, SKETCH_RADIUS } from "./sketch.js";

// A pointer that moves less than this has clicked. A finger is less steady, and less exact.
const SLOP = { mouse: 4, pen: 6, touch: 10 };
const TIE_REACH = { mouse: 5, pen: 7, touch: 12 };

function distanceToLine(place, from, to) {
  const [across, down] = [to.x - from.x, to.y - from.y];
  const along = ((place.x - from.x) * across + (place.y - from.y) * down) / (across ** 2 + down ** 2 || 1);
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(place.x - from.x - share * across, place.y - from.y - share * down);
}

export class Gestures {
  /** The press that is under way, or null. */
  press = null;
  /** The points of the clients that are being dragged, by id. */
  dragged = new Map();

  constructor(editor) {
    this.editor = editor;
    this.listeners = {
      pointermove: (event) => this.follow(event),
      pointerup: (event) => this.release(event),
      pointercancel: () => this.end(),
    };
  }

  /** Return the id of the client at a place on a map, or nothing. */
  clientAt(map, place) {
    const { editor } = this;
    for (const id of [...editor.sketch.added].filter((each) => editor.placeOf(each))) {
      const { x, y } = map.onCanvas(editor.placeOf(id));
      if (Math.hypot(x - place.x, y - place.y) < SKETCH_RADIUS + 5) {
        return id;
      }
    }
    const client = clientAt(map.spots, place);
    const id = client < 0 ? undefined : idOf(editor.maps.scene, client);
    return editor.sketch.removed.has(id) ? undefined : id;
  }

  /** Return the nearest drawn tie within reach of a place, or nothing. */
  tieAt({ spots }, place, reach) {
    const { scene } = this.editor.maps;
    const spotOf = (client) => ({ x: spots.x[client], y: spots.y[client] });
    let nearest = { line: -1, distance: reach };
    for (let line = 0; line < scene.drawnTies; line++) {
      const distance = distanceToLine(place, spotOf(scene.sources[line]), spotOf(scene.targets[line]));
      if (distance < nearest.distance) {
        nearest = { line, distance };
      }
    }
    return nearest.line < 0 ? undefined : this.editor.tieAt(nearest.line);
  }

  /** A press on an empty place with the Draw tool goes on to vis, which pans and pinches. */
  begin(map, event) {
    const { editor } = this;
    if (!editor.isEditing || !map.spots || event.button || event.target.closest("input")) {
      return;
    }
    if (this.press) {
      this.end(); // a second finger
      return;
    }
    document.activeElement?.blur();
    const start = pointerIn(map.stage, event);
    const client = this.clientAt(map, start);
    this.press = { map, client, start, place: start, type: event.pointerType in SLOP ? event.pointerType : "mouse" };
    if (client !== undefined || editor.tool === "move") {
      event.stopPropagation();
      event.preventDefault();
    }
    for (const [name, listener] of Object.entries(this.listeners)) {
      window.addEventListener(name, listener, true);
    }
  }

  follow(event) {
    const { press, editor } = this;
    press.place = pointerIn(press.map.stage, event);
    press.isDrag ||= Math.hypot(press.place.x - press.start.x, press.place.y - press.start.y) > SLOP[press.type];
    if (press.isDrag && press.client !== undefined && editor.tool === "move") {
      const ids = editor.group.includes(press.client) ? editor.group : [press.client];
      press.origins ??= ids.map((id) => [id, editor.placeOf(id)]);
      const [from, to] = [press.map.inScene(press.start), press.map.inScene(press.place)];
      const moved = ({ x, y }) => ({ x: x + to.x - from.x, y: y + to.y - from.y });
      this.dragged = new Map(press.origins.map(([id, origin]) => [id, moved(origin)]));
    }
    editor.showPlaces();
  }

  release(event) {
    const { press, editor, dragged } = this;
    if (!press.isDrag) {
      this.click(press, event.shiftKey);
    } else if (dragged.size) {
      editor.moveTo(dragged);
    } else if (editor.tool === "move") {
      editor.select([...new Set([...(event.shiftKey ? editor.selection : []), ...this.clientsInBox(press)])]);
    } else if (press.client !== undefined) {
      this.connect(press);
    }
    this.end();
  }

  click({ map, client, start, type }, isAdding) {
    const { editor } = this;
    const tie = client === undefined && !editor.sketch.isCleared && this.tieAt(map, start, TIE_REACH[type]);
    if (tie) {
      editor.select([], tie);
    } else if (client === undefined && editor.tool === "draw") {
      this.askForName(map, editor.addClient(map.inScene(start)), type);
    } else if (client === undefined) {
      editor.select([]);
    } else if (isAdding) {
      const others = editor.selection.filter((id) => id !== client);
      editor.select(others.length < editor.selection.length ? others : [...others, client]);
    } else {
      editor.select([client]);
    }
  }

  /** A tie that ends on an empty place gets a new client there. */
  connect({ map, client, place, type }) {
    const { editor } = this;
    const target = this.clientAt(map, place);
    const isOnMap = place.x > 0 && place.y > 0 && place.x < map.spots.width && place.y < map.spots.height;
    if (target === undefined && isOnMap) {
      const newcomer = editor.freshId();
      const { x, y } = map.inScene(place);
      Object.assign(editor, { group: [], tie: null });
      editor.addTie({ source: client, target: newcomer, places: [[newcomer, x, y]] }, { client: newcomer });
      this.askForName(map, newcomer, type);
    } else if (target !== undefined && target !== client) {
      Object.assign(editor, { group: [], tie: null });
      editor.addTie({ source: client, target }, { client: "" });
    }
  }

  clientsInBox({ map: { spots }, start, place }) {
    const isBetween = (value, one, other) => (value - one) * (value - other) <= 0;
    const { scene } = this.editor.maps;
    const ids = [];
    for (let client = 0; client < spots.x.length; client++) {
      const isInBox = isBetween(spots.x[client], start.x, place.x) && isBetween(spots.y[client], start.y, place.y);
      if (isInBox && isInView(spots, client)) {
        ids.push(idOf(scene, client));
      }
    }
    return ids;
  }

  /** Offer a box for a new client's name, under its disc. A finger would get a keyboard over the map, and so gets none. */
  askForName(map, client, type) {
    if (type !== "mouse") {
      return;
    }
    const { x, y } = map.onCanvas(this.editor.placeOf(client) ?? map.inScene(this.press.place));
    const box = add(map.stage, "input", { className: "name-box", placeholder: "Type a name", maxLength: 80 });
    box.ariaLabel = "Name of the new client";
    box.style.left = `${Math.min(Math.max(x - 55, 2), map.spots.width - 112)}px`;
    box.style.top = `${y + 46 < map.spots.height ? y + 19 : y - 45}px`;
    box.onblur = () => {
      box.onblur = null;
      if (box.value.trim()) {
        this.editor.send({ kind: "rename", client, name: box.value });
      }
      box.remove();
    };
    box.onkeydown = (event) => {
      const isForTheMap = !box.value && (event.ctrlKey || event.metaKey || event.key === "Delete");
      if (event.key === "Escape") {
        box.value = "";
      }
      if (["Enter", "Escape"].includes(event.key) || (isForTheMap && /^(z|y|Delete)$/i.test(event.key))) {
        box.blur();
        if (isForTheMap) {
          this.editor.obeyKey(event);
        }
        event.stopPropagation();
      }
    };
    box.focus({ preventScroll: true });
  }

  /** Draw the tie or the box that is being dragged out. */
  draw(pen, map) {
    const { press, editor } = this;
    if (!press?.isDrag || press.map !== map) {
      return;
    }
    const { start, place, client } = press;
    pen.save();
    Object.assign(pen, { strokeStyle: ACCENT, fillStyle: `${ACCENT}22`, lineWidth: 2 });
    if (client === undefined && editor.tool === "move") {
      const box = [start.x, start.y, place.x - start.x, place.y - start.y];
      pen.lineWidth = 1;
      pen.fillRect(...box);
      pen.strokeRect(...box);
    } else if (client !== undefined && editor.tool === "draw" && editor.placeOf(client)) {
      const target = this.clientAt(map, place);
      const end = target === undefined ? place : map.onCanvas(editor.placeOf(target));
      drawLine(pen, map.onCanvas(editor.placeOf(client)), end);
      pen.beginPath();
      pen.arc(end.x, end.y, SKETCH_RADIUS, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
    pen.restore();
  }

  end() {
    for (const [name, listener] of Object.entries(this.listeners)) {
      window.removeEventListener(name, listener, true);
    }
    if (this.press) {
      this.press = null;
      this.dragged = new Map();
      this.editor.onChange();
    }
  }
}
