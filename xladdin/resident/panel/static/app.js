// Starts the page: the menu, the views, and what it knows of the workbook.

import { ask, readFragment, run } from "./api.js";
import { plotly } from "./charts.js";
import { button, fill, h } from "./dom.js";
import { Equations, Explain } from "./equations.js";
import { Simulate, View } from "./views.js";

const HEARTBEAT = 5000;
const PROGRAMS = { file: "Working on the file", Excel: "Open in Excel", Calc: "Open in Calc" };
const KINDS = { simulate: Simulate, explain: Explain, equations: Equations };
const main = document.querySelector("main");
const notice = (title, ...more) => h("div.notice", {}, h("h1", {}, title), more);

class App {
  book = null;
  views = new Map();
  slips = h("div.slips");

  async start() {
    const asked = readFragment();
    const hello = await ask("hello");
    this.specs = hello.views;
    this.program = hello.program;
    this.mostUpload = hello.most_upload_bytes;
    document.title = `${hello.title} · cgesheet`;
    fill(document.getElementById("book"), hello.title).title = hello.title;
    fill(document.getElementById("program"), PROGRAMS[hello.program] ?? hello.program);
    const groups = [...new Set(this.specs.map((spec) => spec.group))];
    fill(document.querySelector("nav"), groups.map((group) => h("div", { role: "group", "aria-label": group },
      h("span", { "aria-hidden": "true" }, group),
      this.specs.filter((spec) => spec.group === group).map((spec) => h("a", { href: `#view=${spec.name}` }, spec.title)))));
    this.heart = setInterval(() => ask("hello").catch(() => {}), HEARTBEAT);
    addEventListener("hashchange", () => this.open(readFragment()).catch(failed));
    addEventListener("focus", () => this.reread().catch(failed));
    await this.open(asked);
  }

  // Gives whether the workbook differs from what the page knew.
  async read(onLine) {
    const before = JSON.stringify(this.book);
    try {
      this.book = await run("outline", {}, { onLine });
      this.fault = "";
    } catch (error) {
      this.fault = error.message;
    }
    fill(this.slips, (this.fault ? [] : this.book.slips).map((slip) => h("p.state.wary", {}, slip)));
    for (const view of this.views.values()) view.form.refresh();
    return before !== JSON.stringify(this.book);
  }

  async reread() {
    if (this.isReading || this.hasEnded || !this.spec?.needs_model) return;
    this.isReading = true;
    // Such as that Excel is busy with a cell that is still being typed.
    const hasChanged = await this.read((line) => ["Waiting", "Starting"].includes(line) || fill(this.slips, h("p.state.wary", {}, line)));
    this.isReading = false;
    if (hasChanged) this.outdate();
    await this.show(this.spec, hasChanged);
  }

  outdate(but) {
    for (const view of this.views.values()) if (view !== but) view.result.node.classList.add("stale");
  }

  async open(name) {
    const spec = (this.spec = this.specs.find((each) => each.name === name) ?? this.specs[0]);
    history.replaceState(null, "", `#view=${spec.name}`);
    for (const link of document.querySelectorAll("nav a")) {
      link.setAttribute("aria-current", link.hash === location.hash && "page");
    }
    if (spec.needs_model && (!this.book || this.fault || this.book.no_model)) {
      const line = h("p", { role: "status" });
      fill(main, notice("Reading the workbook", h("progress", { "aria-label": "Progress" }), line));
      await this.read((words) => fill(line, words));
    }
    if (spec.needs_model && !spec.any_book && !this.fault && this.book.no_model && this.book.has_algebra) return this.open("rebuild");
    // With no model, what is left to do with the workbook's formulas is to seek a goal.
    if (name !== spec.name && !this.fault && this.book?.no_model && this.book.results.length) return this.open("seek");
    await this.show(spec, false, true);
    if (spec.needs_model) plotly();
  }

  async show(spec, hasChanged, seeds = false) {
    if (spec.needs_model && this.fault) {
      if (spec === this.spec && !this.hasEnded) fill(main, notice("The workbook cannot be used as it stands",
        h("p", { role: "alert" }, this.fault), h("div.buttons", {},
          h("a.primary", { href: "#view=new_model" }, "Start a new model"), button("Read it again", () => this.open(spec.name)))));
      return;
    }
    if (spec.needs_model && !spec.any_book && this.book.no_model) {
      if (spec === this.spec && !this.hasEnded) fill(main, notice("This workbook has no model",
        h("p", { role: "alert" }, this.book.no_model), h("div.buttons", {},
          h("a.primary", { href: "#view=new_model" }, "Start a new model"),
          button("Goal seek", () => { location.hash = "view=seek"; }), button("Read it again", () => this.open(spec.name)))));
      return;
    }
    if (!this.views.has(spec.name)) {
      const { fields } = await ask("form", { verb: spec.name });
      const Kind = KINDS[spec.name] ?? View;
      if (!this.views.has(spec.name)) this.views.set(spec.name, new Kind(spec, fields, this));
    }
    if (spec !== this.spec || this.hasEnded) return;
    const view = this.views.get(spec.name);
    if (!view.node.isConnected) fill(main, spec.needs_model && this.slips, view.node);
    view.reread(hasChanged);
    if (seeds && spec.needs_model) view.form.seed((await run("selected")).address);
    if (seeds) await view.opened?.();
  }
}

const app = new App();

function failed(error) {
  if (!app.hasEnded) fill(main, notice("Something went wrong", h("p", { role: "alert" }, error.message)));
}

// The last results stay on the page, where a chart can still be saved.
addEventListener("ended", ({ detail }) => {
  if (app.hasEnded) return;
  app.hasEnded = true;
  clearInterval(app.heart);
  main.querySelector(".notice")?.remove();
  document.querySelectorAll("nav, form").forEach((each) => { each.inert = true; });
  main.prepend(h("div.ended", { role: "alert" }, h("strong", {}, `${detail.title}.`), ` ${detail.advice}`));
});
document.getElementById("skip").addEventListener("click", () => main.focus());
app.start().catch(failed);
