// The selection's panel. All that a pointer can do on the map can be done here with keys.
import { add, addButton } from "../dom.js";
import { idOf, indexOf } from "../map/ids.js";

const MAX_LISTED = 300;
const NUDGES = { "←": ["left", -1, 0], "↑": ["up", 0, -1], "↓": ["down", 0, 1], "→": ["right", 1, 0] };

/** Add a labelled box that calls back once its text has changed and the user is done. */
function addBox(parent, text, properties, onChange) {
  const box = add(add(parent, "label", { textContent: text }), "input", properties);
  box.onchange = () => {
    box.isTouched = false;
    onChange(box);
  };
  box.oninput = () => {
    box.isTouched = true;
  };
  return box;
}

/** Show a value in a box, unless the user is typing there. */
function fillBox(box, value) {
  if (document.activeElement !== box || !box.isTouched) {
    box.value = value ?? "";
    box.isTouched = false;
  }
}

export class Inspector {
  constructor(parent, editor) {
    this.editor = editor;
    this.root = add(parent, "div", { className: "inspector", role: "group", ariaLabel: "Edit the selection" });
  }

  /** `card` is what the server says of one selected client, once it has. Boxes are built anew only for another subject. */
  show(card) {
    const { editor, root } = this;
    const tie = editor.tie && (editor.lineOf(editor.tie) ?? editor.tie);
    const ids = editor.isEditing ? editor.selection : [];
    const subject = JSON.stringify([ids, tie?.source, tie?.target, tie?.isMutual]);
    root.hidden = !ids.length && !tie;
    if (subject !== this.subject) {
      const hadFocus = root.contains(document.activeElement);
      document.activeElement?.closest(".inspector input")?.blur();
      Object.assign(this, { subject, name: null, weight: null, fields: null, ties: null });
      root.replaceChildren();
      this.build(ids, tie);
      if (hadFocus) {
        root.querySelector("input, button")?.focus({ preventScroll: true });
      }
    }
    const isAnswered = !editor.server.pending.commands;
    if (this.weight && isAnswered) {
      fillBox(this.weight, tie.weight);
    } else if (this.name) {
      fillBox(this.name, editor.labelOf(ids[0]));
      this.fillFields(ids[0], isAnswered ? card?.fields : []);
      this.fillTies(ids[0]);
    }
    if (this.name && this.wantsName) {
      this.wantsName = false;
      this.name.select();
    }
  }

  build(ids, tie) {
    if (tie) {
      this.buildForTie(tie);
    } else if (ids.length === 1) {
      this.buildForClient(ids[0]);
    } else if (ids.length) {
      const row = this.addRow();
      add(row, "b", { className: "title", textContent: `${ids.length.toLocaleString("en")} clients` });
      addButton(row, "Delete", "Delete these clients", () => this.editor.removeSelection());
      this.addOtherClient(null);
      this.addNudges(this.addRow());
    }
  }

  addRow() {
    return add(this.root, "div", { className: "tools" });
  }

  buildForClient(client) {
    const { editor } = this;
    const row = this.addRow();
    const rename = (box) => box.value.trim() && editor.send({ kind: "rename", client, name: box.value });
    this.name = addBox(row, "Name", { maxLength: 80, autocomplete: "off" }, rename);
    addButton(row, "Delete", "Delete this client", () => editor.removeSelection());
    this.fields = this.addRow();
    const more = add(this.root, "details");
    add(more, "summary", { textContent: "Ties and position" });
    more.open = Boolean(this.isUnfolded);
    more.ontoggle = () => {
      this.isUnfolded = more.open;
    };
    this.addOtherClient(client, more);
    const last = add(more, "div", { className: "tools" });
    this.ties = add(last, "select", { ariaLabel: "Select one of its ties" });
    this.ties.onchange = () => editor.select([], editor.tieAt(Number(this.ties.value)));
    this.addNudges(last);
  }

  /** A box for another client's name: to tie it to this one, if there is one, or to select it too. */
  addOtherClient(client, parent = this.root) {
    const { editor } = this;
    const { scene, picture } = editor.maps;
    const box = addBox(add(parent, "div", { className: "tools" }), "Another client", { maxLength: 80 }, () => {});
    box.setAttribute("list", "other-clients");
    const names = add(parent, "datalist", { id: "other-clients" });
    for (const other of picture.mostCentralFirst.slice(0, MAX_LISTED)) {
      add(names, "option", { value: scene.labels[other] });
    }
    const row = add(parent, "div", { className: "tools" });
    const offer = (text, about, act) =>
      addButton(row, text, about, () => {
        if (box.value.trim()) {
          act(box.value.trim());
          box.value = "";
        }
        box.focus();
      });
    if (client !== null) {
      offer("Protects it", "Protects it", (target) => editor.addTie({ source: client, target, isTyped: "target" }));
      offer("Protected by it", "Protected by it", (source) =>
        editor.addTie({ source, target: client, isTyped: "source" }),
      );
    }
    offer("Select too", "Select too", (name) => {
      const { scene: now } = editor.maps;
      const other = now.labels.findIndex((label) => label.toLowerCase() === name.toLowerCase());
      if (other >= 0) {
        editor.select([...new Set([...editor.selection, idOf(now, other)])]);
      }
    });
  }

  addNudges(row) {
    for (const [text, [way, across, down]] of Object.entries(NUDGES)) {
      addButton(row, text, `Move ${way}`, () => this.editor.nudge(across, down));
    }
  }

  fillFields(client, fields = []) {
    for (const [at, { column, title, value, otherwise }] of fields.entries()) {
      const set = (box) => {
        this.editor.send({ kind: "set", client, column, value: box.value === "" ? null : box.valueAsNumber });
      };
      const box =
        this.fields.children[at]?.lastChild ?? addBox(this.fields, title, { type: "number", step: "any" }, set);
      box.placeholder = otherwise;
      fillBox(box, value);
    }
  }

  fillTies(id) {
    const { scene } = this.editor.maps;
    if (this.ties.scene === scene) {
      return;
    }
    this.ties.scene = scene;
    const client = indexOf(scene, id);
    this.ties.replaceChildren();
    add(this.ties, "option", { value: "", textContent: "Its ties…" });
    for (let line = 0; line < scene.sources.length && this.ties.length < MAX_LISTED; line++) {
      if (scene.sources[line] === client) {
        add(this.ties, "option", { value: line, textContent: `Protects ${scene.labels[scene.targets[line]]}` });
      } else if (scene.targets[line] === client) {
        add(this.ties, "option", { value: line, textContent: `Protected by ${scene.labels[scene.sources[line]]}` });
      }
    }
  }

  buildForTie({ source, target, isMutual }) {
    const { editor } = this;
    const [from, to] = [editor.labelOf(source), editor.labelOf(target)];
    const textContent = isMutual ? `${from} and ${to} protect each other` : `${from} protects ${to}`;
    add(this.addRow(), "b", { className: "title", textContent });
    const weigh = (box) => box.value && editor.send({ kind: "weigh", source, target, weight: box.valueAsNumber });
    this.weight = addBox(this.addRow(), "Weight", { type: "number", step: "any", min: 0 }, weigh);
    const row = this.addRow();
    const turn = (way) => () => editor.send({ kind: "turn", source, target, way });
    if (isMutual) {
      addButton(row, "One way", `One way: only ${from} protects ${to}`, turn("forward"));
    } else {
      addButton(row, "Reverse", "Reverse this tie", turn("reverse"));
      addButton(row, "Both ways", "Both ways", turn("both"));
    }
    addButton(row, "Delete", "Delete this tie", () => editor.removeSelection());
    if (editor.server.state.hasShares) {
      const about =
        "Weights count as shares of all that reaches a client, so a client's only tie always counts in full.";
      add(this.root, "p", { className: "note", textContent: about });
    }
  }
}
