// Energy, cost and emission by group, along the front, and between two schedules.

const MEASURES = ["energy", "cost", "emission", "startCost", "starts"];
const MOST_CHANGED_PLANTS = 8;

// Each measure, summed over some plants.
const totalsOf = (schedule, members) => Object.fromEntries(
  MEASURES.map((measure) => [measure, sum(members.map((member) => schedule.totals[measure][member]))]));
const everyPlant = { name: "Total", members: [...data.plants.keys()] };
const nameOf = (row) => (row.color ? keyOf(row) : row.name);
const totalInBold = { attributes: (row) => ({ class: row.color ? "" : "total" }) };
const chargesStarts = shown.some((index) => data.schedules[index].totals.startCost.some(Boolean));

function measureColumns({ signed = false, startCost = chargesStarts } = {}) {
  const column = (title, measure) => ({ title, number: (row) => row[measure], signed });
  return [
    column("Energy (MWh)", "energy"),
    column(data.titles.cost, "cost"),
    column(data.titles.emission, "emission"),
    data.hasCommitment && column("Starts", "starts"),
    startCost && column(data.titles.startCost, "startCost"),
  ];
}

function drawGroups() {
  const layers = data.groups.length > 1 ? data.groups : data.layers.plant;
  const rows = [...layers, everyPlant].map((group) => ({ ...group, ...totalsOf(current(), group.members) }));
  const word = layers === data.groups ? data.groupWord : "plant";
  byId("groups-title").textContent = `Totals by ${word}`;
  const hints = chargesStarts ? ["Cost includes the start cost, which is for starts and stops."] : [];
  if (data.batteries.length) hints.push("A battery's energy is what it delivers less what it draws.");
  if (data.valuesWater) hints.push("A hydro plant's cost is the value of the water that it uses up.");
  byId("groups-hint").textContent = hints.join(" ");
  table(byId("groups"), [{ title: "", text: nameOf }, ...measureColumns()], rows, totalInBold);
}

function drawMix() {
  const axis = slotAxis("Schedule, from cheapest to cleanest", data.front.length, 0, (index) => `Schedule ${index}`);
  const series = data.layers[state.grouping].map(({ name, color, mix }) => ({ name, color, style: "area", values: mix }));
  const onPick = (index) => data.schedules[index] && update({ schedule: index });
  const { root, box, x } = periodChart(byId("mix"), axis, { series, unit: "MWh", onPick });
  const left = x(state.schedule);
  root.append(svg("rect", { class: "mark", x: left, width: x(state.schedule + 1) - left, y: box.top, height: box.bottom - box.top }));
}

// The schedule that the chosen one is compared with: the reader's, or else an end of the front.
function reference() {
  if (state.reference !== null && state.reference !== state.schedule) return state.reference;
  return state.schedule === 0 ? data.front.length - 1 : 0;
}

function drawChange() {
  const [from, to] = [data.schedules[reference()], current()];
  byId("change-title").textContent = `What changes from schedule ${reference()} to ${state.schedule}`;
  const others = shown.filter((index) => index !== state.schedule);
  byId("reference").replaceChildren(...others.map((index) => html("option", { value: index }, [`schedule ${index}`])));
  byId("reference").value = reference();

  const series = data.layers[state.grouping].map(({ name, color, members }) => {
    const before = total(from.output, members);
    return curve(name, total(to.output, members).map((value, t) => value - before[t]), color, "area");
  });
  const moved = series.filter((one) => one.values.some(Boolean));
  periodChart(byId("change"), periodsShown(), { series: moved.length ? moved : series, unit: "MW" });

  const changeOf = (group) => {
    const [before, after] = [totalsOf(from, group.members), totalsOf(to, group.members)];
    return { ...group, ...Object.fromEntries(MEASURES.map((measure) => [measure, after[measure] - before[measure]])) };
  };
  const columns = [{ title: "", text: nameOf }, ...measureColumns({ signed: true, startCost: false })];
  table(byId("change-table"), columns, [...data.layers[state.grouping], everyPlant].map(changeOf), totalInBold);

  const plants = data.plants
    .map(({ name }, index) => ({ name, energy: to.totals.energy[index] - from.totals.energy[index] }))
    .sort((a, b) => Math.abs(b.energy) - Math.abs(a.energy));
  const format = columnFormat(plants.map((plant) => plant.energy), { signed: true });
  const named = plants.slice(0, MOST_CHANGED_PLANTS)
    .filter((plant) => format(plant.energy) !== "0")
    .map((plant) => `${plant.name} (${format(plant.energy)})`);
  byId("change-plants").textContent = named.length ? `Plants that change most, in MWh: ${named.join(", ")}.` : "";
}
