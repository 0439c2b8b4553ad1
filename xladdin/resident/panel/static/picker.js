// A search box over the workbook's symbols, by meaning, key or element.

import { fill, h, newId } from "./dom.js";
import { figure } from "./numbers.js";

const MOST_LISTED = 60;
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
// "imports" finds "import", and "prices" finds "price".
const stem = (word) => (word.length > 3 ? word.replace(/e?s$/, "") : word);

// Words for the same thing, as `stem` leaves them.
const ALIKE = [
  ["tariff", "duty", "duti", "custom"], ["labor", "labour", "employ", "worker"], ["subsid", "payment", "support"],
  ["spending", "expenditure", "consumption"], ["productiv", "efficiency", "tfp"], ["government", "public"],
  ["vat", "consumption tax", "value added tax"], ["oil", "fuel", "energy"], ["carbon", "emission", "co2"],
];
const alike = (word) => [word, ...(ALIKE.find((group) => group.some((each) => word.startsWith(each))) ?? [])];

// A choice is a symbol and one of its elements, or none for all of them.
export function choiceOf(symbol, element = null) {
  element ??= symbol.key && symbol.elements.length > 1 ? null : symbol.elements[0];
  return { symbol, element, key: element?.key ?? symbol.key };
}

export function range(values) {
  const numbers = values.filter((value) => typeof value === "number");
  if (!numbers.length) return figure(values[0]);
  const [low, high] = [Math.min(...numbers), Math.max(...numbers)].map((n) => figure(n, 5));
  return low === high ? low : `${low} to ${high}`;
}

function search(symbols, text) {
  const typed = folded(text.trim());
  const words = typed.split(/[\s,[\]]+/).filter(Boolean).map(stem);
  const found = [];
  for (const symbol of symbols) {
    const own = folded(`${symbol.meaning} ${symbol.name} ${symbol.key}`);
    const all = `${own} ${folded(symbol.choices.flat().join(" "))}`;
    const missing = words.filter((word) => !all.includes(word));
    const starts = words.filter((word) => ` ${own}`.includes(` ${word}`)).length;
    const rank = folded(symbol.key) === typed ? 100 : starts - (symbol.choices.length ? 0.25 : 0);
    if (!missing.length) found.push([rank, choiceOf(symbol)]);
    else for (const element of symbol.elements) {
      const label = folded(`${element.label} ${element.key} ${element.address}`);
      if (missing.every((word) => label.includes(word))) {
        found.push([folded(element.key) === typed ? 100 : starts - 0.5, choiceOf(symbol, element)]);
      }
    }
  }
  const best = found.sort((a, b) => b[0] - a[0]).slice(0, MOST_LISTED).map(([, choice]) => choice);
  if (best.length || !typed) return best;
  const key = text.trim();
  if (/[[!]/.test(key)) return [{ key, element: null, symbol: { key, name: key, meaning: "", elements: [], choices: [] } }];
  return nearest(symbols, words);
}

// When no symbol has every word: those with some, with their starts, or with words alike.
function nearest(symbols, words) {
  const ranked = symbols.map((symbol) => {
    const own = ` ${folded(`${symbol.meaning} ${symbol.name}`).replace(/[^\p{L}\p{N}]+/gu, " ")}`;
    const weight = (word) => {
      if (alike(word).some((each) => own.includes(` ${each}`))) return 1;
      return word.length > 5 && own.includes(` ${word.slice(0, 5)}`) ? 0.5 : 0;
    };
    return [words.filter((word) => word.length > 2).reduce((sum, word) => sum + weight(word), 0), symbol];
  });
  return ranked.filter(([rank]) => rank).sort((a, b) => b[0] - a[0]).slice(0, MOST_LISTED).map(([, symbol]) => choiceOf(symbol));
}

function describe({ symbol, element, key }) {
  if (!symbol.elements.length) return [h("span", {}, "Nothing matches. Use it as a key:"), h("code", {}, key)];
  const values = (element ? [element] : symbol.elements).map((each) => each.benchmark);
  return [
    h("span", {}, symbol.meaning || symbol.name),
    h("small", {}, h("code", {}, key), symbol.choices.length ? " a closure or switch" : ` benchmark ${range(values)}`,
      symbol.sheet === "Data" && " · base-year data"),
  ];
}

export function picker(label, placeholder, symbols, onPick) {
  const list = h("ul.options", { role: "listbox", id: newId(), "aria-label": label, hidden: true, tabindex: -1 });
  const box = h("input.search", {
    type: "text", role: "combobox", placeholder, autocomplete: "off", spellcheck: "false",
    "aria-label": label, "aria-controls": list.id, "aria-expanded": "false", "aria-autocomplete": "list",
    onclick: open, onblur: close, onkeydown: press,
    oninput: (event) => { event.stopPropagation(); open(); },
  });
  const nothing = h("p.hint", { role: "status" });
  let choices = [];
  let active = 0;

  function open() {
    choices = search(symbols(), box.value);
    fill(list, choices.map((choice, place) => h("li", {
      role: "option", id: `${list.id}-${place}`, onclick: () => pick(choice),
    }, describe(choice))));
    list.hidden = !choices.length;
    fill(nothing, !choices.length && box.value.trim() && "Nothing matches. Try another word, or an address such as Data!B4.");
    box.setAttribute("aria-expanded", !list.hidden);
    point(0);
  }

  function close() {
    list.hidden = true;
    box.setAttribute("aria-expanded", "false");
    box.removeAttribute("aria-activedescendant");
  }

  function point(place) {
    if (!choices.length) return;
    active = (place + choices.length) % choices.length;
    [...list.children].forEach((item, own) => item.setAttribute("aria-selected", own === active));
    box.setAttribute("aria-activedescendant", list.children[active].id);
    list.children[active].scrollIntoView({ block: "nearest" });
  }

  function pick(choice) {
    box.value = "";
    close();
    onPick(choice);
  }

  function press(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) list.hidden ? open() : point(active + step);
    else if (event.key === "Enter" && !list.hidden) pick(choices[active]);
    else if (event.key === "Enter" && box.value) open();
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  }

  list.addEventListener("mousedown", (event) => event.preventDefault());
  return h("div.picker", {}, box, list, nothing);
}
