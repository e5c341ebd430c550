// The page's state, and the panels of the chosen schedule.

const data = JSON.parse(byId("data").textContent);
const shown = Object.keys(data.schedules).map(Number);
const state = { schedule: data.compromise ?? 0, grouping: data.grouping, plant: data.firstPlant, levels: data.levels };
const INK = "#1c2733";
const MOST_ROWS = 500;

// A series that never changes is stored as one number.
const expand = (values) => (Array.isArray(values) ? values : data.load.map(() => values));
const total = (rows, members) => {
  const series = members.map((member) => expand(rows[member]));
  return data.load.map((_, t) => sum(series.map((values) => values[t])));
};
const current = () => data.schedules[state.schedule];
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

function drawDispatch(schedule) {
  const series = [];
  if (schedule) {
    buttons("grouping", "grouping", { "By kind": "kind", "By plant": "plant" });
    for (const { name, color, members } of data.groups[state.grouping]) {
      series.push({ name, color, style: "area", values: total(schedule.output, members) });
    }
  }
  series.push({ name: "load", color: INK, style: "line", values: data.load });
  if (!schedule) {
    const limits = [["high", "sum of upper limits", "#0b62a4"], ["low", "sum of lower limits", "#b3261e"]];
    for (const [side, name, color] of limits) {
      if (side === "high" && data.plants.some((plant) => plant.high === null)) continue;
      const rows = data.plants.map((plant) => plant[side] ?? 0);
      series.push({ name, color, style: "dashed", values: total(rows, [...rows.keys()]) });
    }
  }
  if (schedule?.loss.some(Boolean)) {
    const values = data.load.map((load, t) => load + schedule.loss[t]);
    series.push({ name: "load and loss", color: INK, style: "dashed", values });
  }
  periodChart(byId("dispatch"), { series, unit: "MW", height: 340 });
}

function panels(schedule) {
  const { titles, reservoirs } = data;
  const line = (name, values, color = "#0b62a4", style = "line") => ({ name, color, style, values: expand(values) });
  const water = (rows) => reservoirs.map(({ name, color, row }) => line(name, rows[row], color));
  const list = [];
  if (reservoirs.length) {
    const relative = state.levels === "percent";
    const levels = water(schedule.storage).map((one, i) => {
      const { initial, low, high } = reservoirs[i];
      const scale = (level) => (relative ? (100 * (level - low)) / (high - low || 1) : level);
      return { ...one, values: one.values.map(scale), start: scale(initial) };
    });
    const spills = water(schedule.spill)
      .filter((one) => one.values.some(Boolean))
      .map((one) => ({ ...one, name: `${one.name} spill`, style: "dashed" }));
    list.push(
      {
        id: "storage", title: "Reservoir levels",
        hint: `At the end of each period${relative ? "; 0% and 100% are the storage limits" : ""}. ${data.reservoirHint}`,
        unit: relative ? "% full" : data.labels.water, series: levels, fromZero: false,
      },
      {
        id: "discharge", title: "Discharge and spill",
        hint: spills.length ? "Spill is dashed." : "No water is spilled.",
        unit: titles.flow, series: water(schedule.discharge).concat(spills),
      },
    );
  }
  if (schedule.curtailed) {
    const series = data.groups.kind
      .filter((group) => group.renewable)
      .map(({ name, color, members }) => line(name, total(schedule.output, members), color, "area"));
    series.push(line("curtailed", schedule.curtailed, "#cdd3da", "area"));
    list.push({
      id: "renewable", title: "Renewable use and curtailment",
      hint: "The stack reaches the most that may be scheduled.",
      unit: "MW", series,
    });
  }
  if (schedule.prices) {
    const { energy, water: values, energyUnit, waterUnit, basis } = schedule.prices;
    list.push({
      id: "prices", title: "Marginal price",
      hint: `Of one more MWh of load, ${basis}.`,
      unit: energyUnit, series: [line("price", energy)],
    });
    if (reservoirs.length) {
      list.push({
        id: "water-value", title: "Water value",
        hint: `Saved by one more unit of water, ${basis}.`,
        unit: waterUnit, series: water(values),
      });
    }
  }
  if (schedule.loss.some(Boolean)) {
    const share = amount((100 * sum(schedule.loss)) / sum(data.load), "", 3);
    list.push({
      id: "loss", title: "Transmission loss",
      hint: `${share}% of the load.`,
      unit: "MW", series: [line("loss", schedule.loss)],
    });
  }
  if (data.reserve) {
    const series = [line("held", schedule.reserve), line("required", data.reserve, INK, "dashed")];
    list.push({
      id: "reserve", title: "Spinning reserve",
      hint: "What the online thermal units can add in time.",
      unit: "MW", series,
    });
  }
  return list;
}

function drawPanels(schedule) {
  const list = panels(schedule);
  byId("charts").replaceChildren(...list.map(({ id, title, hint }) => html("section", { class: "card" }, [
    html("div", { class: "heading" }, [html("h2", {}, [title]), html("div", { class: "controls", id: `${id}-controls` })]),
    html("p", { class: "hint" }, [hint]),
    html("div", { id }),
  ])));
  if (data.reservoirs.length) buttons("storage-controls", "levels", { Volume: "volume", "% full": "percent" });
  for (const panel of list) periodChart(byId(panel.id), panel);
}

function drawPlants() {
  const outputs = current().output.map(expand);
  const plant = data.plants[state.plant];
  const series = [{ name: plant.name, color: `${plant.color}80`, style: "area", values: outputs[state.plant] }];
  for (const [name, values] of [["upper limit", plant.high], ["lower limit", plant.low]]) {
    if (values !== null) series.push({ name, color: name[0] === "u" ? INK : "#b3261e", style: "dashed", values: expand(values) });
  }
  periodChart(byId("plant-chart"), { series, unit: "MW", height: 190 });
  const rows = data.plants
    .map(({ name, kind }, index) => ({ name, kind, index, energy: sum(outputs[index]) * data.stepHours }))
    .filter(({ name, kind }) => matches("plant-filter", [name, kind]))
    .sort((a, b) => b.energy - a.energy)
    .map(({ name, kind, index, energy }) => ({
      cells: [name, kind, amount(energy), amount(smallest(outputs[index]), "", 4), amount(largest(outputs[index]), "", 4)],
      attributes: {
        class: index === state.plant ? "selected" : "", tabindex: 0, "data-key": `plant-${index}`,
        onclick: () => update({ plant: index }),
        onkeydown: (event) => event.key === "Enter" && update({ plant: index }),
      },
    }));
  table(byId("plants"), ["Plant", "Kind", "MWh", "Least MW", "Most MW"], 2, rows);
}

function drawMargins() {
  const all = current().margins;
  const rows = all
    .filter(([constraint, plant]) => matches("margin-filter", [plant || "system", constraint]))
    .map(([constraint, plant, period, margin, unit]) => ({
      cells: [plant || "system", constraint, period || "all", margin ? amount(margin, unit, 4) : "binding"],
      attributes: { class: margin < 0 ? "violated" : "" },
    }));
  const count = (test) => all.filter((row) => test(row[3])).length;
  const cut = rows.length > MOST_ROWS ? ` The first ${MOST_ROWS} are listed; filter to see others.` : "";
  byId("margin-hint").textContent = `Room left in each constraint's tightest period. Of ${all.length}: `
    + `${count((m) => m === 0)} binding, ${count((m) => m < 0)} violated.${cut}`;
  table(byId("margins"), ["Plant", "Constraint", "Period", "Margin"], 2, rows.slice(0, MOST_ROWS));
}

function draw() {
  const schedule = current();
  if (data.front.length) {
    if (data.front.length > 1) drawFront(data, state.schedule, (index) => update({ schedule: index }));
    drawFacts(data, state.schedule);
    byId("slider").value = shown.indexOf(state.schedule);
    if (shown.length > 1) {
      buttons("shortcuts", "schedule", { Cheapest: 0, Compromise: data.compromise, Cleanest: data.front.length - 1 });
    }
  }
  drawDispatch(schedule);
  if (!schedule) return;
  drawPanels(schedule);
  drawPlants();
  drawMargins();
}

function start() {
  const items = (lines) => lines.map((line) => html("li", {}, [line]));
  byId("top").hidden = !data.front.length;
  byId("front-card").hidden = data.front.length < 2;
  byId("top").classList.toggle("single", data.front.length < 2);
  byId("details").hidden = !shown.length;
  byId("slider").hidden = shown.length < 2;
  byId("slider").max = shown.length - 1;
  byId("front-hint").textContent = data.frontHint;
  byId("proof").textContent = data.proof;
  byId("run").append(...items(data.run));
  if (data.failure.length) {
    byId("failure").hidden = false;
    const [title, ...lines] = data.failure;
    const listed = lines.filter((line) => line.startsWith(" "));
    const prose = lines.filter((line) => !listed.includes(line)).map((line) => html("p", {}, [line]));
    byId("failure").append(html("h2", {}, [title]), ...prose, html("ul", {}, items(listed.map((line) => line.trim()))));
    byId("dispatch-title").textContent = shown.length ? "The least-violating schedule: do not run it" : "Load against the plants' limits";
  }
  byId("bound-details").hidden = !data.bounds.length;
  table(byId("bounds"), ["Weight of cost", "Weight of emission", "Lower bound", "Proven gap"], 0, data.bounds.map((cells) => ({ cells })));
  byId("slider").addEventListener("input", (event) => update({ schedule: shown[event.target.value] }));
  byId("plant-filter").addEventListener("input", drawPlants);
  byId("margin-filter").addEventListener("input", drawMargins);
  let width = 0;
  const fit = () => {
    if (width === document.body.clientWidth) return;
    width = document.body.clientWidth;
    draw();
  };
  fit();
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(document.body);
}

start();
