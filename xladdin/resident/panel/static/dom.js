// Elements are built from text nodes alone, so a workbook's text never becomes markup.

export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key.slice(2), value);
    else if (value === true) element.setAttribute(key, "");
    else if (value !== false && value != null) element.setAttribute(key, value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

let lastId = 0;
export const newId = () => `id${++lastId}`;

export const button = (words, onclick, look = "", label = null) =>
  h(`button${look}`, { type: "button", onclick, "aria-label": label }, words);

// Keeps the present choice if it is still on the list.
export function offer(select, choices) {
  const chosen = select.options.length ? select.value : null;
  fill(select, choices.map(([value, words]) => h("option", { value }, words)));
  if (choices.some(([value]) => value === chosen)) select.value = chosen;
  return select;
}

export const dropdown = (label, choices) => offer(h("select", { "aria-label": label }), choices);

let fading;
export function toast(words) {
  const box = fill(document.getElementById("toast"), h("p", {}, words));
  clearTimeout(fading);
  fading = setTimeout(() => fill(box), 7000);
}

export function openDialog(title, ...children) {
  const id = newId();
  const dialog = h("dialog", { "aria-labelledby": id, onclose: () => dialog.remove() },
    h("h2", { id }, title), children);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
export const fileName = (title) => title.replace(/[^\p{L}\p{N}]+/gu, " ").trim().slice(0, 80);
