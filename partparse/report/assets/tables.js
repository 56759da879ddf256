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

function drawWorstRules(most = FIRST_RULES) {
  const lines = data.worst[document.querySelector("[name=rank]:checked").value];
  const rows = lines.slice(0, most).map((line) => {
    const { wrong, blocked, fired } = data.rules[line];
    const cells = [wrong, blocked, fired].map(count).map(cell);
    return html("tr", {}, cells, html("td", { class: "text" }, ruleParts(line)));
  });
  const none = html(
    "tr",
    {},
    html("td", { class: "text", colspan: 4 }, "No rule has such errors."),
  );
  byId("rules").replaceChildren(...(rows.length ? rows : [none]));
  byId("more-rules").hidden = lines.length <= most;
}
