// The lists of plants and of constraints.

function drawPlantChart(schedule) {
  const plant = data.plants[state.plant];
  const online = schedule.online[state.plant];
  const series = [curve(plant.name, schedule.output[state.plant], `${data.groups[plant.group].color}a0`, "area")];
  for (const [name, limit, color] of [["upper limit", plant.high, INK], ["lower limit", plant.low, RED]]) {
    if (limit === null) continue;
    series.push(curve(name, expand(limit).map((value, t) => (online?.[t] === "0" ? 0 : value)), color, "dashed"));
  }
  periodChart(byId("plant-chart"), periodsShown(), { series, unit: "MW", height: 200 });
}

function drawPlants() {
  const schedule = current();
  drawPlantChart(schedule);
  buttons("plant-order", "plantOrder", { Energy: "energy", Cost: "cost", Emission: "emission" });
  const rows = data.plants
    .map((plant, index) => ({ ...plant, index, groupName: data.groups[plant.group].title, ...totalsOf(schedule, [index]) }))
    .filter(({ name, kind, groupName, bus }) => matches("plant-filter", [name, kind, groupName, bus]))
    .sort((a, b) => b[state.plantOrder] - a[state.plantOrder]);
  const output = (plant) => expand(schedule.output[plant.index]);
  const overTime = data.load.length > 1;
  table(byId("plants"), [
    { title: "Plant", text: (plant) => plant.name },
    { title: data.groupWord === "group" ? "Group" : "Kind", text: (plant) => plant.groupName },
    data.buses.length && { title: "Bus", text: (plant) => plant.bus },
    ...measureColumns(),
    overTime && { title: "Least (MW)", number: (plant) => smallest(output(plant)) },
    { title: overTime ? "Most (MW)" : "Output (MW)", number: (plant) => largest(output(plant)) },
  ], rows, { attributes: (plant) => selectable("plant", plant.index), most: mostRows() });
}

function drawMargins() {
  const all = current().margins.map(([key, period, margin]) => {
    const [constraint, plant, unit] = data.constraints[key];
    return { constraint, plant: plant || "system", unit, period, margin };
  });
  const count = (test) => amount(all.filter((row) => test(row.margin)).length);
  byId("margin-hint").textContent = `Room left in each constraint's tightest period. Of ${amount(all.length)}: `
    + `${count((margin) => margin === 0)} binding, ${count((margin) => margin < 0)} violated.`;
  const when = ({ period }) => (period ? data.clock.names?.[period - 1] ?? period : "all");
  table(byId("margins"), [
    { title: "Of", text: (row) => row.plant },
    { title: "Constraint", text: (row) => row.constraint },
    { title: "Margin", text: (row) => (row.margin ? amount(row.margin, row.unit, 4) : "binding"), right: true },
    { title: data.clock.names ? "Time" : "Period", text: when, right: true },
  ], all.filter((row) => matches("margin-filter", [row.plant, row.constraint])), {
    attributes: (row) => ({ class: row.margin < 0 ? "violated" : "" }),
    most: mostRows(),
  });
}
