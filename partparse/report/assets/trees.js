// A sentence's two trees. The words run down the middle; the gold tree grows to the left of them
// and the parse to the right, so that the same phrase stands at the same height in both.

const ROW_HEIGHT = 21;
const TITLE_HEIGHT = 24;
const LABEL_HEIGHT = 16;
const GAP = 12; // between the columns of labels
const MIN_TREE_WIDTH = 70;
const MIN_SCALE = 0.75; // a wider drawing scrolls

const ruler = document.createElement("canvas").getContext("2d");
function textWidth(text, font) {
  ruler.font = `${font} system-ui, sans-serif`;
  return Math.ceil(ruler.measureText(text).width);
}

// Returns one of right, wrong, missing, dissolved and unscored, at the slider's θ.
function verdict(bracket) {
  if (bracket.isGold) {
    if (!bracket.scored) return "unscored";
    return bracket.partner && bracket.partner.error <= currentTheta() ? "right" : "missing";
  }
  if (bracket.error > currentTheta()) return "dissolved";
  return bracket.right === null ? "unscored" : bracket.right ? "right" : "wrong";
}

// Gives each bracket a parent and coordinates. `x` counts outward from the words.
function layOut(brackets, length) {
  const nodes = []; // brackets and words, each after its parent
  const unclosed = [];
  for (let position = 0, next = 0; position < length; position++) {
    for (; brackets[next]?.start === position; next++) {
      nodes.push(Object.assign(brackets[next], { parent: unclosed.at(-1), level: 0, ys: [] }));
      unclosed.push(brackets[next]);
    }
    nodes.push({
      parent: unclosed.at(-1),
      level: 0,
      x: 0,
      width: 0,
      y: TITLE_HEIGHT + ROW_HEIGHT * (position + 0.5),
    });
    while (unclosed.at(-1)?.end === position + 1) unclosed.pop();
  }
  const widths = [0];
  for (const node of [...nodes].reverse()) {
    if (node.label !== undefined) {
      node.y = (node.ys[0] + node.ys.at(-1)) / 2;
      node.width = textWidth(node.label, "600 11px") + 8;
      widths[node.level] = Math.max(widths[node.level] ?? 0, node.width);
    }
    if (node.parent) {
      node.parent.ys.push(node.y);
      node.parent.level = Math.max(node.parent.level, node.level + 1);
    }
  }
  const starts = [0];
  widths.forEach((width, level) => starts.push(starts[level] + width + GAP));
  for (const bracket of brackets) bracket.x = starts[bracket.level];
  return { nodes, width: starts.at(-1) };
}

// Returns the SVG path that joins the kept brackets. The children of a dissolved one move up.
function branches(nodes, toX) {
  const holders = new Map(); // for each node, the nearest kept bracket at or above it
  let path = "";
  for (const node of nodes) {
    const above = holders.get(node.parent);
    const gone = node.label !== undefined && verdict(node) === "dissolved";
    holders.set(node, gone ? above : node);
    if (above && !gone) {
      path += `M${toX(node.x + node.width)} ${node.y}H${toX(above.x - GAP / 2)}`;
      path += `V${above.y}H${toX(above.x)}`;
    }
  }
  return path;
}

class TreePair {
  constructor(sentence, isSought) {
    this.sentence = sentence;
    const { tokens, gold, parsed } = sentence;
    const widest = (index, font) =>
      tokens.reduce((most, token) => Math.max(most, textWidth(token[index], font)), 0);
    const middle = widest(0, "14px") + widest(1, "11px") + 26;
    const [left, right] = [gold, parsed].map((brackets) => layOut(brackets, tokens.length));
    const origin = Math.max(left.width, MIN_TREE_WIDTH);
    const width = origin + middle + Math.max(right.width, MIN_TREE_WIDTH);
    const height = TITLE_HEIGHT + ROW_HEIGHT * tokens.length + 4;
    this.centre = (origin + middle / 2) / width;
    this.sides = [
      { ...left, brackets: gold, toX: (x) => origin - x, edges: svg("path", { class: "edges" }) },
      {
        ...right,
        brackets: parsed,
        toX: (x) => origin + middle + x,
        edges: svg("path", { class: "edges" }),
      },
    ];
    this.rows = tokens.map((_, index) =>
      svg("rect", {
        class: "row",
        x: origin,
        y: TITLE_HEIGHT + ROW_HEIGHT * index + 1,
        width: middle,
        height: ROW_HEIGHT - 2,
        rx: 3,
      }),
    );
    this.element = svg(
      "svg",
      {
        class: "trees",
        viewBox: `0 0 ${width} ${height}`,
        style: `width: clamp(${MIN_SCALE * width}px, 100%, ${width}px)`,
        role: "group",
        "aria-label": `Gold and parsed trees of sentence ${sentence.number}`,
      },
      svg("text", { class: "title", x: origin - GAP, y: 10, "text-anchor": "end" }, "gold"),
      svg("text", { class: "title", x: origin + middle + GAP, y: 10 }, "parsed"),
      this.rows,
      tokens.flatMap(([word, tag], index) => {
        const y = TITLE_HEIGHT + ROW_HEIGHT * (index + 0.5);
        return [
          svg("text", { class: "word", x: origin + 7, y }, word),
          svg("text", { class: "tag", x: origin + middle - 7, y, "text-anchor": "end" }, tag),
        ];
      }),
      this.sides.map((side) => side.edges),
      this.sides.flatMap((side) => side.brackets.map((bracket) => this.pill(bracket, side.toX))),
    );
    for (const bracket of [...gold, ...parsed]) {
      bracket.element.classList.toggle("sought", isSought(bracket));
    }
    // One stop for the Tab key in each pair of trees; the arrow keys go on from there.
    this.entry = parsed.find(isSought) ?? parsed[0] ?? gold[0];
    this.entry?.element.setAttribute("tabindex", 0);
    this.update();
  }

  pill(bracket, toX) {
    const { width, y } = bracket;
    const x = toX(bracket.x + width / 2);
    const box = (margin) => ({
      x: x - width / 2 - margin,
      y: y - LABEL_HEIGHT / 2 - margin,
      width: width + 2 * margin,
      height: LABEL_HEIGHT + 2 * margin,
      rx: 4 + margin,
    });
    bracket.element = svg(
      "g",
      {
        class: `bracket ${bracket.isGold ? "gold" : "parsed"}`,
        role: "button",
        tabindex: -1,
        onclick: () => this.select(bracket),
        onkeydown: (event) => this.press(event, bracket),
      },
      svg("rect", { class: "ring", ...box(2.5) }),
      svg("rect", box(0)),
      svg("text", { x, y }, bracket.label),
    );
    return bracket.element;
  }

  // Follow the slider.
  update() {
    for (const { nodes, brackets, toX, edges } of this.sides) {
      edges.setAttribute("d", branches(nodes, toX));
      for (const bracket of brackets) {
        const current = verdict(bracket);
        if (current === bracket.element.dataset.verdict) continue;
        bracket.element.classList.remove(bracket.element.dataset.verdict);
        bracket.element.classList.add(current);
        bracket.element.dataset.verdict = current;
        const name = `${bracket.label} ${excerpt(this.sentence, bracket)}`;
        bracket.element.setAttribute(
          "aria-label",
          `${bracket.isGold ? "gold" : "parsed"} ${name}, ${current}`,
        );
      }
    }
  }

  select(bracket) {
    this.entry.element.setAttribute("tabindex", -1);
    this.entry = bracket;
    bracket.element.setAttribute("tabindex", 0);
    inspect(this, bracket);
    bracket.element.focus();
  }

  // Mark a bracket, its partner and its words, or clear the marks.
  highlight(bracket, on) {
    for (const each of [bracket, bracket.partner]) each?.element.classList.toggle("selected", on);
    for (const row of this.rows.slice(bracket.start, bracket.end))
      row.classList.toggle("covered", on);
  }

  press(event, bracket) {
    const { gold, parsed } = this.sentence;
    const sameTree = bracket.isGold ? gold : parsed;
    const distance = (other) =>
      Math.abs(other.start - bracket.start) + Math.abs(other.end - bracket.end);
    const nearest = (side) =>
      side === sameTree
        ? bracket
        : (bracket.partner ?? [...side].sort((a, b) => distance(a) - distance(b))[0]);
    const moves = {
      Enter: () => bracket,
      " ": () => bracket,
      ArrowDown: () => sameTree[sameTree.indexOf(bracket) + 1],
      ArrowUp: () => sameTree[sameTree.indexOf(bracket) - 1],
      ArrowLeft: () => nearest(gold),
      ArrowRight: () => nearest(parsed),
    };
    if (!moves[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.select(moves[event.key]() ?? bracket);
    if (event.key === "Enter") byId("details").querySelector("button")?.focus();
  }
}
