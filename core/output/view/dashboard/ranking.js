// Who matters most: clients by their profit at risk. The server works it out only while this is unfolded.
import { range } from "../arrays.js";
import { add, setText } from "../dom.js";
import { figureColumn, nameColumn, Table } from "./table.js";

export class Ranking {
  /** `change` sends settings to the server. */
  constructor(parent, maps, change) {
    this.maps = maps;
    this.root = add(parent, "details", { className: "ranking" });
    add(this.root, "summary", { className: "title", textContent: "Who matters most" }).onclick = (event) => {
      event.preventDefault();
      change({ ranking: !this.root.open });
    };
    this.note = add(this.root, "p", { className: "note" });
    this.holder = add(this.root, "div", { hidden: true });
    this.table = new Table(this.holder, "client", (row) => maps.select(this.ranking.places[row]));
  }

  show(server) {
    const ranking = server.part("ranking");
    this.root.open = server.setting("ranking");
    this.holder.classList.toggle("is-waiting", !ranking);
    const isComing = "ranking" in server.pending || server.state.versions.ranking;
    setText(this.note, ranking?.note ?? (isComing ? "Pricing without each client…" : "There are no prices to lose."));
    this.holder.hidden = !ranking && !(isComing && this.ranking);
    if (ranking && ranking !== this.ranking) {
      this.ranking = ranking;
      const columns = [nameColumn("Client", (row) => ranking.names[row]), ...ranking.facts.map(figureColumn)];
      this.table.fill(columns, range(ranking.names.length));
    }
    if (ranking) {
      this.table.select(this.maps.selected ? ranking.places.indexOf(this.maps.selected.client) : -1);
    }
  }
}
