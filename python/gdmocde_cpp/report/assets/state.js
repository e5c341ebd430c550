// The page's data, what the reader has selected, and the controls that change it.

const data = JSON.parse(byId("data").textContent);
const shown = Object.keys(data.schedules).map(Number);
const state = {
  schedule: data.opening,
  reference: null,
  grouping: data.grouping,
  plant: data.firstPlant,
  plantOrder: "energy",
  bus: null,
  month: null,
  levels: data.levels,
  printing: false,
};

// A list is filtered to reach the rows past these.
const mostRows = () => (state.printing ? 25 : 200);

// A series that never changes is stored as one number.
const expand = (values) => (Array.isArray(values) ? values : new Array(data.load.length).fill(values));
function total(rows, members) {
  const sums = expand(0);
  for (const member of members) expand(rows[member]).forEach((value, t) => (sums[t] += value));
  return sums;
}
const current = () => data.schedules[state.schedule];
const curve = (name, values, color = BLUE, style = "line") => ({ name, color, style, values: expand(values) });
const matches = (id, texts) => texts.join(" ").toLowerCase().includes(byId(id).value.trim().toLowerCase());

function update(change) {
  const focused = document.activeElement?.dataset.key;
  const scrolled = scrollY;
  Object.assign(state, change);
  draw();
  scrollTo(scrollX, scrolled); // The page is briefly shorter while its panels are replaced.
  if (focused) document.querySelector(`[data-key="${focused}"]`)?.focus({ preventScroll: true });
}

function buttons(id, name, choices) {
  byId(id).replaceChildren(...Object.entries(choices).map(([text, value], i) => html("button", {
    "aria-pressed": state[name] === value, "data-key": `${id}-${i}`, onclick: () => update({ [name]: value }),
  }, [text])));
}

// The attributes of a table's row that sets `state[name]` to `value`.
const selectable = (name, value, selected = state[name]) => ({
  class: value === selected ? "selectable selected" : "selectable",
  tabindex: 0,
  "data-key": `${name}-${value}`,
  onclick: () => update({ [name]: value }),
  onkeydown: (event) => event.key === "Enter" && update({ [name]: value }),
});
