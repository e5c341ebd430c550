// Drawing: elements, axes, legends, tables and the chart of series by period.
// Users' text only ever enters the page as text nodes.

const byId = (id) => document.getElementById(id);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  for (const child of children) node.append(child);
  return node;
}
const html = (tag, attributes = {}, children = []) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, children = []) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function amount(value, unit = "", digits = 5) {
  const size = Math.abs(value);
  const format = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  const text = size && (size < 1e-4 || size >= 1e15)
    ? value.toExponential(1)
    : (value + 0).toLocaleString("en-US", format);
  return `${text} ${unit}`.trim();
}

function roundTicks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((m) => m * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, 50);
  return Array.from({ length }, (_, i) => (first + i) * step);
}

function padded(low, high, share) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const room = high - low > 1e-9 * size ? (high - low) * share : size * 0.05 || 1;
  return [low === 0 ? 0 : low - room, high + room];
}

// Returns an SVG with grid and titles, and the maps from data to pixels.
function axes(host, { height, xRange, yRange, xTitle, yTitle, wholeX = false }) {
  const width = Math.max(host.clientWidth, 260);
  const yTicks = roundTicks(...yRange, height / 45);
  const label = (value) => amount(value, "", 12);
  const left = 30 + 7.5 * largest(yTicks.map((tick) => label(tick).length));
  const box = { left, right: width - 14, top: 10, bottom: height - 40 };
  const x = (v) => box.left + ((v - xRange[0]) / (xRange[1] - xRange[0])) * (box.right - box.left);
  const y = (v) => box.bottom - ((v - yRange[0]) / (yRange[1] - yRange[0])) * (box.bottom - box.top);
  const root = svg("svg", { viewBox: `0 0 ${width} ${height}`, width, role: "img", "aria-label": `${yTitle} by ${xTitle}` });
  const text = (content, attributes) => root.append(svg("text", { "text-anchor": "middle", ...attributes }, [content]));
  for (const tick of yTicks) {
    root.append(svg("line", { class: "gridline", x1: box.left, x2: box.right, y1: y(tick), y2: y(tick) }));
    text(label(tick), { x: box.left - 6, y: y(tick) + 4, "text-anchor": "end" });
  }
  for (const tick of roundTicks(...xRange, (box.right - box.left) / (wholeX ? 45 : 85))) {
    if (wholeX && !Number.isInteger(tick)) continue;
    root.append(svg("line", { class: "gridline", x1: x(tick), x2: x(tick), y1: box.top, y2: box.bottom + 4 }));
    if (x(tick) + 3.5 * label(tick).length < width) text(label(tick), { x: x(tick), y: box.bottom + 17 });
  }
  text(xTitle, { x: (box.left + box.right) / 2, y: height - 5 });
  text(yTitle, { transform: `translate(12 ${(box.top + box.bottom) / 2}) rotate(-90)` });
  const pointer = (event) => {
    const frame = root.getBoundingClientRect();
    const scale = width / frame.width;
    return [(event.clientX - frame.left) * scale, (event.clientY - frame.top) * scale];
  };
  return { root, box, x, y, pointer };
}

function keyOf({ name, color, style }) {
  const filled = style === "area";
  const swatch = html("span", { class: `swatch ${filled ? "" : "line"} ${style}` });
  swatch.style[filled ? "background" : "color"] = color;
  return html("span", {}, [swatch, name]);
}
const legend = (series) => html("div", { class: "legend" }, series.map(keyOf));

function showTooltip(event, title, rows) {
  const tip = byId("tooltip");
  const lines = rows.map(([key, value]) => html("div", {}, [key, html("span", {}, [value])]));
  tip.replaceChildren(html("b", {}, [title]), ...lines);
  tip.hidden = false;
  const fitsRight = event.clientX + tip.offsetWidth + 30 < innerWidth;
  tip.style.left = `${Math.max(0, event.clientX + (fitsRight ? 16 : -16 - tip.offsetWidth))}px`;
  tip.style.top = `${Math.max(0, Math.min(event.clientY + 12, innerHeight - tip.offsetHeight - 6))}px`;
}
const hideTooltip = () => (byId("tooltip").hidden = true);

// Series of style "area" are stacked. Flows are steps, as they hold for a whole period;
// a series with a `start` is a level, drawn through the ends of the periods.
function periodChart(host, { series, unit, height = 230, fromZero = true }) {
  const periods = series[0].values.length;
  let top = new Array(periods).fill(0);
  const layers = series.map((one) => {
    if (one.style !== "area") return { ...one, upper: one.values };
    const lower = top;
    top = lower.map((value, t) => value + one.values[t]);
    return { ...one, lower, upper: top };
  });
  const all = layers.flatMap((layer) => [smallest(layer.upper), largest(layer.upper), layer.start ?? layer.upper[0]]);
  if (fromZero) all.push(0);
  const { root, box, x, y, pointer } = axes(host, {
    height,
    xRange: [0.5, periods + 0.5],
    yRange: padded(smallest(all), largest(all), 0.06),
    xTitle: "period",
    yTitle: unit,
    wholeX: true,
  });
  const at = (t, value) => `${x(t + 0.5).toFixed(1)},${y(value).toFixed(1)}`;
  const steps = (values) => values.flatMap((value, t) => [at(t, value), at(t + 1, value)]);
  for (const { name, color, style, lower, upper, start } of layers) {
    const edge = start === undefined ? steps(upper) : [start, ...upper].map((value, t) => at(t, value));
    const dashed = style === "dashed";
    root.append(lower
      ? svg("polygon", { "data-name": name, points: edge.concat(steps(lower).reverse()).join(" "), fill: color })
      : svg("polyline", {
        "data-name": name, points: edge.join(" "), fill: "none", stroke: color,
        "stroke-width": dashed || periods > 200 ? 1.2 : 2, "stroke-dasharray": dashed ? "5 4" : "none",
      }));
  }
  const cursor = svg("line", { class: "cursor", y1: box.top, y2: box.bottom, visibility: "hidden" });
  fill(root, {
    onpointermove(event) {
      const share = (pointer(event)[0] - box.left) / (box.right - box.left);
      const t = Math.max(0, Math.min(periods - 1, Math.floor(share * periods)));
      fill(cursor, { x1: x(t + 1), x2: x(t + 1), visibility: "visible" }, []);
      const rows = series.map((one) => [keyOf(one), amount(one.values[t], unit)]);
      showTooltip(event, `Period ${t + 1}`, series[0].style === "area" ? rows.reverse() : rows);
    },
    onpointerleave() {
      cursor.setAttribute("visibility", "hidden");
      hideTooltip();
    },
  }, [cursor]);
  host.replaceChildren(root, legend(series));
}

// The columns from `firstNumber` on are aligned as numbers.
function table(host, header, firstNumber, rows) {
  const cells = (tag, texts) => texts.map((text, i) => html(tag, { class: i >= firstNumber ? "number" : "" }, [text]));
  const body = rows.map((row) => html("tr", row.attributes ?? {}, cells("td", row.cells)));
  const scrolled = host.scrollTop;
  host.replaceChildren(html("table", {}, [html("thead", {}, [html("tr", {}, cells("th", header))]), html("tbody", {}, body)]));
  host.scrollTop = scrolled;
}
