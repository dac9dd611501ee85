// A table that sorts by any column and shows a page of rows at a time.
import { add, addButton } from "../dom.js";
import { formatAmount, formatCount } from "../format.js";

const PAGE_ROWS = 12;
const collator = new Intl.Collator("en", { numeric: true });

/** Return a column of figures. */
export function figureColumn({ title, values, unit }) {
  return { title, isFigure: true, value: (row) => values[row], text: (row) => formatAmount(values[row], unit) };
}

/** Return a column of names. */
export function nameColumn(title, nameOf) {
  return { title, isFigure: false, value: nameOf, text: nameOf };
}

function sortedBy(rows, column, sign) {
  if (!column.isFigure) {
    return rows.toSorted((one, other) => sign * collator.compare(column.value(one), column.value(other)));
  }
  const isKnown = (row) => Number.isFinite(column.value(row));
  const known = rows.filter(isKnown).sort((one, other) => sign * (column.value(one) - column.value(other)));
  return known.concat(rows.filter((row) => !isKnown(row)));
}

export class Table {
  page = 0;
  selected = -1;
  sort = null;

  /** `noun` is what a row stands for, and `onChoose` gets a row that is clicked. */
  constructor(parent, noun, onChoose) {
    this.noun = noun;
    this.onChoose = onChoose;
    const scroller = add(parent, "div", { className: "table" });
    this.table = add(scroller, "table", { ariaLabel: `Figures by ${noun}` });
    const footer = add(parent, "footer", { className: "tools" });
    this.count = add(footer, "span", { className: "note" });
    this.previous = addButton(footer, "‹", `Previous ${noun}s`, () => this.turnTo(this.page - 1));
    this.next = addButton(footer, "›", `Next ${noun}s`, () => this.turnTo(this.page + 1));
  }

  /** `rows` are the numbers that the columns take, in the order that holds until the user sorts. */
  fill(columns, rows) {
    this.columns = columns;
    this.unsorted = rows;
    const column = columns.find((each) => each.title === this.sort?.title);
    this.rows = column ? sortedBy(rows, column, this.sort.sign) : rows;
    this.turnTo(this.pageOf(this.selected) ?? this.page);
  }

  select(row) {
    if (row !== this.selected) {
      this.selected = row;
      this.turnTo(this.pageOf(row) ?? this.page);
    }
  }

  pageOf(row) {
    const position = this.rows.indexOf(row);
    return position < 0 ? null : Math.floor(position / PAGE_ROWS);
  }

  sortBy({ title, isFigure }) {
    const firstSign = isFigure ? -1 : 1;
    this.sort = { title, sign: this.sort?.title === title ? -this.sort.sign : firstSign };
    this.fill(this.columns, this.unsorted);
    this.turnTo(0);
  }

  turnTo(page) {
    const lastPage = Math.max(0, Math.ceil(this.rows.length / PAGE_ROWS) - 1);
    this.page = Math.min(page, lastPage);
    const first = this.page * PAGE_ROWS;
    const shown = this.rows.slice(first, first + PAGE_ROWS);
    const focused = this.table.contains(document.activeElement) ? document.activeElement.ariaLabel : null;
    this.table.replaceChildren();
    this.addHeadings();
    for (const row of shown) {
      this.addRow(row);
    }
    if (focused) {
      [...this.table.querySelectorAll("button")].find((button) => button.ariaLabel === focused)?.focus();
    }
    const total = formatCount(this.rows.length, this.noun);
    const span = [first + 1, first + shown.length].map((row) => formatAmount(row, "#")).join(" to ");
    this.count.textContent = lastPage ? `${span} of ${total}` : total;
    this.previous.disabled = this.page === 0;
    this.next.disabled = this.page === lastPage;
  }

  addHeadings() {
    const line = add(this.table, "tr");
    for (const column of this.columns) {
      const cell = add(line, "th", { className: column.isFigure ? "figure" : "" });
      if (column.title === this.sort?.title) {
        cell.ariaSort = this.sort.sign > 0 ? "ascending" : "descending";
      }
      addButton(cell, column.title, `Sort by ${column.title}`, () => this.sortBy(column)).className = "link";
    }
  }

  addRow(row) {
    const line = add(this.table, "tr", { onclick: () => this.onChoose(row) });
    line.classList.toggle("is-selected", row === this.selected);
    const [first, ...others] = this.columns;
    addButton(add(line, "td"), first.text(row), first.text(row), null).className = "link";
    for (const column of others) {
      add(line, "td", { className: column.isFigure ? "figure" : "", textContent: column.text(row) });
    }
  }
}
