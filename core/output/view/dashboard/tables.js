// The table of clients, and the table by group.
import { range } from "../arrays.js";
import { add, fillSelect } from "../dom.js";
import { figureColumn, nameColumn, Table } from "./table.js";

const OUT_OF_VIEW_DELAY = 250;

export class Tables {
  /** `change` sends settings to the server. */
  constructor(parent, maps, change) {
    this.maps = maps;
    this.change = change;
    const watch = (entries) => {
      this.isInView = entries.at(-1).isIntersecting;
    };
    new IntersectionObserver(watch, { rootMargin: "-60px" }).observe(parent);
    const clients = add(parent, "section", { className: "client-table" });
    add(add(clients, "header"), "div", { className: "title", textContent: "Clients" });
    this.clients = new Table(clients, "client", (client) => maps.select(client));

    this.groupSection = add(parent, "section", { className: "group-table" });
    const header = add(this.groupSection, "header");
    const label = add(header, "label", { className: "title", textContent: "Groups by " });
    this.grouping = add(label, "select", { onchange: () => change({ summary_by: this.grouping.value }) });
    this.groups = new Table(this.groupSection, "group", (row) => this.lightGroup(row));
    const hint = "To compare groups of clients, also upload a table with each client's id and its group.";
    this.noGroups = add(parent, "p", { className: "note", textContent: hint });
  }

  /** While the tables are below the fold, the pictures need not wait for them. */
  show(server) {
    clearTimeout(this.timer);
    if (this.isInView) {
      this.fill(server);
    } else {
      this.timer = setTimeout(() => this.fill(server), OUT_OF_VIEW_DELAY);
    }
  }

  fill(server) {
    const { picture, lit, selected } = this.maps;
    if (!picture || server.state.isBlank) {
      return;
    }
    const { grouping } = picture;
    if (picture !== this.picture || lit !== this.lit) {
      this.picture = picture;
      this.lit = lit;
      this.fillClients();
      this.fillGroups(server);
    }
    this.clients.select(selected?.client ?? -1);
    if (grouping) {
      const isLit = server.setting("filter") === grouping.key;
      this.groups.select(isLit ? grouping.rows.indexOf(server.setting("group")) : -1);
    }
  }

  fillClients() {
    const { scene, picture, lit } = this.maps;
    const { grouping, facts, mostCentralFirst } = picture;
    const columns = [nameColumn("Client", (client) => scene.labels[client]), ...facts.map(figureColumn)];
    if (grouping) {
      columns.push(nameColumn(grouping.title, (client) => grouping.names[grouping.codes[client]] ?? ""));
    }
    this.clients.fill(columns, Array.from(lit ? mostCentralFirst.filter((client) => lit[client]) : mostCentralFirst));
  }

  fillGroups({ state, isLive }) {
    const { grouping } = this.picture;
    this.groupSection.hidden = !grouping;
    this.noGroups.hidden = Boolean(grouping) || !isLive;
    if (grouping) {
      fillSelect(this.grouping, [["", state.choices.groups]], grouping.key);
      const names = nameColumn(grouping.title, (row) => grouping.rows[row] ?? "All others");
      this.groups.fill([names, ...grouping.facts.map(figureColumn)], range(grouping.rows.length));
    }
  }

  /** Light a group's clients on the maps, or all again if it was lit. */
  lightGroup(row) {
    const { key, rows } = this.picture.grouping;
    const isOff = row === this.groups.selected || rows[row] === null;
    this.change(isOff ? { filter: "", group: "" } : { filter: key, group: rows[row] });
  }
}
