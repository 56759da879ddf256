// What all the scripts share; page.py joins them into one module.
// Strings enter the page only as text nodes and attribute values, never as markup.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const count = (number) => number.toLocaleString("en");
const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const percent = (number) => `${number.toFixed(1)}%`;

// `stop` is the slider's position, as an index into `data.points`.
const state = { stop: 0 };
const currentTheta = () => data.points[state.stop].theta;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

const html = (name, attributes = {}, ...children) =>
  fill(document.createElement(name), attributes, children);
const svg = (name, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

// Shows a rule: a `file:line` button that finds its sentences, its text, evidence and description.
function ruleParts(ruleKey) {
  const rule = data.rules[ruleKey];
  const place = {
    class: "place",
    type: "button",
    title: "Show the sentences with this rule",
    onclick: () => searchFor(`rule:${ruleKey}`),
  };
  return [
    html("button", place, rule.place),
    " ",
    html("code", {}, rule.text),
    " ",
    html("code", { class: "evidence" }, rule.evidence),
    html("span", { class: "in-words" }, rule.words),
  ];
}
