// A view is a form beside its result. Simulate solves as the user types; the others on a click.

import { Stopped, run } from "./api.js";
import { button, fill, h, openDialog, toast } from "./dom.js";
import { Form } from "./form.js";
import { ReportView, linked } from "./report.js";

const TYPING_PAUSE = 60;

export class View {
  constructor(spec, fields, app) {
    Object.assign(this, { spec, app });
    this.result = this.makeResult();
    this.form = new Form(fields, app, () => this.changed());
    this.buttons = this.makeButtons();
    this.bar = h("progress", { "aria-label": "Progress" });
    this.line = h("span", { role: "status" });
    this.stop = button("Stop", () => { this.job?.abort(); fill(this.line, "Stopping"); }, ".small");
    this.progress = h("div.progress", { hidden: true }, this.line, this.bar, this.stop);
    this.alert = h("div.alert", { role: "alert" });
    this.empty = h("div.empty", {}, h("img", { src: "icon.svg", alt: "" }),
      h("p", {}, "The result will appear here."), h("small", {}, "Nothing goes into the workbook until you ask for it."));
    this.output = h("div.output", {}, this.progress, this.alert, this.empty, this.result.node);
    const onsubmit = (event) => { event.preventDefault(); this.submit(); };
    this.node = h(`div.view${fields.length ? "" : ".formless"}`, { "data-view": spec.name },
      h("div.intro", {}, h("h1", {}, spec.title), h("p", {}, spec.purpose)),
      h("form", { onsubmit, novalidate: true, "aria-label": spec.title }, this.form.node, h("div.buttons", {}, this.buttons)),
      this.output);
  }

  makeResult() { return new ReportView(this.app); }

  // Options that come from the page itself, and from no field.
  extras() { return {}; }

  makeButtons() {
    const { button: words, writes } = this.spec;
    return [h("button.primary", { type: "submit" }, words), writes && button(writes, () => this.submit(true))].filter(Boolean);
  }

  changed() { this.result.node.classList.add("stale"); }

  // When the view is opened, and when the workbook may have been edited outside the page.
  reread(hasChanged) {
    this.form.refresh();
    if (!this.form.fields.length && this.spec.needs_model && !this.job) this.submit();
    else if (hasChanged) this.changed();
  }

  async submit(write = false) {
    if (this.job) return;
    const pressed = document.activeElement;
    this.buttons.forEach((each) => { each.disabled = true; });
    const report = await this.start(write, true);
    this.buttons.forEach((each) => { each.disabled = false; });
    if (document.activeElement === document.body) pressed.focus({ preventScroll: true });
    if (this.output.getBoundingClientRect().top > innerHeight / 2) this.output.scrollIntoView({ behavior: "smooth" });
    // What has gone into the workbook must not be done to it a second time.
    if (report?.written && this.spec.keeps_changes) this.form.clear("changes", "swaps", "targets", "drops_work");
    if (report?.written && (await this.app.read()) && !this.spec.needs_model) this.app.outdate(this);
  }

  // A later job takes the place of an earlier one, whose answer is dropped.
  async start(write, isAsked) {
    this.job?.abort();
    const job = (this.job = new AbortController());
    const onLine = (line) => job === this.job && this.advance(line, job, isAsked);
    this.output.setAttribute("aria-busy", "true");
    let report;
    try {
      const options = { ...await this.form.options(), ...this.extras() };
      report = await run(this.spec.name, write ? { ...options, write } : options, { onLine, signal: job.signal });
      if (job !== this.job) return null;
      fill(this.alert);
      this.result.show(report);
    } catch (error) {
      if (job !== this.job) return null;
      fill(this.alert, h(`p.state.${error instanceof Stopped ? "wary" : "bad"}`, {}, linked(error.message, this.app.book)));
      // An earlier file must not be taken for the result of this one.
      if (this.result.report?.download) fill(this.result.node);
      if (isAsked && error.control) {
        if (this.form.more.contains(error.control)) this.form.more.open = true;
        error.control.focus();
      }
    }
    this.result.node.classList.toggle("stale", !report);
    this.job = null;
    this.progress.hidden = this.empty.hidden = true;
    this.output.setAttribute("aria-busy", "false");
    return report;
  }

  advance(line, job, isAsked) {
    const counts = line.match(/(\d[\d,]*) of (\d[\d,]*)/)?.slice(1).map((count) => +count.replaceAll(",", ""));
    if (counts?.[1]) this.bar.value = counts[0] / counts[1];
    else this.bar.removeAttribute("value");
    if (!job.signal.aborted) fill(this.line, line);
    const appears = this.progress.hidden;
    this.progress.hidden = false;
    if (appears && isAsked) this.progress.scrollIntoView({ block: "nearest" });
    if (appears && isAsked && document.activeElement === document.body) this.stop.focus({ preventScroll: true });
  }
}

export class Simulate extends View {
  makeButtons() {
    this.keep = button("Keep", () => this.write(), ".primary");
    this.save = button("Save as scenario", () => this.askName());
    this.note = h("p.hint");
    const clear = button("Clear", () => { this.form.clear("changes", "swaps"); this.changed(); }, ".link");
    return [this.keep, this.save, clear, this.note];
  }

  changed() {
    if (this.isWriting) return;
    this.job?.abort();
    this.job = null;
    this.allow(false);
    this.output.setAttribute("aria-busy", "true");
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.submit(), TYPING_PAUSE);
  }

  reread() {
    this.form.refresh();
    // Keep stays live, since the click that brings the window forward may be meant for it.
    if (!this.job && !this.isWriting) this.submit();
  }

  async submit() {
    if (this.isWriting) return;
    clearTimeout(this.timer);
    const report = await this.start(false, false);
    if (report !== null) this.allow(Boolean(report?.ok));
  }

  // Only a result that is on the page can be kept.
  allow(isSolved) {
    const isPath = this.form.overAllPeriods();
    this.keep.disabled = !isSolved || isPath;
    this.save.disabled = !isSolved;
    this.keep.classList.toggle("primary", !isPath);
    this.save.classList.toggle("primary", isPath);
    fill(this.note, isPath ? "The workbook holds one period. Choose one to keep it." : "Nothing is written until you keep it or save it.");
  }

  async write() {
    this.allow(false);
    this.isWriting = this.form.node.inert = true;
    const report = await this.start(true, true);
    // The changes are now the workbook's own, and must not be made a second time.
    if (report?.written) this.form.clear("changes", "swaps", "period", "scenario");
    this.form.node.inert = false;
    if (report?.written) {
      toast(report.written);
      await this.app.read();
    }
    this.isWriting = false;
    this.allow(!report || report.ok);
    if (document.activeElement === document.body) this.keep.focus({ preventScroll: true });
  }

  askName() {
    const [name, description] = [h("input", { type: "text", required: true }), h("input", { type: "text" })];
    const replace = h("input", { type: "checkbox" });
    const [alert, save] = [h("div", { role: "alert" }), h("button.primary", { type: "submit" }, "Save")];
    const onsubmit = async (event) => {
      event.preventDefault();
      save.disabled = true;
      try {
        const own = { name: name.value.trim(), description: description.value.trim(), replace: replace.checked };
        const onLine = (line) => fill(alert, h("p.hint", {}, line));
        const report = await run("save_scenario", { ...await this.form.options(), ...own }, { onLine });
        dialog.close();
        toast(report.message);
        fill(this.alert, report.warnings.map((line) => h("p.state.wary", {}, `${report.message} ${line}`)));
        await this.app.read();
      } catch (error) {
        fill(alert, h("p.state.bad", {}, error.message));
        save.disabled = false;
      }
    };
    const dialog = openDialog("Save as scenario", h("form", { onsubmit },
      h("label.field", {}, h("span.name", {}, "Name"), name),
      h("label.field", {}, h("span.name", {}, "Description"), description),
      h("label.field.flag", {}, replace, h("span.name", {}, "Replace a scenario of this name")),
      alert, h("div.buttons", {}, save, button("Cancel", () => dialog.close()))));
  }
}
