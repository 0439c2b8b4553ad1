// Shows a verb's report: its state and warnings, the headlines, the charts and the tables.

import { ask, run } from "./api.js";
import { draw, isWide, saveChart } from "./charts.js";
import { button, fileName, fill, fromBase64, h, openDialog, saveFile, toast } from "./dom.js";
import { change, figure } from "./numbers.js";

const FIRST_CARDS = 8;
const FIRST_CHARTS = 6;
const MOST_ROWS = 300;
const MOST_COLUMNS = 60;

const told = (action) => () => action().catch((error) => toast(error.message));

async function goTo(address) {
  const cell = await run("go_to", { address });
  if (cell.shown) return toast(`${address} is now selected in the spreadsheet.`);
  const dialog = openDialog(address,
    cell.formula && h("pre", {}, `=${cell.formula}`),
    h("p", {}, `Value: ${figure(cell.value, 12)}`),
    h("p.hint", {}, "With the workbook open in Excel or Calc, a click here selects the cell."),
    h("div.buttons", {}, button("Close", () => dialog.close(), ".primary")));
}

// The text, with each address of the workbook as a button that goes there.
export function linked(text, book) {
  if (!text.includes("!")) return text;
  // Rebuild can be opened before the workbook has been read.
  const sheets = (book?.sheets ?? ["Algebra", "Data", "ParBase", "ParSimu", "VarBase", "VarSimu", "Acta"]).map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|");
  const address = new RegExp(`(?<![\\w'])((?:${sheets})![A-Z]{1,3}\\d+(?::[A-Z]{1,3}\\d+)?)(?![\\w[])`);
  return text.split(address).map((part, place) => (place % 2 ? button(part, told(() => goTo(part)), ".link") : part));
}

function card({ key, meaning, base, value, change: moved, in_percent }) {
  const shown = change(moved, in_percent);
  const way = { "+": ".up", "−": ".down" }[shown[0]] ?? "";
  const tidy = (number) => figure(number && Math.abs(number) < 1e-9 ? 0 : number, 5);
  return h(`li.card${way}`, { "data-key": key },
    h("span", { title: `${meaning} (${key})` }, meaning || key), h("strong", {}, shown),
    h("small", {}, `${tidy(base)} → ${tidy(value)}`));
}

async function saveTable(title, rows, format) {
  const { content } = await ask("table", { rows, format });
  saveFile(`${fileName(title)}.${format}`, fromBase64(content));
}

function grid({ title, columns, rows }, book) {
  const isNumber = columns.map((_, place) => rows.some((row) => typeof row[place] === "number"));
  const cell = (tag, value, place) => h(`${tag}${isNumber[place] ? ".number" : ""}`, {},
    typeof value === "string" ? linked(value, book) : figure(value));
  const line = (tag, row) => h("tr", {}, row.slice(0, MOST_COLUMNS).map((value, place) => cell(tag, value, place)));
  return [
    h("div.scroll", { tabindex: 0, role: "region", "aria-label": title },
      h("table", {}, h("thead", {}, line("th", columns)), h("tbody", {}, rows.slice(0, MOST_ROWS).map((row) => line("td", row))))),
    (rows.length > MOST_ROWS || columns.length > MOST_COLUMNS) &&
      h("p.hint", {}, `Only a part is shown. The saved file has all ${figure(rows.length)} rows and ${columns.length} columns.`),
  ];
}

export class ReportView {
  constructor(app) {
    this.app = app;
    this.node = h("div.report");
    this.figures = [];
    // What the user has unfolded stays so from one result to the next.
    this.unfolded = new Map();
    this.widths = new WeakMap();
    this.resizing = new ResizeObserver((entries) => {
      for (const { target } of entries) if (this.widths.get(target) !== target.clientWidth) this.paint(target);
    });
  }

  show(report) {
    this.report = report;
    const { book } = this.app;
    const state = !report.ok ? "bad" : report.warnings.length ? "wary" : "good";
    const { download } = report;
    fill(this.node,
      h(`div.state.${state}`, {},
        h("p", {}, linked(report.message, book), report.written && h("b", {}, ` ${report.written}`)),
        report.warnings.length > 0 && h("ul", {}, report.warnings.map((line) => h("li", {}, linked(line, book)))),
        download && button(`Download ${download.name}`, () => saveFile(download.name, fromBase64(download.content)), ".primary"),
        report.details.length > 0 && this.fold("Details", !report.ok || Boolean(download) || !(report.cards.length + report.charts.length + report.tables.length), () =>
          report.details.map((line) => h("p.detail", {}, linked(line, book))))),
      this.section("Headlines", `Change from ${report.compared_with}`, report.cards, FIRST_CARDS, (cards) => h("ul.cards", {}, cards.map(card))),
      this.section("Charts", "", report.charts, FIRST_CHARTS, (charts) => h("div.charts", {}, charts.map((chart, place) => this.figure(chart, place)))),
      report.tables.length > 0 && h("section", {}, h("div.title", {}, h("h2", {}, "Tables")), report.tables.map((table, place) => this.table(table, place))));
  }

  section(title, remark, items, first, lay) {
    if (!items.length) return null;
    const all = this.unfolded.get(title);
    const toggle = () => {
      this.unfolded.set(title, !all);
      this.show(this.report);
      this.node.querySelector(`[aria-label=${title}] .title button`).focus();
    };
    return h("section", { "aria-label": title },
      h("div.title", {}, h("h2", {}, title), h("span", {}, remark),
        items.length > first && button(all ? "Show fewer" : `Show all ${items.length}`, toggle, ".link")),
      lay(all ? items : items.slice(0, first)));
  }

  fold(title, opens, content) {
    const body = h("div");
    const lay = () => details.open && !body.firstChild && fill(body, content());
    const summary = h("summary", { onclick: () => this.unfolded.set(title, !details.open) }, title);
    const details = h("details", { open: this.unfolded.get(title) ?? opens, ontoggle: lay }, summary, body);
    lay();
    return details;
  }

  // A chart is drawn into the one that stood in its place, which is quicker and does not flicker.
  figure(chart, place) {
    const holder = (this.figures[place] ??= h("div.plot", { role: "img" }));
    holder.chart = chart;
    holder.setAttribute("aria-label", `${chart.title}. The tables below have its figures.`);
    this.resizing.observe(holder);
    this.widths.delete(holder);
    requestAnimationFrame(() => setTimeout(() => this.widths.has(holder) || this.paint(holder)));
    const saves = ["png", "svg"].map((format) => button(format.toUpperCase(), told(() => saveChart(chart, format)),
      ".small", `Save ${chart.title} as ${format.toUpperCase()}`));
    return h(isWide(chart) ? "figure.wide" : "figure", {}, h("figcaption", {}, h("div", {}, h("h3", {}, chart.title), h("small", {}, chart.unit)), saves), holder);
  }

  paint(holder) {
    this.widths.set(holder, holder.clientWidth);
    draw(holder, holder.chart);
  }

  table(table, place) {
    const saves = [["xlsx", "Save as Excel"], ["csv", "Save as CSV"]].map(([format, words]) =>
      button(words, told(() => saveTable(table.title, [table.columns, ...table.rows], format)), ".small"));
    const opens = place === 0 && !this.report.cards.length;
    return h("div.table", {}, this.fold(table.title, opens, () => [grid(table, this.app.book), h("div.links", {}, saves)]));
  }
}
