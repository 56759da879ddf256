// The panel that shows which rules built or blocked the selected bracket.

let inspected = null; // { pair, bracket }

function excerpt(sentence, { start, end }) {
  const words = (from, to) =>
    sentence.tokens
      .slice(from, to)
      .map(([word]) => word)
      .join(" ");
  return end - start > 13
    ? `${words(start, start + 6)} … ${words(end - 6, end)}`
    : words(start, end);
}

function stepItem({ ruleKey, elements, reason }) {
  const { fired, wrong, blocked } = data.rules[ruleKey];
  const record =
    `In this treebank it fired ${plural(fired, "time")}, caused ${plural(wrong, "wrong bracket")} ` +
    `at θ = ${data.theta}, and blocked ${plural(blocked, "gold phrase")}.`;
  return html(
    "li",
    {},
    ruleParts(ruleKey),
    html("p", {}, `on ${elements}`),
    html("p", {}, reason),
    html("p", { class: "note" }, record),
  );
}

const stepList = (title, steps) => [html("p", {}, title), html("ol", {}, steps.map(stepItem))];

function parsedDetails(bracket) {
  const truth = {
    true: "is in the gold tree",
    false: "is not in the gold tree",
    null: "is not scored",
  };
  const action = verdict(bracket) === "dissolved" ? "dissolves" : "keeps";
  const details = stepList(
    `Its confidence is ${+(100 - bracket.error).toFixed(2)}%, so θ = ${currentTheta()} ${action} it. ` +
      `It ${truth[bracket.right]}. It was built by:`,
    bracket.steps,
  );
  if (!bracket.culprit || bracket.culprit === bracket.steps.at(-1)) return details;
  const culpritIndex = bracket.steps.indexOf(bracket.culprit);
  return culpritIndex >= 0
    ? [...details, html("p", {}, `Step ${culpritIndex + 1} was the first to cross a gold phrase.`)]
    : [
        ...details,
        ...stepList("The error began inside it, where this crossed a gold phrase:", [
          bracket.culprit,
        ]),
      ];
}

function goldDetails(bracket) {
  if (bracket.partner) return parsedDetails(bracket.partner);
  if (bracket.culprit)
    return stepList("The parser crossed this phrase, first with:", [bracket.culprit]);
  const details = bracket.scored
    ? "No rule built this phrase, and none crossed it. partparse explain --why shows what the grammar said."
    : "The scorer leaves this phrase out.";
  return [html("p", {}, details)];
}

function drawInspector() {
  byId("inspector").hidden = !inspected;
  if (!inspected) return;
  const { pair, bracket } = inspected;
  const current = verdict(bracket);
  const title = html(
    "h3",
    {},
    html("span", { class: `key ${current}` }, current),
    html("b", {}, ` ${bracket.isGold ? "Gold " : ""}${bracket.label} `),
    html("bdi", {}, excerpt(pair.sentence, bracket)),
  );
  const details = bracket.isGold ? goldDetails(bracket) : parsedDetails(bracket);
  byId("details").replaceChildren(title, ...details);
}

// Shows a bracket of a pair of trees in the panel. Without arguments, it closes the panel.
function inspect(pair, bracket) {
  inspected?.pair.highlight(inspected.bracket, false);
  inspected = pair ? { pair, bracket } : null;
  pair?.highlight(bracket, true);
  drawInspector();
}

function closeInspector() {
  const bracket = inspected?.bracket;
  inspect();
  bracket?.element.focus();
}
