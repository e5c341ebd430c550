// Scales, ticks and the frame of a chart.

const LETTER_WIDTH = 7;
const PRINTED_HEIGHT = 0.72; // Of a chart's height on a screen, so that four fit on a page.
const onPaper = (height) => (document.body.classList.contains("printing") ? PRINTED_HEIGHT * height : height);
const chartWidth = (host) => Math.max(host.clientWidth, 260);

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

// An axis has a title, a range, and a function from its length in pixels to its ticks. A tick is
// [place, text], and may have a second line of text.
function numberAxis(title, range, spacing) {
  const ticks = (pixels) => roundTicks(...range, pixels / spacing).map((tick) => [tick, amount(tick, "", 12)]);
  return { title, range, ticks };
}

// Slots, such as periods, numbered from `first`. Slot i reaches from i to i + 1.
function slotAxis(title, slots, first, name) {
  const ticks = (pixels) => roundTicks(first, first + slots - 0.5, pixels / 45)
    .filter(Number.isInteger)
    .map((number) => [number - first + 0.5, amount(number)]);
  return { title, range: [0, slots], ticks, name };
}

// `scales` are the clock's sets of ticks, from the finest to the coarsest.
function periodAxis({ title, names, scales }, periods) {
  if (!names) return slotAxis(title, periods, 1, (t) => `Period ${t + 1}`);
  const ticks = (pixels) => scales.find((scale) => scale.length * 52 <= pixels) ?? scales[scales.length - 1];
  return { title, range: [0, periods], ticks, name: (t) => `${names[t]}, period ${t + 1}`, twoLines: true };
}

const footHeight = (xAxis) => (xAxis.twoLines ? 54 : 40);

// Returns an SVG with grid and titles, and the maps from data to pixels.
function frame(host, height, xAxis, yAxis) {
  const width = chartWidth(host);
  const yTicks = yAxis.ticks(height);
  const longest = largest([0, ...yTicks.map(([, text]) => text.length)]);
  const left = Math.max((yAxis.title ? 30 : 20) + LETTER_WIDTH * longest, 24);
  const box = { left, right: width - 18, top: 10, bottom: height - footHeight(xAxis) };
  const scale = ([low, high], from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
  const x = scale(xAxis.range, box.left, box.right);
  const y = scale(yAxis.range, box.bottom, box.top);
  const described = [yAxis.title, xAxis.title].filter(Boolean).join(" by ");
  const root = svg("svg", { viewBox: `0 0 ${width} ${height}`, width, role: "img", "aria-label": described });
  const write = (content, attributes) => root.append(svg("text", { "text-anchor": "middle", ...attributes }, [content]));
  for (const [place, text] of yTicks) {
    if (yAxis.title) root.append(svg("line", { class: "gridline", x1: box.left, x2: box.right, y1: y(place), y2: y(place) }));
    write(text, { x: box.left - 6, y: y(place) + 4, "text-anchor": "end" });
  }
  for (const [place, ...lines] of xAxis.ticks(box.right - box.left)) {
    root.append(svg("line", { class: "gridline", x1: x(place), x2: x(place), y1: box.top, y2: box.bottom + 4 }));
    if (x(place) + (LETTER_WIDTH / 2) * lines[0].length > width) continue;
    lines.forEach((text, line) => write(text, { class: "tick", x: x(place), y: box.bottom + 17 + 14 * line }));
  }
  write(xAxis.title, { x: (box.left + box.right) / 2, y: height - 5 });
  if (yAxis.title) write(yAxis.title, { transform: `translate(12 ${(box.top + box.bottom) / 2}) rotate(-90)` });
  const pointer = (event) => {
    const bounds = root.getBoundingClientRect();
    const zoom = width / bounds.width;
    return [(event.clientX - bounds.left) * zoom, (event.clientY - bounds.top) * zoom];
  };
  const slotAt = (event) => {
    const share = (pointer(event)[0] - box.left) / (box.right - box.left);
    return clamp(Math.floor(share * xAxis.range[1]), 0, xAxis.range[1] - 1);
  };
  return { root, box, x, y, pointer, slotAt };
}

// An axis with a named row in each slot, the first on top.
function rowAxis(host, rows, names) {
  const letters = clamp(Math.floor((0.3 * chartWidth(host)) / LETTER_WIDTH), 8, 28);
  return { title: "", range: [rows, 0], ticks: () => names.map(([place, name]) => [place, shortened(name, letters)]) };
}
