// The first screen. While μ is dragged it shows the nearest step that the server has solved, and asks it for nothing.
import { add, addMenu, setText } from "../dom.js";
import { Editor } from "../editor/editor.js";
import { Inspector } from "../editor/inspector.js";
import { Toolbar } from "../editor/toolbar.js";
import { Maps } from "../map/maps.js";
import { addSaveMenu } from "../map/save.js";
import { Card } from "./card.js";
import { Controls } from "./controls.js";
import { Curve } from "./curve.js";
import { Ranking } from "./ranking.js";
import { Scatter } from "./scatter.js";
import { Search } from "./search.js";
import { MuSlider } from "./slider.js";
import { Tables } from "./tables.js";

export class Dashboard {
  /** Where the slider stands while it is held, and otherwise null. */
  draggedMu = null;

  constructor(root, server) {
    this.root = root;
    this.server = server;
    root.classList.add("dashboard", "is-empty");
    root.dataset.tool = "look"; // a saved page has no editor to say so
    const change = (settings) => {
      server.send(settings);
      this.update();
    };
    const top = add(root, "div", { className: "top" });
    const words = add(top, "div", { className: "intro" });
    this.intro = add(words, "p");
    this.previewNote = add(words, "p", { className: "preview-note" });
    this.figures = add(top, "dl", { className: "figures" });
    const toolRow = add(root, "div");
    this.maps = new Maps(root, server, () => this.update());
    const panels = add(root, "div", { className: "panels" });
    this.addCurve(panels, change);
    this.addScatter(panels);
    const client = add(panels, "section", { className: "client" });
    const tools = add(client, "header", { className: "tools" });
    this.search = new Search(tools, this.maps);
    const tables = add(root, "div", { className: "tables" });
    if (server.isLive) {
      this.editor = new Editor(root, this.maps, () => this.update());
      this.toolbar = new Toolbar(toolRow, this.editor);
      this.controls = new Controls(tools, change);
      this.inspector = new Inspector(client, this.editor);
      this.toolbar.onAdd = () => {
        this.inspector.wantsName = true;
      };
      this.ranking = new Ranking(tables, this.maps, change);
    }
    this.card = new Card(client, this.maps, change);
    this.tables = new Tables(tables, this.maps, change);
    this.maps.onPoint = () => this.scatter.drawRings();
    // Sizes are taken here, as asking for them in each redraw would make the browser lay the page out twice.
    this.resizeObserver = new ResizeObserver(() => {
      for (const plot of [this.curve, this.scatter]) {
        plot.size = { width: plot.stage.clientWidth, height: plot.stage.clientHeight };
      }
      this.update();
    });
    this.resizeObserver.observe(panels);
  }

  addCurve(panels, change) {
    const section = add(panels, "section");
    const header = add(section, "header", { className: "tools" });
    add(header, "div", { className: "title", textContent: "Profit ratio over μ" });
    this.aboutCurve = addMenu(header, "?", "What the curve and μ mean");
    const onChoose = (mu) => {
      this.draggedMu = null;
      change({ mu: mu === 0 && !this.maps.scene.isUndirected ? null : mu });
    };
    const onDrag = (mu) => {
      if (this.server.isLive) {
        this.draggedMu = mu;
        this.update();
      } else {
        onChoose(mu);
      }
    };
    this.curve = new Curve(section, onChoose);
    this.curveNote = add(this.curve.stage, "p", { className: "note" });
    this.slider = new MuSlider(section, header, this.server.muStep, { onDrag, onChoose });
    this.saveCurve = this.addSave(header, "curve");
  }

  addScatter(panels) {
    const section = add(panels, "section");
    const header = add(section, "header", { className: "tools" });
    this.scatterTitle = add(header, "div", { className: "title" });
    this.aboutCentrality = addMenu(header, "?", "What centrality means");
    this.saveScatter = this.addSave(header, "scatter");
    this.scatter = new Scatter(section, this.maps);
  }

  addSave(header, chart) {
    return addSaveMenu(header, `Save this ${chart}`, (format) => this.server.send({ save: { chart, format } }));
  }

  /** Return the solved step that stands in for a μ that the server has not priced yet, if there is one. */
  previewStep() {
    const { server } = this;
    const mu = this.draggedMu ?? server.setting("mu");
    const picture = server.part("picture") ?? this.maps.picture;
    if (!picture || mu === picture.mu || (mu === null && this.maps.scene?.isUndirected)) {
      return null;
    }
    const steps = server.part("steps");
    return steps?.[Math.round((mu ?? 0) * (steps.length - 1))] ?? null;
  }

  /** Redraw once, after all the parts that arrive together. */
  update() {
    if (!this.isDue) {
      this.isDue = true;
      queueMicrotask(() => {
        this.isDue = false;
        this.redraw();
      });
    }
  }

  redraw() {
    const { server, maps, root } = this;
    const step = this.previewStep();
    root.classList.toggle("is-empty", !maps.picture && !(server.part("scene") && server.part("picture")));
    if (!this.curve.size?.width || !maps.update(step?.paints)) {
      return;
    }
    const { picture, scene } = maps;
    const { texts, hasSelection, whatIf, isBlank, savedCharts } = server.state;
    this.editor?.update();
    this.toolbar?.show(server.state);
    root.classList.toggle("is-blank", !scene.labels.length && !this.editor.sketch.added.size);
    if (isBlank || !scene.labels.length) {
      this.showFigures([]);
      setText(this.intro, texts.intro);
      this.inspector.show();
      return;
    }
    const shown = { ...picture, ...(server.part("scene") === scene ? step : null) };
    root.classList.toggle("is-previewing", Boolean(step));
    document.querySelector(".st-key-answer")?.classList.toggle("is-outdated", Boolean(step));
    this.showFigures(shown.figures);
    setText(this.intro, whatIf?.sentence ?? texts.intro);
    this.intro.parentElement.classList.toggle("is-what-if", Boolean(whatIf));
    setText(this.previewNote, step ? `Showing the nearest step, μ = ${step.mu}. ${texts.preview}` : "");
    setText(this.aboutCurve, texts.curve);
    setText(this.aboutCentrality, texts.centrality);
    setText(this.scatterTitle, `${picture.isChange ? "Change" : "Price"} against centrality`);
    this.slider.show(server.setting("mu"), scene.isUndirected);
    this.showCurve(shown);
    this.scatter.draw(shown.axes, shown.across, shown.up);
    this.saveCurve.hidden = !savedCharts.includes("curve") || server.part("curve")?.length === 0;
    this.saveScatter.hidden = !savedCharts.includes("scatter");
    this.controls?.show(server, maps);
    const isAsked = "client" in server.pending;
    const card = isAsked ? undefined : server.part("card");
    this.inspector?.show(card);
    this.card.show(isAsked ? Boolean(maps.selected) : hasSelection, card, whatIf);
    this.ranking?.show(server);
    this.tables.show(server);
    root.dataset.mu = step || !server.part("picture") ? "" : (picture.mu ?? "unset");
  }

  showFigures(figures) {
    if (figures === this.shownFigures) {
      return;
    }
    this.shownFigures = figures;
    this.figures.replaceChildren();
    for (const [title, value] of figures) {
      const entry = add(this.figures, "div");
      add(entry, "dt", { textContent: title });
      add(entry, "dd", { textContent: value });
    }
  }

  /** The last curve stays, faintly, until the next has been solved. */
  showCurve({ mu, ratio }) {
    const points = this.server.part("curve");
    const { noCurve } = this.server.state.texts;
    const isEdit = this.editor?.isEditing || this.server.state.whatIf;
    if (points || noCurve || !this.points || (this.curveScene !== this.maps.scene && !isEdit)) {
      this.points = points ?? [];
    }
    this.curveScene = this.maps.scene;
    this.ghost = this.server.state.versions.ghost && (this.server.part("ghost") ?? this.ghost);
    this.curve.stage.classList.toggle("is-waiting", !points && !noCurve);
    this.curve.draw(this.points, { mu: mu ?? (this.maps.scene.isUndirected ? null : 0), ratio }, this.ghost);
    if (!points && !this.points.length) {
      this.curveNote.textContent = noCurve || "Sweeping μ…";
    } else if (!this.points.length || this.points.some((point) => point.ratio === null)) {
      this.curveNote.textContent = "Where there is no curve, the model gives no prices.";
    } else {
      this.curveNote.textContent = "";
    }
  }

  destroy() {
    this.resizeObserver.disconnect();
    this.editor.destroy();
    this.maps.destroy();
  }
}
