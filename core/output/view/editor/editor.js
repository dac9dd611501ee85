// Editing on the maps: which tool is in hand, what is selected, and the commands that go to the server.
// Clients are known here by id, as an edit changes their numbers in the scene.
import { ringDisc } from "../map/discs.js";
import { idOf, indexOf } from "../map/ids.js";
import { Gestures } from "./gestures.js";
import { drawSelectedTie, drawSketch, Sketch } from "./sketch.js";

export class Editor {
  /** With "look" nothing can be changed on the map. The others are "draw" and "move". */
  tool = "look";
  /** The ids of several selected clients. One alone is the maps' own selection. */
  group = [];
  /** The selected tie's `source` and `target`, or null. */
  tie = null;

  /** `onChange` redraws the screen. */
  constructor(root, maps, onChange) {
    this.root = root;
    this.maps = maps;
    this.server = maps.server;
    this.onChange = onChange;
    this.gestures = new Gestures(this);
    this.sketch = new Sketch([], null);
    maps.editor = this;
    this.onKey = (event) => this.pressKey(event);
    document.addEventListener("keydown", this.onKey);
  }

  get isEditing() {
    return this.tool !== "look";
  }

  /** The ids of the selected clients, be they one or several. */
  get selection() {
    const { scene, selected } = this.maps;
    if (this.group.length) {
      return this.group;
    }
    const id = selected ? idOf(scene, selected.client) : this.server.pending.client;
    return id ? [id] : [];
  }

  setTool(tool) {
    if (tool === "look" && this.isEditing) {
      Object.assign(this, { group: [], tie: null });
      if (this.server.state.isDraft || this.server.state.isBlank || this.server.pending.commands) {
        this.send({ kind: "done" });
      }
    }
    this.tool = tool;
    this.onChange();
  }

  /** Send a command, and with it any change of settings. */
  send(command, settings = {}) {
    this.server.command(command, settings);
    this.onChange();
  }

  /** Bring the editor up to date with the scene, and with the commands that the server has not answered yet. */
  update() {
    const { maps, server } = this;
    if (server.state.drawRequests > Editor.drawRequests) {
      this.tool = "draw";
    }
    Editor.drawRequests = server.state.drawRequests;
    if (server.state.isBlank && !this.isEditing && !server.pending.commands) {
      this.tool = "draw";
    }
    const isCurrent = server.part("scene") === maps.scene;
    // Until the scene that answers them is drawn, the last commands still show.
    if (server.pending.commands || isCurrent) {
      this.commands = server.pending.commands ?? [];
    }
    this.sketch = new Sketch(this.commands ?? [], maps.scene);
    this.group = this.group.filter((id) => this.has(id));
    if (this.tie && isCurrent && !this.commands.length && !this.lineOf(this.tie)) {
      this.tie = null;
    }
    if (this.isEditing && !this.wasEditing) {
      this.holdHeights();
    }
    this.root.dataset.tool = this.tool;
    this.showPlaces();
  }

  /** The sentences above the maps change with each edit, and the maps must not move under the pointer. */
  holdHeights() {
    const parts = { answer: document.querySelector(".st-key-answer"), top: this.root.querySelector(".top") };
    for (const [name, part] of Object.entries(parts)) {
      document.body.style.setProperty(`--${name}-height`, `${part?.offsetHeight ?? 0}px`);
    }
  }

  /** Show clients where the user has put them, or is dragging them, ahead of the server. */
  showPlaces() {
    this.maps.displace(new Map([...this.sketch.places, ...this.gestures.dragged]));
    const isIdle = !this.isEditing && !this.wasEditing;
    this.wasEditing = this.isEditing;
    if (!isIdle) {
      this.maps.redrawTops();
    }
  }

  has(id) {
    return (indexOf(this.maps.scene, id) >= 0 || this.sketch.added.has(id)) && !this.sketch.removed.has(id);
  }

  labelOf(id) {
    const { scene } = this.maps;
    return this.sketch.names.get(id) ?? scene.labels[indexOf(scene, id)] ?? id;
  }

  /** Return a client's point in the scene. */
  placeOf(id) {
    const { scene } = this.maps;
    const client = indexOf(scene, id);
    return client < 0
      ? (this.gestures.dragged.get(id) ?? this.sketch.places.get(id))
      : { x: scene.x[client], y: scene.y[client] };
  }

  /** Return the scene's line between a tie's ends, whichever way it runs, or nothing. */
  lineOf({ source, target }) {
    const { scene } = this.maps;
    const ends = [indexOf(scene, source), indexOf(scene, target)];
    const line = scene.sources.findIndex((from, at) => ends.includes(from) && ends.includes(scene.targets[at]));
    return line < 0 ? undefined : this.tieAt(line);
  }

  tieAt(line) {
    const { scene } = this.maps;
    return {
      source: idOf(scene, scene.sources[line]),
      target: idOf(scene, scene.targets[line]),
      isMutual: Boolean(scene.mutual[line]),
      weight: scene.weights?.[line],
    };
  }

  select(ids, tie = null) {
    this.tie = tie;
    this.group = ids.length > 1 ? ids : [];
    const client = ids.length === 1 ? ids[0] : "";
    if (client || this.maps.selected || this.server.pending.client) {
      this.server.send({ client });
    }
    this.onChange();
  }

  /** Return a name such as “Client 4” that nobody has. */
  freshId() {
    const { scene } = this.maps;
    const taken = new Set([...scene.labels, ...(scene.ids ?? []), ...this.sketch.added]);
    let number = scene.labels.length + this.sketch.added.size + 1;
    while (taken.has(`Client ${number}`)) {
      number++;
    }
    return `Client ${number}`;
  }

  /** Add a client at a point of the scene, or with none where there is room. Return its id. */
  addClient(point = null) {
    const client = this.freshId();
    const place = point ?? (this.server.state.isBlank && !this.sketch.added.size ? { x: 0, y: 0 } : null);
    Object.assign(this, { group: [], tie: null });
    this.send({ kind: "add", client, places: place ? [[client, place.x, place.y]] : [] }, { client });
    return client;
  }

  /** Add a tie. In a network whose ties all run both ways, so does this one. */
  addTie(tie, settings = {}) {
    const { scene } = this.maps;
    const isMutual = scene.isUndirected && scene.sources.length > 1 && !this.server.state.isDraft;
    this.send({ kind: "tie", isMutual, ...tie }, settings);
  }

  moveTo(places) {
    this.send({ kind: "move", places: Array.from(places, ([id, { x, y }]) => [id, x, y]) });
  }

  nudge(across, down) {
    const step = 12 / this.maps.camera.zoom;
    const moved = (place) => ({ x: place.x + step * across, y: place.y + step * down });
    const placed = this.selection.filter((id) => this.placeOf(id));
    this.moveTo(placed.map((id) => [id, moved(this.placeOf(id))]));
  }

  removeSelection() {
    const { tie, selection } = this;
    Object.assign(this, { group: [], tie: null });
    if (tie) {
      this.send({ kind: "untie", source: tie.source, target: tie.target });
    } else if (selection.length) {
      const size = this.maps.scene.labels.length + this.sketch.added.size - this.sketch.removed.size;
      const isEverybody = this.maps.scene.isWhole && selection.length >= size;
      this.send(isEverybody ? { kind: "new" } : { kind: "remove", clients: selection }, { client: "" });
    }
  }

  pressKey(event) {
    const isTyping = event.target.closest?.("input:not([type=range]), textarea, select, [contenteditable]");
    if (!isTyping && this.root.isConnected) {
      this.obeyKey(event);
    }
  }

  obeyKey(event) {
    const key = event.key.toLowerCase();
    if ((event.ctrlKey || event.metaKey) && ["z", "y"].includes(key)) {
      event.preventDefault();
      this.send({ kind: key === "y" || event.shiftKey ? "redo" : "undo" });
    } else if (this.isEditing && ["delete", "backspace"].includes(key)) {
      event.preventDefault();
      this.removeSelection();
    } else if (this.isEditing && key === "escape") {
      this.select([]);
    }
  }

  /** Draw what is selected, and what is being drawn, on top of a map. */
  draw(pen, map) {
    const { scene, theme } = this.maps;
    for (const client of this.group.map((id) => indexOf(scene, id)).filter((each) => each >= 0)) {
      ringDisc(pen, map.spots, client, theme);
    }
    if (this.tie) {
      drawSelectedTie(pen, map, this);
    }
    drawSketch(pen, map, this);
    this.gestures.draw(pen, map);
  }

  destroy() {
    document.removeEventListener("keydown", this.onKey);
    this.gestures.end();
  }

  /** How often the sidebar's Draw had been pressed when a view last looked. It outlives the view. */
  static drawRequests = 0;
}
