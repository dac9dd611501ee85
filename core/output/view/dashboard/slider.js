// The slider for μ, with a box to type it. Streamlit's own reports only on release.
import { add, addButton, clamp } from "../dom.js";

export class MuSlider {
  /** `onDrag` gets each value on the way, or null at the end. `onChoose` gets the final one, or null to unset μ. */
  constructor(parent, header, step, { onDrag, onChoose }) {
    const steps = { min: 0, max: 1, step, value: 0 };
    const readout = add(header, "label", { className: "mu-readout", textContent: "μ = " });
    this.box = add(readout, "input", { type: "number", ...steps, placeholder: "unset", ariaLabel: "μ as a number" });
    this.reset = addButton(header, "Reset", "Reset μ: use the ties as they are", () => onChoose(null));
    const holder = add(parent, "div", { className: "mu-slider" });
    this.slider = add(holder, "input", { type: "range", ...steps, ariaLabel: "Share of influence reversed (μ)" });
    this.parts = [readout, this.reset, holder];
    const ends = add(holder, "div", { className: "mu-ends note" });
    add(ends, "span", { textContent: "With the ties" });
    this.hint = add(ends, "span");
    add(ends, "span", { textContent: "Against them" });

    this.slider.oninput = () => {
      this.isDragging = true;
      this.box.value = this.slider.value;
      this.hint.textContent = `μ = ${this.slider.value}`;
      onDrag(this.slider.valueAsNumber);
    };
    const release = () => {
      this.isDragging = false;
      onChoose(this.slider.valueAsNumber);
    };
    this.slider.onchange = release;
    // No change is reported for a drag that ends where it began, or for a click on 0 while μ is unset.
    this.slider.onpointerup = () => setTimeout(() => (this.isDragging || this.isUnset) && release());
    this.box.onchange = () => onChoose(this.box.value === "" ? null : clamp(this.box.valueAsNumber, 0, 1));
  }

  remove() {
    for (const part of this.parts) {
      part.remove();
    }
  }

  /** In an undirected network no μ is not the same as 0: its ties then run both ways. */
  show(mu, isUndirected) {
    if (this.isDragging) {
      return;
    }
    this.isUnset = mu === null && isUndirected;
    this.slider.value = mu ?? 0;
    if (document.activeElement !== this.box || mu !== this.shown) {
      this.box.value = this.isUnset ? "" : (mu ?? 0);
    }
    this.shown = mu;
    this.reset.disabled = mu === null;
    this.slider.classList.toggle("is-unset", this.isUnset);
    const invitation = isUndirected ? "Unset: ties run both ways" : "Drag to reverse influence";
    this.hint.textContent = mu === null ? invitation : `μ = ${mu}`;
  }
}
