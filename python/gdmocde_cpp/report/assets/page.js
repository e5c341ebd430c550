// Puts the page together, and draws it again when the window or the selection changes.

function draw() {
  const schedule = current();
  if (data.front.length) drawFacts();
  if (data.front.length > 1) {
    drawFront();
    drawMix();
    drawChange();
    byId("slider").value = shown.indexOf(state.schedule);
    buttons("shortcuts", "schedule", { Cheapest: 0, Compromise: data.compromise, Cleanest: data.front.length - 1 });
  }
  if (data.months.length) drawMonthChoice();
  drawDispatch(schedule);
  if (!schedule) return;
  if (data.months.length) drawMonths(schedule);
  drawGroups();
  if (data.hasCommitment) drawCommitment(schedule);
  if (data.front.length && data.buses.length) drawBuses();
  if (schedule.lines.length) drawLines();
  drawSchedulePanels(schedule);
  drawPlants();
  drawMargins();
}

const listItems = (lines) => lines.map((line) => html("li", {}, [line.trim()]));

function explainFailure([title, ...lines]) {
  const listed = lines.filter((line) => line.startsWith(" "));
  const prose = lines.filter((line) => !listed.includes(line)).map((line) => html("p", {}, [line]));
  byId("failure").append(html("h2", {}, [title]), ...prose, html("ul", {}, listItems(listed)));
  byId("dispatch-title").textContent = shown.length ? "The least-violating schedule: do not run it" : "Load against the plants' limits";
}

// An element with `data-needs` is shown only if the result has what it names.
function showWhatThereIs() {
  const has = {
    failure: data.failure.length,
    point: data.front.length,
    front: data.front.length > 1,
    schedule: shown.length,
    commitment: shown.length && data.hasCommitment,
    buses: data.front.length && data.buses.length,
    lines: current()?.lines.length,
    long: data.months.length,
    months: data.months.length && shown.length,
    bounds: data.bounds.length,
  };
  for (const node of document.querySelectorAll("[data-needs]")) {
    if (has[node.dataset.needs]) node.hidden = false;
    else node.remove();
  }
}

// Charts are drawn to the pixel, so paper gets its own drawing at its own width.
function setPrinting(printing) {
  document.body.classList.toggle("printing", printing);
  update({ printing });
}

function start() {
  const listen = (id, type, action) => byId(id)?.addEventListener(type, action);
  byId("front-hint").textContent = data.frontHint;
  byId("slider").max = shown.length - 1;
  byId("run").append(...listItems(data.run));
  if (data.failure.length) explainFailure(data.failure);
  listFront();
  const titles = ["Weight of cost", "Weight of emission", "Lower bound", "Proven gap"];
  table(byId("bounds"), titles.map((title, i) => ({ title, text: (row) => row[i], right: true })), data.bounds);
  showWhatThereIs();
  listen("slider", "input", (event) => update({ schedule: shown[event.target.value] }));
  listen("reference", "change", (event) => update({ reference: Number(event.target.value) }));
  listen("month", "change", ({ target }) => update({ month: target.value ? Number(target.value) : null }));
  listen("plant-filter", "input", drawPlants);
  listen("bus-filter", "input", drawBuses);
  listen("margin-filter", "input", drawMargins);
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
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
