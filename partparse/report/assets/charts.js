// The precision-recall curve and the calibration plot.

const PLOT = { width: 380, height: 300, left: 46, right: 366, top: 12, bottom: 260 };

// Returns an empty chart whose axes end at 100%, and the functions from a value to its coordinate.
function axes(description, xName, yName, yLow) {
  const x = (value) => PLOT.left + ((PLOT.right - PLOT.left) * value) / 100;
  const y = (value) => PLOT.bottom - ((PLOT.bottom - PLOT.top) * (value - yLow)) / (100 - yLow);
  const viewBox = `0 0 ${PLOT.width} ${PLOT.height}`;
  const chart = svg("svg", { class: "chart", viewBox, role: "img", "aria-label": description });
  for (let tick = 0; tick <= 100; tick += 20) {
    chart.append(
      svg("line", { class: "grid", x1: x(tick), x2: x(tick), y1: PLOT.top, y2: PLOT.bottom }),
      svg("text", { x: x(tick), y: PLOT.bottom + 16, "text-anchor": "middle" }, `${tick}`),
    );
  }
  const step = yLow >= 70 ? 5 : yLow >= 40 ? 10 : 20;
  for (let tick = 100; tick >= yLow; tick -= step) {
    chart.append(
      svg("line", { class: "grid", x1: PLOT.left, x2: PLOT.right, y1: y(tick), y2: y(tick) }),
      svg("text", { x: PLOT.left - 6, y: y(tick) + 4, "text-anchor": "end" }, `${tick}`),
    );
  }
  const upright = `translate(12 ${(PLOT.top + PLOT.bottom) / 2}) rotate(-90)`;
  chart.append(
    svg("text", { x: x(50), y: PLOT.height - 4, "text-anchor": "middle" }, xName),
    svg("text", { transform: upright, "text-anchor": "middle" }, yName),
  );
  return { chart, x, y };
}

// Returns a function that moves the dot to the slider's θ.
function drawCurve() {
  const points = data.points.filter((point) => point.recall > 0); // else precision means nothing
  const lowest = Math.min(90, ...points.map((point) => point.precision));
  const description = "Precision against recall, as θ goes from 0 to 100";
  const floor = 10 * Math.floor(lowest / 10);
  const { chart, x, y } = axes(description, "recall, %", "precision, %", floor);
  const path = points.map((point) => `${x(point.recall)},${y(point.precision)}`).join(" ");
  chart.append(svg("polyline", { class: "line", points: path }));

  const chosen = points.find((point) => point.theta === data.theta);
  if (chosen) {
    const [cx, cy] = [x(chosen.recall), y(chosen.precision)];
    const callout =
      chosen.recall > 35
        ? { x: cx - 10, y: cy + 20, "text-anchor": "end" }
        : { x: cx + 12, y: cy + 20 };
    chart.append(
      svg("circle", { class: "chosen", cx, cy, r: 8 }),
      svg("text", { class: "callout", ...callout }, `chosen θ = ${data.theta}`),
    );
  }
  const dot = svg("circle", { class: "dot", r: 5 });
  chart.append(dot);
  byId("curve").append(chart);

  const { precise, best } = data;
  byId("curve-note").textContent =
    (precise
      ? `Recall at 95% precision is ${percent(precise.recall)}, at θ = ${precise.theta}. `
      : "Precision never reaches 95%. ") +
    `The best F1 is ${best.f1.toFixed(1)}, at θ = ${best.theta}.`;

  return () => {
    const { recall, precision } = data.points[state.stop];
    const visibility = recall > 0 ? "visible" : "hidden";
    fill(dot, { cx: x(recall), cy: y(Math.max(precision, floor)), visibility }, []);
  };
}

function drawCalibration() {
  const description = "The share of brackets that are right, against their stated confidence";
  const { chart, x, y } = axes(description, "stated confidence, %", "right, %", 0);
  chart.append(svg("line", { class: "ideal", x1: x(0), y1: y(0), x2: x(100), y2: y(100) }));
  const largest = Math.max(...data.bins.map((bin) => bin.brackets));
  for (const bin of data.bins) {
    const [stated, right] = [100 * bin.confidence, 100 * bin.accuracy];
    const r = 3 + 8 * Math.sqrt(bin.brackets / largest);
    const title = `${plural(bin.brackets, "bracket")}: ${percent(stated)} stated, ${percent(right)} right`;
    chart.append(
      svg("circle", { class: "dot", cx: x(stated), cy: y(right), r }, svg("title", {}, title)),
    );
  }
  byId("calibration").append(chart);
  byId("calibration-note").textContent =
    "Honest confidences lie on the dashed line. A larger dot holds more brackets. " +
    `The mean gap is ${(100 * data.calibrationError).toFixed(1)} points.`;
}
