// The lists that choose what colours, sizes and filters the maps.
import { add, addButton, addMenu, fillSelect } from "../dom.js";

const STEPS = [
  [0, "Whole network"],
  [1, "1 step"],
  [2, "2 steps"],
  [3, "3 steps"],
];
const NO_FILTER = { filter: "", group: "", filter_low: null, filter_high: null };

export class Controls {
  /** `change` sends settings to the server. */
  constructor(parent, change) {
    this.change = change;
    const panel = addMenu(parent, "Size and filter", "Size and filter");
    const addField = (text, tag, onchange) => add(add(panel, "label", { textContent: text }), tag, { onchange });
    const addLimit = (text, name) => {
      const box = addField(text, "input", () => change({ [name]: box.value === "" ? null : box.valueAsNumber }));
      return Object.assign(box, { type: "number", step: "any" });
    };
    this.size = addField("Size by", "select", () => change({ size_by: this.size.value }));
    this.filter = addField("Filter by", "select", () => change({ ...NO_FILTER, filter: this.filter.value }));
    this.group = addField("Group", "select", () => change({ group: this.group.value }));
    this.low = addLimit("From", "filter_low");
    this.high = addLimit("To", "filter_high");
    this.steps = addField("Around the selected client", "select", () => change({ steps: Number(this.steps.value) }));
    this.showAll = addButton(parent, "Show all", "Show all clients", () => change({ ...NO_FILTER, steps: 0 }));
  }

  show(server, maps) {
    const { centralities, figures, groups, colours, filterGroups } = server.state.choices;
    const setting = (name) => server.setting(name);
    const measures = [
      ["Figures", figures],
      ["Groups", groups],
    ];
    this.fillTitle(maps.all[0], "Measure of centrality", "centrality", [["", centralities]], setting("centrality"));
    this.fillTitle(maps.all[1], "Colour by", "colour", colours, setting("colour"));
    fillSelect(this.size, [["", figures]], setting("size_by"));
    fillSelect(this.filter, [["", [["", "Nothing"]]], ...measures], setting("filter"));
    fillSelect(this.group, [["", filterGroups.map((name) => [name, name])]], setting("group"));
    fillSelect(this.steps, [["", STEPS]], setting("steps"));
    this.group.parentElement.hidden = !filterGroups.length;
    for (const [name, box] of Object.entries({ filter_low: this.low, filter_high: this.high })) {
      box.parentElement.hidden = !figures.some(([key]) => key === setting("filter"));
      if (document.activeElement !== box) {
        box.value = setting(name) ?? "";
      }
    }
    this.showAll.hidden = !maps.lit;
  }

  /** A map's title is the list that chooses its colours. */
  fillTitle(map, label, name, options, chosen) {
    if (!map.title.childElementCount) {
      map.title.replaceChildren();
      add(map.title, "select", { ariaLabel: label, onchange: ({ target }) => this.change({ [name]: target.value }) });
    }
    fillSelect(map.title.firstElementChild, options, chosen);
  }
}
