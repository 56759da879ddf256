// The tables of labels and of the worst rules.

const FIRST_RULES = 10;
const cell = (text) => html("td", {}, text);

function drawLabels() {
  const share = (part, whole) => (whole ? ((100 * part) / whole).toFixed(1) : "–");
  const rows = data.labels.map(({ label, gold, test, matched }) => {
    const [kept, right] = [test[state.stop], matched[state.stop]];
    const figures = [share(right, kept), share(right, gold), share(2 * right, gold + kept)];
    const cells = [count(gold), count(kept), ...figures].map(cell);
    return html("tr", {}, html("td", { class: "text" }, label), cells);
  });
  byId("labels").replaceChildren(...rows);
}

function drawWorstRules(limit = FIRST_RULES) {
  const ruleKeys = data.worst[document.querySelector("[name=rank]:checked").value];
  const rows = ruleKeys.slice(0, limit).map((ruleKey) => {
    const { wrong, blocked, fired } = data.rules[ruleKey];
    const cells = [wrong, blocked, fired].map(count).map(cell);
    return html("tr", {}, cells, html("td", { class: "text" }, ruleParts(ruleKey)));
  });
  const none = html(
    "tr",
    {},
    html("td", { class: "text", colspan: 4 }, "No rule has such errors."),
  );
  byId("rules").replaceChildren(...(rows.length ? rows : [none]));
  byId("more-rules").hidden = ruleKeys.length <= limit;
}
