// The charts of the chosen schedule. A panel has `series` for a chart by period, or `strips`.

function drawDispatch(schedule) {
  const series = [];
  if (schedule) {
    buttons("grouping", "grouping", { [`By ${data.groupWord}`]: "group", "By plant": "plant" });
    for (const { name, color, members } of data.layers[state.grouping]) {
      series.push(curve(name, total(schedule.output, members), color, "area"));
    }
  }
  const below = data.load.length > 1 && series.some((one) => one.values.some((value) => value < 0));
  byId("dispatch-hint").textContent = below ? "Power that is drawn, as in charging or pumping, lies below 0." : "";
  series.push(curve("load", data.load, INK));
  if (!schedule) {
    for (const [side, name, color] of [["high", "sum of upper limits", BLUE], ["low", "sum of lower limits", RED]]) {
      if (side === "high" && data.plants.some((plant) => plant.high === null)) continue;
      const rows = data.plants.map((plant) => (side === "low" ? plant.forced : plant.high) ?? 0);
      series.push(curve(name, total(rows, [...rows.keys()]), color, "dashed"));
    }
  }
  if (schedule?.loss.some(Boolean)) {
    series.push(curve("load and loss", data.load.map((load, t) => load + schedule.loss[t]), INK, "dashed"));
  }
  periodChart(byId("dispatch"), periodsShown(), { series, unit: "MW", height: 340 });
}

function drawCommitment(schedule) {
  const strips = schedule.online
    .map((online, index) => ({ ...data.plants[index], index, online }))
    .map((unit) => ({ ...unit, periodsOnline: unit.online.replaceAll("0", "").length }))
    .sort((a, b) => a.group - b.group || b.periodsOnline - a.periodsOnline)
    .filter((unit) => unit.periodsOnline || schedule.online.length <= data.mostIdleStrips)
    .map(({ name, group, index, online }) => ({
      name,
      group,
      section: data.groups[group].name,
      level: (t) => (online[t] === "1" ? schedule.output[index][t] ?? 0 : -Infinity),
      color: (t) => (online[t] === "1" ? data.groups[group].color : data.offlineColor),
      text: (t) => (online[t] === "1" ? `online, ${amount(expand(schedule.output[index])[t], "MW")}` : "offline"),
    }));
  const idle = schedule.online.length - strips.length;
  const always = schedule.online.filter((online) => !online.includes("0")).length;
  byId("online-hint").textContent = `Online throughout: ${amount(always)} of ${counted(schedule.online.length, "thermal unit")}.`
    + (idle ? ` Never online, and left out: ${amount(idle)}.` : "");
  const keys = [...new Set(strips.map((strip) => data.groups[strip.group]))];
  if (strips.length) stripChart(byId("online"), periodsShown(), { strips, keys: [...keys, { name: "offline", color: data.offlineColor }] });
  else byId("online").replaceChildren();
}

function objectivePanels(schedule) {
  const stack = (measure) => data.layers[state.grouping]
    .map(({ name, color }, layer) => curve(name, schedule.byPeriod[state.grouping][measure][layer], color, "area"))
    .filter((one) => one.values.some(Boolean));
  const starts = curve("starts and stops", schedule.startCost, data.startColor, "area");
  const costs = stack("cost").concat(starts.values.some(Boolean) ? [starts] : []);
  const span = data.load.length > 1 ? "by period" : "of the period";
  return [
    { id: "cost", title: `Cost ${span}`, unit: data.labels.cost, series: costs },
    { id: "emission", title: `Emission ${span}`, unit: data.labels.emission, series: stack("emission") },
  ].filter((panel) => panel.series.length);
}

function batteryPanels(schedule) {
  if (!data.batteries.length) return [];
  const panel = { id: "battery", title: "Battery charge", hint: "At the end of each period." };
  if (data.batteries.length <= data.mostLines || data.load.length === 1) {
    const series = data.batteries.map(({ name, color, initial }, row) => ({ ...curve(name, schedule.energy[row], color), start: initial }));
    if (series.length === 1) series.push(curve("capacity", data.batteries[0].capacity, INK, "dashed"));
    return [{ ...panel, unit: "MWh", series }];
  }
  const strips = data.batteries.map(({ name, capacity }, row) => {
    const energy = expand(schedule.energy[row]);
    const color = (t) => colorOn(data.chargeScale, (100 * energy[t]) / (capacity || 1));
    return { name, color, level: (t) => energy[t], text: (t) => `${amount(energy[t])} of ${amount(capacity, "MWh")}` };
  });
  return [{ ...panel, strips, keys: data.chargeScale, wide: true }];
}

const byReservoir = (rows) => data.reservoirs.map(({ name, color, row }) => curve(name, rows[row], color));

function waterPanels(schedule) {
  if (!data.reservoirs.length) return [];
  const relative = state.levels === "percent";
  const levels = byReservoir(schedule.storage).map((one, i) => {
    const { initial, low, high } = data.reservoirs[i];
    const scale = (level) => (relative ? (100 * (level - low)) / (high - low || 1) : level);
    return { ...one, values: one.values.map(scale), start: scale(initial) };
  });
  const discharges = byReservoir(schedule.discharge);
  const pumps = discharges.some((one) => smallest(one.values) < 0);
  const spills = byReservoir(schedule.spill)
    .filter((one) => one.values.some(Boolean))
    .map((one) => ({ ...one, name: `${one.name} spill`, style: "dashed" }));
  return [
    {
      id: "storage", title: "Reservoir levels",
      hint: `At the end of each period${relative ? "; 0% and 100% are the storage limits" : ""}. ${data.reservoirHint}`,
      unit: relative ? "% full" : data.labels.water, series: levels, fromZero: false,
    },
    {
      id: "discharge", title: "Discharge and spill",
      hint: (spills.length ? "Spill is dashed." : "No water is spilled.") + (pumps ? " Pumping lies below 0." : ""),
      unit: data.titles.flow, series: discharges.concat(spills),
    },
  ];
}

function renewablePanels(schedule) {
  if (!schedule.curtailed) return [];
  const series = data.renewables.map(({ name, color, members }) => curve(name, total(schedule.output, members), color, "area"));
  series.push(curve("curtailed", schedule.curtailed, "#cdd3da", "area"));
  return [{ id: "renewable", title: "Renewable use and curtailment", hint: "The stack reaches the most that may be scheduled.", unit: "MW", series }];
}

function pricePanels({ prices }) {
  if (!prices) return [];
  const list = [];
  if (!data.buses.length) {
    list.push({ id: "prices", title: "Marginal price", hint: prices.hint, unit: prices.energyUnit, series: [curve("price", prices.energy)] });
  }
  if (data.reservoirs.length) {
    const hint = `Saved by one more unit of water, ${prices.basis}.`;
    list.push({ id: "water-value", title: "Water value", hint, unit: prices.waterUnit, series: byReservoir(prices.water) });
  }
  return list;
}

function systemPanels(schedule) {
  const list = [];
  if (schedule.loss.some(Boolean)) {
    const hint = `Generated on top of the load, of which it is ${amount((100 * sum(schedule.loss)) / sum(data.load), "", 3)}%.`;
    list.push({ id: "loss", title: "Transmission loss", hint, unit: "MW", series: [curve("loss", schedule.loss)] });
  }
  if (data.reserve) {
    const series = [curve("held", schedule.reserve), curve("required", data.reserve, INK, "dashed")];
    list.push({ id: "reserve", title: "Spinning reserve", hint: "What the running plants can add in time.", unit: "MW", series });
  }
  return list;
}

function drawPanels(hostId, list) {
  byId(hostId).replaceChildren(...list.map(({ id, title, hint, wide }) => html("section", { class: wide ? "card wide" : "card" }, [
    html("div", { class: "heading" }, [html("h2", {}, [title]), html("div", { class: "controls", id: `${id}-controls` })]),
    html("p", { class: "hint" }, [hint ?? ""]),
    html("div", { id }),
  ])));
  for (const panel of list) (panel.strips ? stripChart : periodChart)(byId(panel.id), periodsShown(), panel);
}

function drawSchedulePanels(schedule) {
  drawPanels("objectives", objectivePanels(schedule));
  const makers = [batteryPanels, waterPanels, renewablePanels, pricePanels, systemPanels];
  drawPanels("charts", makers.flatMap((make) => make(schedule)));
  if (data.reservoirs.length) buttons("storage-controls", "levels", { Volume: "volume", "% full": "percent" });
}
