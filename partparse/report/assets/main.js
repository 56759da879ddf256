// Draws the page and connects its controls.

const slider = byId("theta");
const chosenStop = data.points.findIndex((point) => point.theta === data.theta);
const moveDot = drawCurve();

function setStop(stop) {
  slider.value = state.stop = stop;
  const point = data.points[stop];
  byId("theta-value").textContent = point.theta;
  slider.setAttribute("aria-valuetext", `${point.theta} percent`);
  for (const figure of document.querySelectorAll("[data-figure]")) {
    figure.textContent = point[figure.dataset.figure].toFixed(2);
  }
  moveDot();
  drawLabels();
  for (const card of list.cards) card.update();
  drawInspector();
}

// Which sentences have errors depends on θ, but the list must not jump during a drag.
function settleStop() {
  if (byId("show").value !== "all") search();
}

document.title = `${data.rulesName} on ${data.goldName} · partparse report`;
byId("subject").textContent =
  `${data.rulesName} on ${data.goldName}: ${plural(data.sentenceCount, "sentence")}, ` +
  `${plural(data.goldCount, "gold bracket")}, parsed with ${data.retagged ? "predicted" : "gold"} tags`;
byId("worst-theta").textContent = data.theta;
byId("reset").textContent = `Back to ${data.theta}`;
slider.max = data.points.length - 1;

slider.addEventListener("input", () => setStop(+slider.value));
slider.addEventListener("change", settleStop);
byId("reset").addEventListener("click", () => {
  setStop(chosenStop);
  settleStop();
});
for (const radio of document.getElementsByName("rank")) {
  radio.addEventListener("change", () => drawWorstRules());
}
byId("more-rules").addEventListener("click", () => {
  drawWorstRules(Infinity);
  byId("rules").rows[FIRST_RULES].querySelector("button").focus();
});
byId("search").addEventListener("input", search);
byId("show").addEventListener("change", search);
byId("more").addEventListener("click", () => showMore()[0].pair.entry?.element.focus());
byId("close").addEventListener("click", closeInspector);
document.addEventListener("keydown", (event) => event.key === "Escape" && closeInspector());

setStop(chosenStop);
drawCalibration();
drawWorstRules();
search();
