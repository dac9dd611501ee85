// The selected client's reasons. While none is selected, the largest moves since the start, or else both ends of the price list.
import { add, addButton } from "../dom.js";
import { formatAmount } from "../format.js";

const EXTREMES = 4;

export class Card {
  /** `change` sends settings to the server. */
  constructor(parent, maps, change) {
    this.maps = maps;
    this.change = change;
    this.root = add(parent, "div", { className: "card", tabIndex: 0, role: "region", ariaLabel: "Reasons" });
    this.root.ariaLive = "polite";
  }

  /** `reasons` is missing while the server works them out. */
  show(hasSelection, reasons, whatIf) {
    const { maps, root } = this;
    const client = maps.selected?.client ?? -1;
    const idle = whatIf ? JSON.stringify([whatIf, maps.server.setting("colour")]) : maps.picture;
    const subject = hasSelection ? (reasons ?? `waiting for ${client}`) : idle;
    if (subject === this.subject) {
      return;
    }
    // At a new μ the same client's old reasons stay, faintly, so that the panel does not flash.
    const isOutdated = hasSelection && !reasons && client === this.client && root.classList.contains("has-client");
    root.classList.toggle("is-waiting", isOutdated);
    this.subject = subject;
    this.client = client;
    if (isOutdated) {
      return;
    }
    root.replaceChildren();
    root.classList.toggle("has-client", hasSelection);
    if (hasSelection) {
      this.showReasons(reasons ?? { name: maps.scene.labels[client] ?? "", summary: "Working out the reasons…" });
    } else if (whatIf) {
      this.showMoves(whatIf);
    } else {
      this.showExtremes();
    }
  }

  showReasons({ name, summary, figures = [], tables = [], notes = [], questions = [], id }) {
    const { root } = this;
    const header = add(root, "header");
    add(header, "b", { className: "title", textContent: name });
    addButton(header, "×", "Clear the selection", () => this.maps.select(-1));
    add(root, "p", { className: "summary", textContent: summary });
    this.addQuestions(questions, id);
    const list = add(root, "dl");
    for (const [term, value, meaning] of figures) {
      const entry = add(list, "div", { title: meaning });
      add(entry, "dt", { textContent: term });
      add(entry, "dd", { textContent: value });
    }
    for (const { headings, rows } of tables) {
      this.addClients(headings, rows);
    }
    for (const textContent of notes.filter(Boolean)) {
      add(root, "p", { className: "note", textContent });
    }
  }

  /** The answer replaces the reasons, so the selection is cleared. */
  addQuestions(questions, client) {
    const commands = {
      stop: { kind: "stop", client, isStopped: true },
      resume: { kind: "stop", client, isStopped: false },
      remove: { kind: "remove", clients: [client] },
    };
    const row = add(this.root, "div", { className: "questions" });
    for (const [kind, question, meaning] of questions) {
      const entry = add(row, "div");
      addButton(entry, question, question, () => this.maps.editor.send(commands[kind], { client: "" }));
      add(entry, "p", { className: "note", textContent: meaning });
    }
  }

  showMoves({ sentence, moves, unit }) {
    add(this.root, "p", { className: "summary", textContent: sentence });
    const signed = (move) => (move > 0 && unit !== "%" ? "+" : "") + formatAmount(move, unit);
    if (!moves.length) {
      add(this.root, "p", { className: "note", textContent: "No price has moved since the start." });
      return;
    }
    this.addClients(
      ["Largest moves", "Change in price"],
      moves.map(([name, move, client]) => [name, signed(move), client]),
    );
    const isColoured = this.maps.server.setting("colour") === "move";
    const text = isColoured ? "Colour by price again" : "Colour the map by these moves";
    addButton(this.root, text, text, () => this.change({ colour: isColoured ? "both" : "move" }));
  }

  showExtremes() {
    const { scene, picture } = this.maps;
    const { title, values, unit } = picture.facts[0];
    const priced = picture.mostCentralFirst.filter((client) => Number.isFinite(values[client]));
    const row = (client) => [scene.labels[client], formatAmount(values[client], unit), client];
    const count = Math.min(EXTREMES, Math.floor(priced.length / 2));
    for (const [heading, sign] of count ? Object.entries({ Lowest: 1, Highest: -1 }) : []) {
      const ends = priced.toSorted((one, other) => sign * (values[one] - values[other])).slice(0, count);
      this.addClients([heading, title], Array.from(ends, row));
    }
    const hasSubsidy = !picture.isChange && values.some((price) => price < 0);
    const advice = `${hasSubsidy ? "A negative price is a subsidy. " : ""}Choose any client for its reasons.`;
    const textContent = priced.length ? advice : "No prices.";
    add(this.root, "p", { className: "note", textContent });
  }

  /** Each row has a name, an amount, and the client on the maps or −1. */
  addClients(headings, rows) {
    const table = add(this.root, "table");
    const head = add(table, "tr");
    for (const textContent of headings) {
      add(head, "th", { textContent });
    }
    for (const [name, amount, client] of rows) {
      const line = add(table, "tr");
      const cell = add(line, "td");
      if (client < 0) {
        cell.textContent = name;
      } else {
        addButton(cell, name, name, () => this.maps.select(client)).className = "link";
      }
      add(line, "td", { textContent: amount });
    }
  }
}
