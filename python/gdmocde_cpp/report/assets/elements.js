// Elements, numbers as text, legends, tooltips and tables.
// Users' text only ever enters the page as text nodes.

const INK = "#1c2733";
const BLUE = "#0b62a4";
const RED = "#b3261e";

const byId = (id) => document.getElementById(id);
const sum = (values) => values.reduce((a, b) => a + b, 0);

// Over a year's periods, these loops are several times quicker than `reduce`.
function largest(values) {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) most = Math.max(most, values[i]);
  return most;
}
function smallest(values) {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) least = Math.min(least, values[i]);
  return least;
}
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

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

// Making a format takes far longer than using one.
const formats = new Map();
function formatted(value, option, digits) {
  const key = option + digits;
  if (!formats.has(key)) {
    const least = option === "maximumFractionDigits" ? { minimumFractionDigits: digits } : {};
    formats.set(key, new Intl.NumberFormat("en-US", { [option]: digits, ...least }));
  }
  return formats.get(key).format(value + 0);
}

function amount(value, unit = "", digits = 5) {
  const size = Math.abs(value);
  let text;
  if (size && (size < 1e-4 || size >= 1e15)) text = value.toExponential(1);
  else if (size >= 10 ** digits) text = formatted(value, "maximumFractionDigits", 0);
  else text = formatted(value, "maximumSignificantDigits", digits);
  return `${text} ${unit}`.trim();
}

// Returns a function that writes the numbers of one column, all with the same decimals.
function columnFormat(values, { signed = false } = {}) {
  const size = largest(values.map(Math.abs));
  const whole = values.every(Number.isInteger) || size < 1e-6;
  const decimals = whole ? 0 : clamp(3 - Math.floor(Math.log10(size)), 0, 9);
  return (value) => {
    const rounded = Number(value.toFixed(decimals));
    if (!rounded) return "0";
    return (signed && rounded > 0 ? "+" : "") + formatted(rounded, "maximumFractionDigits", decimals);
  };
}

const counted = (number, noun) => `${amount(number)} ${noun}${number === 1 ? "" : "s"}`;
const shortened = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

function keyOf({ name, color, style = "area" }) {
  const filled = style === "area" || style === "band";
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

const unitsUnbroken = (title) => title.replace(/\(.*\)$/, (unit) => unit.replaceAll(" ", "\u00a0"));

// A column is { title, text } or { title, number, signed }, with functions of a row. Falsy
// columns are left out, and so are the rows past `most`.
function table(host, allColumns, rows, { attributes = () => ({}), most = Infinity } = {}) {
  const listed = rows.slice(0, most);
  const columns = allColumns.filter(Boolean).map((column) => {
    if (!column.number) return column;
    const format = columnFormat(listed.map(column.number).filter((value) => value !== null), column);
    const text = (row) => (column.number(row) === null ? "" : format(column.number(row)));
    return { title: column.title, text, right: true };
  });
  const cells = (tag, content) => columns.map((column) => html(tag, { class: column.right ? "number" : "" }, [content(column)]));
  const head = html("thead", {}, [html("tr", {}, cells("th", (column) => unitsUnbroken(column.title)))]);
  const body = html("tbody", {}, listed.map((row) => html("tr", attributes(row), cells("td", (column) => column.text(row)))));
  const note = `The first ${listed.length} of ${amount(rows.length)} are listed.`;
  const scrolled = host.scrollTop;
  host.replaceChildren(html("table", {}, [head, body]), listed.length < rows.length ? html("p", { class: "hint" }, [note]) : "");
  host.scrollTop = scrolled;
}
