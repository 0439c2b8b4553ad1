// Turns the boxes of a formula into MathML. Their text only ever becomes text nodes.

const MATHML = "http://www.w3.org/1998/Math/MathML";

function m(name, attributes, ...children) {
  const element = document.createElementNS(MATHML, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

function pressable(element, label, action) {
  const press = (event) => { event.preventDefault(); event.stopPropagation(); action(); };
  for (const [key, value] of Object.entries({ role: "button", tabindex: 0, "aria-label": label })) element.setAttribute(key, value);
  element.addEventListener("click", press);
  element.addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && press(event));
  return element;
}

const isNothing = (box) => box.shape === "row" && !box.parts.length;
const bracket = (text) => m("mo", { stretchy: true, symmetric: true, lspace: 0, rspace: 0 }, text);
const table = (look, rows) => m("mtable", { class: look, displaystyle: true }, ...rows);
const cell = (...children) => m("mtd", {}, ...children);

function node(box, actions) {
  const { shape, text } = box;
  const parts = box.parts.map((part) => node(part, actions));
  switch (shape) {
    case "name": return m("mi", [...text].length > 1 ? { class: "long" } : {}, text);
    case "upright": return m("mtext", {}, text);
    case "number": return m("mn", {}, text);
    case "sign": return m("mo", { stretchy: false, ...("·/".includes(text) && { lspace: "0.1em", rspace: "0.1em" }) }, text);
    case "word": return m("mtext", { class: "word" }, text);
    case "fraction": return m("mfrac", {}, ...parts);
    case "under": return m("munder", {}, ...parts);
    case "root": return m("msqrt", {}, ...parts);
    case "bar": return m("mrow", { class: "bar" }, ...parts);
    case "fenced": return m("mrow", {}, bracket(text[0]), parts[0], bracket(text[1]));
    case "lines": return table("lines", parts.map((line) => m("mtr", {}, cell(line))));
    case "cases": return m("mrow", {}, bracket("{"), table("cases", parts), ...(text ? [bracket("}")] : []));
    case "case": return m("mtr", { class: text }, ...parts.map((part) => cell(part)));
    case "link": return pressable(m("mrow", { class: "key" }, ...parts), `Explain ${text}`, () => actions.explain(text));
    case "opener": return pressable(m("mrow", { class: "opener" }, ...parts), `Write out ${parts[0].textContent}`, actions.open);
    case "scripts": {
      const [below, above] = box.parts.slice(1).map((part) => !isNothing(part));
      return m(`m${below ? "sub" : ""}${above ? "sup" : ""}`, {}, ...parts.filter((_, place) => [true, below, above][place]));
    }
    default: return m("mrow", {}, ...parts);
  }
}

// `actions.explain` is given a key that is clicked, and `actions.open` is called for an abbreviation.
export const maths = (box, actions, displaystyle = true) => m("math", { displaystyle }, node(box, actions));
