// The charts: series by period, bars, and strips of colour.

// Shows a cursor and a tooltip for the slot under the pointer.
function follow({ root, box, x, slotAt }, axis, rowsAt) {
  const cursor = svg("line", { class: "cursor", y1: box.top, y2: box.bottom, visibility: "hidden" });
  fill(root, {
    onpointermove(event) {
      const t = slotAt(event);
      fill(cursor, { x1: x(t + 0.5), x2: x(t + 0.5), visibility: "visible" }, []);
      showTooltip(event, axis.name(t), rowsAt(t, event));
    },
    onpointerleave() {
      cursor.setAttribute("visibility", "hidden");
      hideTooltip();
    },
  }, [cursor]);
}

// Gives each series its edges. Areas are stacked upwards from 0, and their negative parts downwards.
function stacked(series, slots) {
  const reached = new Map([1, -1].map((sign) => [sign, new Array(slots).fill(0)]));
  return series.flatMap((one) => {
    if (one.style !== "area") return [{ ...one, upper: one.values }];
    const signs = one.values.some((value) => value < 0) ? [1, -1] : [1];
    return signs.map((sign) => {
      const lower = reached.get(sign);
      const upper = lower.map((edge, t) => edge + (sign * one.values[t] > 0 ? one.values[t] : 0));
      reached.set(sign, upper);
      return { ...one, lower, upper };
    });
  });
}

// A series in the slots of an axis that has `edges`: the mean of each.
function inSlots(one, edges) {
  const means = (values) => edges.slice(1).map((stop, slot) => sum(values.slice(edges[slot], stop)) / (stop - edges[slot]));
  const start = one.start !== undefined && edges[0] ? one.values[edges[0] - 1] : one.start;
  return { ...one, start, values: means(one.values), lower: one.lower && means(one.lower) };
}

// The same for a strip: the period with the highest `level` stands for each slot.
function stripInSlots(strip, edges) {
  const peaks = edges.slice(1).map((stop, slot) => {
    let peak = edges[slot];
    for (let t = peak + 1; t < stop; t++) if (strip.level(t) > strip.level(peak)) peak = t;
    return peak;
  });
  return { ...strip, color: (slot) => strip.color(peaks[slot]), text: (slot) => strip.text(peaks[slot]) };
}

// A series has the style "area", "line", "dashed", or "band" with a `lower` edge. Flows are steps,
// as they hold for a whole period; a series with a `start` is a level, drawn through the ends.
function periodChart(host, axis, { series, unit, height = 240, fromZero = true, onPick }) {
  if (axis.edges) series = series.map((one) => inSlots(one, axis.edges));
  const slots = axis.range[1];
  if (slots === 1) {
    const bars = series.filter((one) => one.style !== "band");
    return barChart(host, bars.map((one) => ({ ...one, value: one.values[0] })), unit);
  }
  const layers = stacked(series, slots);
  const edges = layers.flatMap((layer) => [layer.upper, layer.lower ?? [layer.start ?? layer.upper[0]]]);
  const ends = edges.flatMap((edge) => [smallest(edge), largest(edge)]).concat(fromZero ? [0] : []);
  const chart = frame(host, onPaper(height), axis, numberAxis(unit, padded(smallest(ends), largest(ends), 0.06), 40));
  const at = (t, value) => `${chart.x(t).toFixed(1)},${chart.y(value).toFixed(1)}`;
  const steps = (values) => values.flatMap((value, t) => [at(t, value), at(t + 1, value)]);
  for (const { name, color, style, lower, upper, start, width } of layers) {
    const edge = start === undefined ? steps(upper) : [start, ...upper].map((value, t) => at(t, value));
    const dashed = style === "dashed";
    chart.root.append(lower
      ? svg("polygon", { "data-name": name, points: edge.concat(steps(lower).reverse()).join(" "), fill: color })
      : svg("polyline", {
        "data-name": name, points: edge.join(" "), fill: "none", stroke: color,
        "stroke-width": width ?? (dashed || slots > 200 ? 1.2 : 2), "stroke-dasharray": dashed ? "5 4" : "none",
      }));
  }
  follow(chart, axis, (t) => {
    const from = (one) => (one.style === "band" ? `${amount(one.lower[t])} to ` : "");
    const rows = series.map((one) => [keyOf(one), from(one) + amount(one.values[t], unit)]);
    return series[0].style === "area" ? rows.reverse() : rows;
  });
  if (onPick) chart.root.addEventListener("click", (event) => onPick(chart.slotAt(event)));
  host.replaceChildren(chart.root, legend(series));
  return chart;
}

function barChart(host, bars, unit) {
  const values = bars.map((bar) => bar.value).concat(0);
  const [low, high] = padded(smallest(values), largest(values), 0.02);
  const xAxis = numberAxis(unit, [low, high + 0.22 * (high - low)], 85);
  const yAxis = rowAxis(host, bars.length, bars.map((bar, row) => [row + 0.5, bar.name]));
  const { root, x, y } = frame(host, 24 * bars.length + 10 + footHeight(xAxis), xAxis, yAxis);
  bars.forEach(({ name, color, value }, row) => {
    const [left, right] = [x(Math.min(value, 0)), x(Math.max(value, 0))];
    root.append(
      svg("rect", { class: "bar", "data-name": name, x: left, width: right - left, y: y(row + 0.15), height: 17, fill: color }),
      svg("text", { x: right + 5, y: y(row + 0.5) + 4 }, [amount(value)]),
    );
  });
  host.replaceChildren(root);
}

// The thinnest strip that can carry its own name, and the height that many strips share.
const NAMED_STRIP = 11;
const STRIPS_HEIGHT = 560;

// The names beside strips. Strips too thin for their own are named by section.
function stripNames(strips, thickness) {
  if (thickness >= NAMED_STRIP) return strips.map((strip, row) => [row + 0.5, strip.name]);
  const names = [];
  let first = 0;
  strips.forEach((strip, row) => {
    if (strips[row + 1]?.section === strip.section) return;
    if (strip.section && (row + 1 - first) * thickness >= NAMED_STRIP) names.push([(first + row + 1) / 2, strip.section]);
    first = row + 1;
  });
  return names;
}

// A strip has a name, and functions from a period to its level, its colour (or none) and its text.
function stripChart(host, axis, { strips, keys }) {
  if (axis.edges) strips = strips.map((strip) => stripInSlots(strip, axis.edges));
  const slots = axis.range[1];
  const thickness = Math.min(20, STRIPS_HEIGHT / strips.length);
  const yAxis = rowAxis(host, strips.length, stripNames(strips, thickness));
  const chart = frame(host, thickness * strips.length + 10 + footHeight(axis), axis, yAxis);
  const drawn = (thickness < 4 ? thickness : 0.85 * thickness).toFixed(2);
  const outlines = new Map(); // One path for each colour keeps a thousand strips quick.
  strips.forEach((strip, row) => {
    let first = 0;
    for (let t = 0; t < slots; t++) {
      const color = strip.color(t);
      if (t + 1 < slots && strip.color(t + 1) === color) continue;
      const box = `M${chart.x(first).toFixed(1)} ${chart.y(row).toFixed(2)}H${chart.x(t + 1).toFixed(1)}v${drawn}H${chart.x(first).toFixed(1)}z`;
      if (color) outlines.set(color, (outlines.get(color) ?? "") + box);
      first = t + 1;
    }
  });
  for (const [color, outline] of outlines) chart.root.append(svg("path", { class: "strip", d: outline, fill: color }));
  follow(chart, axis, (t, event) => {
    const row = Math.floor((chart.pointer(event)[1] - chart.box.top) / thickness);
    const strip = strips[clamp(row, 0, strips.length - 1)];
    return [[strip.name, strip.text(t)]];
  });
  const unnamed = thickness < NAMED_STRIP ? html("p", { class: "hint screen" }, ["Point at a row for its name."]) : "";
  host.replaceChildren(chart.root, legend(keys), unnamed);
}

// `scale` lists classes of percentages as { name, color, least }, by rising `least`.
const colorOn = (scale, percent) => scale.findLast((step) => percent >= step.least)?.color ?? scale[0].color;
