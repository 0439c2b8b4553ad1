// Explain shows one cell, and Equations the whole model. A click on a key explains it.

import { run } from "./api.js";
import { button, fill, fromBase64, h, newId, saveFile, toast } from "./dom.js";
import { maths } from "./maths.js";
import { change, figure } from "./numbers.js";
import { View } from "./views.js";

const PIXELS_AN_EM = 17;
const MARGINS = 60;
const MOST_ROWS = 2000;
const LONGEST_TRAIL = 8;

const told = (action) => () => action().catch((error) => toast(error.message));
const sheet = (...children) => h("div.table.sheet", {}, children);
const warning = (line) => h("p.state.wary", {}, line);
const display = (boxes, actions) => boxes.map((box) => h("div.formula", {}, maths(box, actions)));

// An equation under its title. An abbreviation in it opens on a click.
function statement(own, explain) {
  const body = h("div");
  const show = (isOpen, moves = true) => {
    const actions = { explain, open: () => show(true) };
    fill(body, display(isOpen ? own.opened : own.formulas, actions), isOpen && button("Abbreviate again", () => show(false), ".small"));
    if (moves) body.querySelector(isOpen ? "button" : ".opener")?.focus({ preventScroll: true });
  };
  show(false, false);
  return h("article.statement", {},
    h("div.caption", {}, own.number && h("b", {}, own.number), h("h3", {}, own.title),
      button(own.head, () => explain(own.key), ".link"),
      own.scope.map((box, place) => h("span", {}, place ? "and " : "for ", maths(box, { explain }, false)))),
    body, own.note && h("p.hint", {}, own.note));
}

function table(title, columns, rows) {
  const shown = columns.filter(([, cell]) => rows.some((row) => ![null, "", undefined].includes(cell(row))));
  const line = (row) => h("tr", {}, shown.map(([, cell, look = ""]) => h(`td${look}`, {}, cell(row))));
  return rows.length > 0 && h("section", { "aria-label": title }, h("div.title", {}, h("h2", {}, title)),
    sheet(h("div.scroll", { tabindex: 0 }, h("table", {},
      h("thead", {}, h("tr", {}, shown.map(([heading, , look = ""]) => h(`th${look}`, {}, heading)))),
      h("tbody", {}, rows.slice(0, MOST_ROWS).map(line)))),
    rows.length > MOST_ROWS && h("p.hint", {}, `Only the first ${figure(MOST_ROWS)} rows are shown.`)));
}

class MathsView extends View {
  constructor(...given) {
    super(...given);
    this.node.classList.add("maths");
    // These views need no model that can be solved, so they do not follow the page's outline.
    addEventListener("focus", () => this.node.isConnected && this.again());
  }

  // The same answer again leaves what the user has opened as it is.
  makeResult() {
    const node = h("div.report");
    return { node, show: (answer) => this.drawn === (this.drawn = JSON.stringify(answer)) || fill(node, this.draw(answer)) };
  }

  changed() {}

  reread() {}

  extras() { return { width: Math.floor((this.output.clientWidth - MARGINS) / PIXELS_AN_EM) }; }
}

export class Explain extends MathsView {
  trail = [];

  constructor(...given) {
    super(...given);
    this.box = this.form.parts.get("key").widget.control;
    this.offered = h("datalist", { id: newId() });
    Object.entries({ list: this.offered.id, autocomplete: "off", spellcheck: "false" }).forEach((pair) => this.box.setAttribute(...pair));
    this.box.after(this.offered);
    this.form.parts.get("all_terms").widget.control.addEventListener("change", () => this.again());
  }

  makeButtons() {
    const selected = told(async () => this.go((await run("selected")).address));
    return [...super.makeButtons(), this.app.program !== "file" && button("Explain the selected cell", selected)].filter(Boolean);
  }

  // The view is opened on the key that was clicked in another, or else on the selected cell.
  async opened() {
    const key = this.app.toExplain ?? (await run("selected")).address;
    this.app.toExplain = null;
    await (key ? this.go(key) : this.trail.length && this.go(this.trail.at(-1).asked));
    const symbols = await run("symbols").catch(() => ({}));
    fill(this.offered, Object.entries(symbols).map(([value, meaning]) => h("option", { value }, meaning)));
  }

  again() { if (!this.job && this.box.value === this.trail.at(-1)?.asked) this.start(false, false); }

  async go(key) {
    this.box.value = key;
    await this.start(false, false);
    this.node.querySelector(".subject h2")?.focus();
  }

  draw(found) {
    const explain = (key) => this.go(key);
    const link = (text, address) => (address ? button(text, () => explain(address), ".link") : text);
    const place = (address) => (this.app.program === "file" || !address || / and |, /.test(address) ? address
      : button(address, told(() => run("go_to", { address })), ".link", `Select ${address}`));
    const known = (value) => (value == null ? null : figure(value));
    const lines = (heading, hasPlace = true) => [
      [heading, (line) => h(`span.depth${Math.min(line.depth, 4)}`, {}, link(line.text, line.address)), ".term"],
      ["Meaning", (line) => line.meaning], ["Cell", (line) => (hasPlace ? place(line.address) : null), ".place"],
      ["Benchmark", (line) => known(line.benchmark), ".number"], ["Value", (line) => known(line.value), ".number"],
      ["Change", (line) => (line.change == null ? null : change(line.percent ?? line.change, line.percent != null)), ".number"],
    ];
    const isOne = ["equation", "formula"].includes(found.kind);
    const [settled, full] = display(found.maths, { explain });
    const earlier = this.trail.findIndex((step) => step.key === found.key);
    this.trail = [...(earlier < 0 ? this.trail : this.trail.slice(0, earlier)), { key: found.key, asked: this.box.value }].slice(-LONGEST_TRAIL);
    return [
      this.trail.length > 1 && h("p.trail", { role: "group", "aria-label": "The way here" },
        this.trail.slice(0, -1).map((step) => [link(step.key, step.asked), " › "]), found.key),
      h(`div.subject.state.${found.holds === false ? "bad" : found.holds ? "fine" : "plain"}`, {},
        h("h2", { tabindex: -1 }, found.key, found.meaning && `: ${found.meaning}`),
        h("p", {}, found.address !== found.key && [place(found.address), ". "], found.state)),
      found.warnings.map(warning),
      found.algebra.map((own) => sheet(h("small", {}, "As ", place(own.address), " states it"), statement(own, explain))),
      settled && sheet(h("small", {}, found.branches.length ? "In the cells, with the branches that are taken" : "In the cells"), settled,
        found.full_formula !== found.formula && h("details", {}, h("summary", {}, "With all its branches, and the ones taken marked"), full)),
      table("Branches", [["Test", (each) => each.test, ".term"], ["In figures", (each) => each.values],
        ["Now", (each) => each.outcome], ["At the benchmark", (each) => each.at_benchmark]], found.branches),
      table(isOne ? "Terms" : "Values", lines(isOne ? "Term" : "Key", !isOne), found.terms),
      table("Keys", lines("Key"), found.keys),
      table("Equations that hold it", [["Equation", (use) => link(use.key, use.address), ".term"], ["Meaning", (use) => use.meaning],
        ["Cell", (use) => place(use.address), ".place"], ["Through", (use) => use.through],
        ["Where", (use) => (use.active ? "" : "In a branch not taken")]], found.equations),
      table("Read by", lines("Key"), found.read_by),
      h("section", {}, [...found.notes, ...found.legend].map((note) => h("p.hint", {}, note))),
    ];
  }
}

export class Equations extends MathsView {
  makeButtons() {
    this.filter = h("input", { type: "text", placeholder: "Filter by a word or a symbol", "aria-label": "Filter", oninput: () => this.sift() });
    const download = told(async () => {
      const file = await run("latex");
      saveFile(file.name, fromBase64(file.content));
    });
    return [this.filter, button("Download as LaTeX", download)];
  }

  async submit() { if (!this.job) await this.start(false, false); }

  opened() { return this.submit(); }

  again() { this.submit(); }

  draw({ warnings, from_algebra, legend, sets, chapters }) {
    const explain = (key) => {
      this.app.toExplain = key;
      location.hash = "view=explain";
    };
    const unfolded = [...this.node.querySelectorAll("details[open] > summary")].map((each) => each.firstChild.data);
    const fold = (title, count, body, isFirst) => sheet(h("details", { open: unfolded.length ? unfolded.includes(title) : isFirst },
      h("summary", {}, title, h("span.count", {}, count)), body));
    queueMicrotask(() => this.sift());
    return [
      warnings.map(warning),
      h("p.hint.source", {}, from_algebra ? "From the sheet Algebra. Click a symbol to explain it, or a function such as CES to write it out."
        : "From the formulas in the cells. Click a symbol to explain it.", legend.map((line) => ` ${line}`)),
      sets.length > 0 && fold("Sets", sets.length, h("table", {}, h("tbody", {}, sets.map((set) =>
        h("tr", {}, h("td", {}, h("i", {}, set.names)), h("td", {}, set.members), h("td", {}, set.meaning)))))),
      chapters.map(({ title, statements }, place) => fold(title, statements.length, statements.map((own, at) => [
        own.section !== (statements[at - 1]?.section ?? "") && h("h2.part", {}, own.section), statement(own, explain)]), place === 0 || title === "Constraints")),
    ];
  }

  sift() {
    const wanted = this.filter.value.trim().toLowerCase();
    for (const each of this.node.querySelectorAll(".part")) each.hidden = Boolean(wanted);
    for (const each of this.node.querySelectorAll(".statement")) {
      each.hidden = !each.textContent.normalize("NFKC").toLowerCase().includes(wanted);
      if (wanted && !each.hidden) each.closest("details").open = true;
    }
  }
}
