// Builds elements so that text stays text.

// `on…` adds a listener. An attribute that is false or undefined is left out.
export function el(name, attributes = {}, ...children) {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (value !== false && value !== undefined && value !== null) element.setAttribute(key, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const button = (text, onclick, attributes = {}) => el("button", { type: "button", onclick, ...attributes }, text);

export const link = (view, query) => `#${view}?${new URLSearchParams(query)}`;

export const errorLine = ({ file, key, message }) => [file.split(/[\\/]/).at(-1), key, message].filter(Boolean).join(": ");

export const alertOf = (errors) => el("div", { class: "alert" }, errors.map((error) => el("p", {}, errorLine(error))));

export const dated = (seconds) => new Date(1000 * seconds).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

// Choosing does nothing by itself, as arrow keys pass through every option on the way.
export function chooser(label, options, action, onchoose, id) {
  const select = el("select", { "aria-label": label, id }, options.map(({ value, text, selected }) => el("option", { value, selected }, text)));
  return el("span", { class: "chooser" }, select, button(action, () => onchoose(select.value)));
}
