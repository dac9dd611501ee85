// The row above the maps: the tools, Undo and Redo, and the edits since the start.
import { add, addButton, addMenu, closeMenus, setText } from "../dom.js";

const TOOLS = {
  look: ["Look", "Look around, and change nothing"],
  draw: ["Draw", "Add clients and ties"],
  move: ["Move", "Move clients, or select several"],
};
const TOOL_HINTS = {
  look: "",
  draw: "Click to add a client. Drag from a client to the one that it protects.",
  move: "Drag a client to move it. Drag a box to select several.",
};

export class Toolbar {
  constructor(parent, editor) {
    this.editor = editor;
    const send = (kind) => () => editor.send({ kind });
    const row = add(parent, "div", { className: "tools toolbar", role: "toolbar", ariaLabel: "Edit the network" });
    const tools = add(row, "div", { className: "tool-choice" });
    this.tools = Object.entries(TOOLS).map(([tool, [text, about]]) => {
      const button = add(tools, "button", { type: "button", textContent: text, title: about });
      button.onclick = () => editor.setTool(tool);
      return { tool, button };
    });
    this.undo = addButton(row, "Undo", "Undo", send("undo"));
    this.redo = addButton(row, "Redo", "Redo", send("redo"));
    this.forEditing = [
      addButton(row, "Add a client", "Add a client", () => this.onAdd(editor.addClient())),
      addButton(row, "Tidy", "Tidy: lay the network out afresh", send("tidy")),
      addButton(row, "New", "New: start from an empty map", () => editor.send({ kind: "new" }, { client: "" })),
    ];
    this.hint = add(row, "span", { className: "note hint" });
    this.edits = addMenu(row, "", "The edits since the start");
    this.edits.classList.add("edits");
  }

  show({ canUndo, canRedo, isBlank, whatIf }) {
    const { editor } = this;
    for (const { tool, button } of this.tools) {
      button.ariaPressed = String(tool === editor.tool);
    }
    const isAsked = Boolean(editor.server.pending.commands);
    this.undo.disabled = !(canUndo || isBlank || isAsked);
    this.redo.disabled = !(canRedo || isAsked);
    for (const button of this.forEditing) {
      button.hidden = !editor.isEditing;
    }
    setText(this.hint, TOOL_HINTS[editor.tool]);
    this.showEdits(whatIf?.edits ?? []);
  }

  showEdits(titles) {
    const menu = this.edits.parentElement;
    menu.hidden = !titles.length;
    if (JSON.stringify(titles) === this.shownEdits) {
      return;
    }
    this.shownEdits = JSON.stringify(titles);
    setText(menu.firstElementChild, `${titles.length} ${titles.length === 1 ? "edit" : "edits"}`);
    this.edits.replaceChildren();
    const takeBack = (numbers) => () => {
      closeMenus();
      this.editor.send({ kind: "takeBack", numbers });
    };
    const list = add(this.edits, "ol");
    for (const [number, title] of titles.entries()) {
      const line = add(list, "li");
      add(line, "span", { textContent: title });
      addButton(line, "Take back", `Take back: ${title}`, takeBack([number]));
    }
    const actions = add(this.edits, "div", { className: "tools" });
    addButton(actions, "Keep as the new start", "Keep as the new start", () => this.editor.send({ kind: "keep" }));
    addButton(actions, "Take all back", "Take all back", takeBack([...titles.keys()]));
  }
}
