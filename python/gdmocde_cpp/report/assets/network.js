// Prices by bus, and the most loaded lines.

const BUS_ROWS_IN_PRINT = 10;

// The prices of many buses as bands: all of them, and those between the 10th and 90th percentile.
function priceBands(rows) {
  const sorted = data.load.map((_, t) => new Float64Array(rows.map((row) => row[t])).sort());
  const edge = (share) => sorted.map((prices) => prices[Math.round(share * (prices.length - 1))]);
  if (data.load.length === 1) return [curve("highest", edge(1), "#a9c9e4"), curve("lowest", edge(0), "#a9c9e4")];
  return [
    { name: "all buses", color: "#dbe8f4", style: "band", lower: edge(0), values: edge(1) },
    { name: "the middle 80%", color: "#a9c9e4", style: "band", lower: edge(0.1), values: edge(0.9) },
  ];
}

function drawBuses() {
  const { prices } = current();
  for (const id of ["prices", "buses", "bus-filter"]) byId(id).hidden = !prices;
  if (!prices) {
    const priced = shown.filter((index) => data.schedules[index].prices).join(", ");
    byId("buses-hint").textContent = `Prices take a while on a network of this size, so the page has those of schedules ${priced}. `
      + `For this one, write the report with --schedule ${state.schedule}.`;
    return;
  }
  const rows = prices.bus.map(expand);
  const buses = data.buses
    .map((name, index) => ({ name, index, mean: sum(rows[index]) / data.load.length }))
    .sort((a, b) => b.mean - a.mean);
  const few = buses.length <= data.mostLines;
  const selected = state.bus ?? buses[0].index;
  const series = few
    ? data.buses.map((name, index) => ({ ...curve(name, rows[index], data.lineColors[index]), width: 1.4 * data.busWidths[index] }))
    : [...priceBands(rows), curve(`at ${data.buses[selected]}`, rows[selected], "#d1490a")];
  if (!few) series.push(curve("mean, weighted by load", prices.energy, INK));
  periodChart(byId("prices"), periodsShown(), { series, unit: prices.energyUnit });
  byId("buses-hint").textContent = prices.hint;
  byId("bus-filter").hidden = few;
  const overTime = data.load.length > 1;
  table(byId("buses"), [
    { title: "Bus", text: (bus) => bus.name },
    { title: `${overTime ? "Mean" : "Price"} (${prices.energyUnit})`, number: (bus) => bus.mean },
    overTime && { title: "Lowest", number: (bus) => smallest(rows[bus.index]) },
    overTime && { title: "Highest", number: (bus) => largest(rows[bus.index]) },
  ], buses.filter((bus) => matches("bus-filter", [bus.name])), {
    attributes: (bus) => (few ? {} : selectable("bus", bus.index, selected)),
    most: state.printing ? BUS_ROWS_IN_PRINT : mostRows(),
  });
}

function drawLines() {
  const { lines, linesHint, prices } = current();
  const limited = lines.filter((line) => line.loading !== null);
  const colored = (line, place, values) => curve(line.name, values, data.lineColors[place % data.lineColors.length]);
  if (!limited.length) {
    const series = lines.slice(0, data.mostLines).map((line, place) => colored(line, place, line.flow));
    periodChart(byId("loading"), periodsShown(), { series, unit: "MW" });
  } else if (limited.length <= data.mostLines || data.load.length === 1) {
    const series = limited.map((line, place) => colored(line, place, line.loading));
    if (data.load.length > 1) series.push(curve("limit", 100, INK, "dashed"));
    else series.forEach((one) => (one.color = colorOn(data.loadingScale, one.values[0])));
    periodChart(byId("loading"), periodsShown(), { series, unit: "% of limit" });
  } else {
    const strips = limited.map((line) => {
      const [loading, flow] = [expand(line.loading), expand(line.flow)];
      const toward = (t) => `${amount(Math.abs(flow[t]), "MW", 4)} towards ${flow[t] < 0 ? line.from : line.to}`;
      const text = (t) => `${amount(loading[t], "", 3)}%: ${toward(t)}`;
      return { name: line.name, level: (t) => loading[t], color: (t) => colorOn(data.loadingScale, loading[t]), text };
    });
    stripChart(byId("loading"), periodsShown(), { strips, keys: data.loadingScale });
  }
  byId("lines-hint").textContent = linesHint;
  table(byId("lines"), [
    { title: "Line", text: (line) => line.name },
    { title: "From", text: (line) => line.from },
    { title: "To", text: (line) => line.to },
    { title: "Peak (MW)", number: (line) => largest(expand(line.flow).map(Math.abs)) },
    limited.length && { title: "Peak (%)", number: (line) => line.loading && largest(expand(line.loading)) },
    limited.length && { title: "Hours at limit", number: (line) => line.hoursAtLimit },
    prices && { title: `Congestion rent (${prices.rentUnit})`, number: (line) => line.rent },
  ], lines);
}
