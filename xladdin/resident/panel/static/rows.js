// The fields that are lists of inputs or results. They write what the command line would be given.

import { button, dropdown, fill, h, newId, offer } from "./dom.js";
import { Slip, factorOf, typedNumber } from "./numbers.js";
import { choiceOf, picker, range } from "./picker.js";

const UNITS = [["percent", "% change"], ["value", "value"]];
const FIND_INPUT = "Search by meaning, such as import price";
const isSwitch = (symbol) => symbol.choices.length > 0;
const numeric = (form) => () => form.book.inputs.filter((symbol) => !isSwitch(symbol));
const add = (options, name, ...texts) => { options[name] = [...(options[name] ?? []), ...texts]; };

function numberBox(label, value = "") {
  const box = h("input", { type: "text", inputmode: "decimal", autocomplete: "off", "aria-label": label, value });
  box.addEventListener("keydown", (event) => {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const now = Number(box.value.replace(",", "."));
    if (!step || Number.isNaN(now)) return;
    event.preventDefault();
    const decimals = box.value.split(/[.,]/)[1]?.length ?? 0;
    box.value = (now + step / 10 ** decimals).toFixed(decimals);
    box.dispatchEvent(new Event("input", { bubbles: true }));
  });
  return box;
}

function needed(box) {
  const number = typedNumber(box);
  if (number === null) throw new Slip(`Fill in "${box.getAttribute("aria-label")}".`, box);
  return number;
}

const captioned = (words, control) => h("label", {}, h("small", {}, words), control);

// The head of a row: which symbol, which of its elements, and their benchmark.
class Subject {
  constructor(choice, form, source) {
    Object.assign(this, { symbol: choice.symbol, form, source, name: choice.symbol.name });
    const { key, elements } = this.symbol;
    const all = key ? [[key, `All ${elements.length} elements`]] : [];
    this.select = dropdown(`Element of ${this.name}`,
      elements.length > 1 ? [...all, ...elements.map((each) => [each.key, each.label])] : [[choice.key, ""]]);
    this.select.value = choice.key;
    this.select.hidden = elements.length < 2;
    this.facts = h("p.facts");
  }

  get key() { return this.select.value; }

  get elements() {
    const { name, sheet } = this.symbol;
    const fresh = this.form.book[this.source].find((each) => each.name === name && each.sheet === sheet);
    const { elements, key } = fresh ?? this.symbol;
    return key === this.key ? elements : elements.filter((each) => each.key === this.key);
  }

  // No percentage can move it.
  get isZero() { return this.elements.length > 0 && this.elements.every((each) => each.value === 0); }

  // `after` gives an element's new value from the one that it starts with.
  describe(after) {
    const { elements, form } = this;
    if (!elements.length) return;
    const [base, now] = ["benchmark", "value"].map((name) => range(elements.map((each) => each[name])));
    const from = form.startsFrom();
    fill(this.facts,
      form.book.has_benchmark ? `Benchmark ${base}` : `Now ${now}`,
      form.book.has_benchmark && now !== base && ` · now ${now}`,
      after && from && h("b", {}, ` → ${range(elements.map((each) => after(each[from])))}`),
      this.isZero && this.unit?.value === "percent" && h("span.caution", {}, "It is 0, so no percentage moves it. Give it a value."),
      this.symbol.sheet === "Data" && h("span.caution", {}, "Base-year data: a change recalibrates the model."));
  }
}

// A search box, with a row below it for each choice. `build` gives the row's controls.
function list(field, form, { source, symbols, placeholder, build, most = Infinity, divert }) {
  const rows = new Set();
  const holder = h("div.rows");
  const search = picker(field.label, placeholder, symbols, (choice) => pick(choice, true));

  function pick(choice, focus) {
    if (divert?.(choice)) return;
    const subject = new Subject(choice, form, source);
    const row = { subject, ...build(subject) };
    const remove = () => {
      rows.delete(row);
      node.remove();
      form.changed();
      search.firstChild.focus();
    };
    const node = h("div.row", { role: "group", "aria-label": subject.name },
      h("div.head", {}, h("span", {}, subject.symbol.meaning, " ", h("code", {}, subject.name)),
        button("×", remove, ".remove", `Remove ${subject.name}`)),
      subject.select, row.controls, subject.facts);
    rows.add(row);
    holder.append(node);
    form.changed();
    if (focus) node.querySelector("input")?.focus();
  }

  return {
    node: h("div", {}, search, holder),
    write: (options) => rows.forEach((row) => row.write(options)),
    refresh() {
      search.hidden = rows.size >= most;
      rows.forEach((row) => row.subject.describe(row.after?.()));
    },
    clear() { rows.clear(); fill(holder); },
    seed(address) {
      for (const symbol of rows.size ? [] : symbols()) {
        const element = symbol.elements.find((each) => each.address === address);
        if (element) return pick(choiceOf(symbol, element), false);
      }
    },
  };
}

// A number and its unit, which make one change.
function amount(subject, label) {
  const box = numberBox(`${label} ${subject.name}`);
  const unit = dropdown(`Unit for ${subject.name}`, UNITS);
  if (subject.isZero) unit.value = "value";
  box.unit = subject.unit = unit;
  const text = () => {
    const number = typedNumber(box);
    if (number === null) return [];
    return [unit.value === "percent" ? `${subject.key}*=${factorOf(number)}` : `${subject.key}=${number}`];
  };
  const after = () => {
    let number = null;
    try { number = typedNumber(box); } catch { /* The form reports it. */ }
    return number === null ? null : (old) => (unit.value === "percent" ? old * factorOf(number) : number);
  };
  return { box, node: h("div.inline", {}, box, unit), text, after };
}

function switches(form) {
  const selects = new Map();
  const holder = h("div.switches");
  const summary = h("summary");
  const node = h("details", {}, summary, holder);
  const explained = ([value, words]) => (words ? `${words} (${value})` : value);

  function refresh() {
    const symbols = form.book.inputs.filter(isSwitch);
    const from = form.startsFrom();
    for (const [key, own] of selects) {
      if (!symbols.some((symbol) => symbol.key === key)) selects.delete(key) && own.node.remove();
    }
    for (const symbol of symbols) {
      if (!selects.has(symbol.key)) {
        const [select, hint] = [h("select", { id: newId() }), h("p.facts")];
        const label = h("label", { for: select.id }, symbol.meaning, " ", h("code", {}, symbol.name));
        selects.set(symbol.key, { select, hint, node: holder.appendChild(h("div", {}, label, select, hint)) });
      }
      const { select, hint } = selects.get(symbol.key);
      const start = from && symbol.choices.find(([value]) => value === symbol.elements[0][from]);
      const others = symbol.choices.filter((choice) => choice !== start);
      const choices = [["", start ? explained(start) : "As it is"], ...others.map((c) => [c[0], explained(c)])];
      if (select.dataset.choices !== String(choices)) offer(select, choices).dataset.choices = choices;
      select.classList.toggle("changed", select.value !== "");
      // A narrow list cuts the explanation short.
      fill(hint, select.value && select.selectedOptions[0].text);
    }
    const changed = [...selects.values()].filter(({ select }) => select.value).length;
    node.hidden = !symbols.length;
    fill(summary, "Closures and switches", h("span.count", {}, changed ? `${changed} changed` : symbols.length));
  }

  return {
    node,
    refresh,
    show(symbol) { node.open = true; selects.get(symbol.key).select.focus(); return true; },
    clear: () => selects.forEach(({ select }) => { select.value = ""; }),
    texts: () => [...selects].filter(([, own]) => own.select.value).map(([key, own]) => `${key}=${own.select.value}`),
  };
}

export function changes(field, form) {
  const closures = switches(form);
  const numbers = list(field, form, {
    source: "inputs", symbols: () => form.book.inputs, placeholder: FIND_INPUT,
    divert: ({ symbol }) => isSwitch(symbol) && closures.show(symbol),
    build(subject) {
      const { node, text, after } = amount(subject, "Change to");
      return { controls: node, after, write: (options) => add(options, field.name, ...text()) };
    },
  });
  return {
    node: numbers.node,
    below: closures.node,
    seed: numbers.seed,
    write(options) { add(options, field.name, ...closures.texts()); numbers.write(options); },
    refresh() { numbers.refresh(); closures.refresh(); },
    clear() { numbers.clear(); closures.clear(); },
  };
}

const keys = (source, placeholder, most) => (field, form) => list(field, form, {
  source, placeholder, most, symbols: source === "inputs" ? numeric(form) : () => form.book.results,
  build: (subject) => ({ write: (options) => add(options, field.name, subject.key) }),
});
export const inputs = keys("inputs", FIND_INPUT);
export const results = keys("results", "Search the results");
export const result = keys("results", "Search the results", 1);

// An input to choose, between two ends. An end that is left empty is open.
export const limits = (field, form) => list(field, form, {
  source: "inputs", symbols: numeric(form), placeholder: FIND_INPUT,
  build(subject) {
    const words = ["Lowest", "Highest"];
    const ends = words.map((each) => numberBox(`${each}, for ${subject.name}`));
    ends.forEach((box) => box.setAttribute("placeholder", "No limit"));
    return {
      controls: h("div.inline", {}, ends.map((box, place) => captioned(words[place], box))),
      write: (options) => add(options, field.name, `${subject.key}=${ends.map((box) => typedNumber(box) ?? "").join(":")}`),
    };
  },
});

export const conditions = (field, form) => list(field, form, {
  source: "results", symbols: () => form.book.results, placeholder: "Search for a result to limit",
  build(subject) {
    const relation = dropdown(`Condition on ${subject.name}`, [["<=", "at most"], [">=", "at least"], ["=", "exactly"]]);
    const box = numberBox(`Limit for ${subject.name}`);
    const unit = box.unit = dropdown(`Unit for ${subject.name}`, [["value", "value"], ["percent", "% change"]]);
    const limit = () => (unit.value === "percent" ? `${factorOf(needed(box))}*BASE` : needed(box));
    return {
      controls: h("div.inline", {}, relation, box, unit),
      write: (options) => add(options, field.name, subject.key + relation.value + limit()),
    };
  },
});

export const targets = (field, form) => list(field, form, {
  source: "results", symbols: () => form.book.results, placeholder: "Search, or type Sheet1!B4",
  build(subject) {
    const target = amount(subject, "Target for");
    subject.unit.value = "value";
    return {
      controls: target.node,
      after: target.after,
      write(options) { needed(target.box); add(options, field.name, ...target.text()); },
    };
  },
});

// A result, and the input that takes its place. A swap can also give the result a target.
const pairs = (hasTarget) => (field, form) => list(field, form, {
  source: "results", symbols: () => form.book.results, placeholder: "Search for the result to hold",
  build(subject) {
    const target = hasTarget ? amount(subject, "Target for") : null;
    const label = `Input to solve for, in place of ${subject.name}`;
    const freed = list({ label }, form, {
      source: "inputs", symbols: numeric(form), placeholder: "Search for the input to solve for", most: 1,
      build(input) {
        // A swap is one for one.
        if (subject.elements.length === 1 && input.elements.length > 1) input.select.selectedIndex = 1;
        return { write: (found) => { found.key = input.key; } };
      },
    });
    target?.box.setAttribute("placeholder", "Where it is");
    return {
      controls: [target && h("small", {}, "Hold it at"), target?.node, h("small", {}, "Solve for"), freed.node],
      after() { freed.refresh(); return target?.after(); },
      write(options) {
        const found = {};
        freed.write(found);
        if (!found.key) throw new Slip(`Choose the input to solve for, in place of ${subject.key}.`);
        add(options, field.name, `${subject.key}=${found.key}`);
        if (target) add(options, "changes", ...target.text());
      },
    };
  },
});
export const swaps = pairs(true);
export const exchanges = pairs(false);

export const axes = (field, form) => list(field, form, {
  source: "inputs", symbols: () => form.book.inputs, placeholder: FIND_INPUT, most: 2,
  build(subject) {
    const { name, symbol } = subject;
    const [from, to, points] = [["From", -10], ["To", 10], ["Points", 11]]
      .map(([words, value]) => numberBox(`${words}, for ${name}`, value));
    const values = h("input", {
      type: "text", "aria-label": `Values of ${name}`, placeholder: "Such as 1; 1.5; 4",
      value: symbol.choices.map(([value]) => value).join("; "),
    });
    const unit = dropdown(`Unit for ${name}`, isSwitch(symbol) ? [["list", "These settings"]] : [
      ["percent", "A range of % changes"], ["value", "A range of values"],
      ["list", "A list of values"], ["factors", "A list of factors"],
    ]);
    if (subject.isZero) [unit.value, from.value, to.value] = ["value", "0", ""];
    from.unit = to.unit = subject.unit = unit;
    const span = h("div.inline", {}, captioned("From", from), captioned("To", to), captioned("Points", points));
    const isList = () => ["list", "factors"].includes(unit.value);
    return {
      controls: [unit, span, values],
      after() { span.hidden = isList(); values.hidden = !isList(); },
      write(options) {
        const sign = ["percent", "factors"].includes(unit.value) ? "*=" : "=";
        const ends = () => [from, to].map(needed).map((n) => (unit.value === "percent" ? factorOf(n) : n));
        add(options, field.name, subject.key + sign + (isList() ? values.value : [...ends(), needed(points)].join(":")));
      },
    };
  },
});

// Each parameter with its starting figure in per cent. A spread is not a change around 0.
const DISTRIBUTIONS = {
  uniform: [["Low", -20], ["High", 20]],
  triangular: [["Low", -20], ["Mode", 0], ["High", 20]],
  normal: [["Mean", 0], ["Deviation", 10, "spread"]],
  lognormal: [["Median", 0], ["Deviation of the log", 10, "spread"]],
};

export const ranges = (field, form) => list(field, form, {
  source: "inputs", symbols: numeric(form), placeholder: FIND_INPUT,
  build(subject) {
    const law = dropdown(`Distribution of ${subject.name}`, Object.keys(DISTRIBUTIONS).map((name) => [name, name]));
    const unit = dropdown(`Unit for ${subject.name}`, UNITS);
    const figures = h("div.inline");
    let boxes;
    const lay = () => {
      const parameters = DISTRIBUTIONS[law.value];
      boxes = parameters.map(([words, value]) => numberBox(`${words}, for ${subject.name}`, unit.value === "percent" ? value : ""));
      boxes.forEach((box) => { box.unit = unit; });
      fill(figures, boxes.map((box, place) => captioned(parameters[place][0], box)));
    };
    if (subject.isZero) unit.value = "value";
    subject.unit = unit;
    [law, unit].forEach((select) => select.addEventListener("input", lay));
    lay();
    return {
      controls: [h("div.inline", {}, law, unit), figures],
      write(options) {
        const inPercent = unit.value === "percent";
        const numbers = boxes.map(needed).map((number, place) => {
          if (!inPercent) return number;
          return DISTRIBUTIONS[law.value][place][2] ? number / 100 : factorOf(number);
        });
        add(options, field.name, `${subject.key}${inPercent ? "*=" : "="}${law.value}(${numbers.join(",")})`);
      },
    };
  },
});
