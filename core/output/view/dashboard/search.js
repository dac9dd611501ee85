// One box that finds a client by its name or id.
import { add } from "../dom.js";

const MAX_MATCHES = 8;

/** Return exact matches first, then those that start with the text, and among equals the most central. */
function matchesFor(text, scene, mostCentralFirst) {
  const wanted = text.trim().toLowerCase();
  const byFit = [[], [], []];
  for (const client of wanted ? mostCentralFirst : []) {
    const names = [scene.labels[client].toLowerCase(), scene.ids?.[client].toLowerCase() ?? ""];
    if (names.includes(wanted)) {
      byFit[0].push(client);
    } else if (names.some((name) => name.startsWith(wanted))) {
      byFit[1].push(client);
    } else if (names.some((name) => name.includes(wanted))) {
      byFit[2].push(client);
    }
  }
  return byFit.flat().slice(0, MAX_MATCHES);
}

export class Search {
  matches = [];
  active = 0;

  constructor(parent, maps) {
    this.maps = maps;
    const holder = add(parent, "div", { className: "search" });
    this.box = add(holder, "input", {
      type: "search",
      role: "combobox",
      placeholder: "Find a client",
      ariaLabel: "Find a client",
      ariaExpanded: "false",
      autocomplete: "off",
    });
    this.box.setAttribute("aria-controls", "client-matches");
    this.list = add(holder, "div", { id: "client-matches", role: "listbox", ariaLabel: "Matches", hidden: true });
    this.box.oninput = () => this.find();
    this.box.onkeydown = (event) => this.press(event);
    this.box.onblur = () => this.setOpen(false);
    this.list.onpointerdown = (event) => event.preventDefault(); // the box keeps the focus
  }

  find() {
    this.matches = matchesFor(this.box.value, this.maps.scene, this.maps.picture.mostCentralFirst);
    this.active = 0;
    this.showMatches();
  }

  showMatches() {
    const { labels, ids, isWhole } = this.maps.scene;
    this.list.replaceChildren();
    for (const [index, client] of this.matches.entries()) {
      const hasId = ids && ids[client] !== labels[client];
      add(this.list, "div", {
        role: "option",
        ariaSelected: String(index === this.active),
        textContent: hasId ? `${labels[client]} (${ids[client]})` : labels[client],
        onclick: () => this.choose(client),
      });
    }
    if (!this.matches.length) {
      const elsewhere = `None on the maps.${this.maps.server.isLive ? " Press Enter to search all." : ""}`;
      const textContent = isWhole ? "No client has that name." : elsewhere;
      add(this.list, "div", { role: "option", ariaDisabled: "true", textContent });
    }
    this.setOpen(this.box.value.trim() !== "");
  }

  setOpen(isOpen) {
    this.list.hidden = !isOpen;
    this.box.ariaExpanded = String(isOpen);
  }

  press(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && this.matches.length) {
      event.preventDefault();
      this.active = (this.active + step + this.matches.length) % this.matches.length;
      this.showMatches();
    } else if (event.key === "Enter" && this.box.value.trim()) {
      const isPlain = this.active === 0 && !this.maps.scene.isWhole && this.maps.server.isLive;
      if (isPlain) {
        // An exact match may be among those that are not drawn.
        this.maps.server.send({ search: this.box.value });
        this.clear();
      } else if (this.matches.length) {
        this.choose(this.matches[this.active]);
      }
    }
  }

  choose(client) {
    this.clear();
    this.maps.select(client);
  }

  clear() {
    this.box.value = "";
    this.matches = [];
    this.setOpen(false);
  }
}
