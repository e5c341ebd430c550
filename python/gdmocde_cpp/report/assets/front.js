// The front, its lower bound, and the facts of the chosen schedule.

function drawFront() {
  const chosen = state.schedule;
  const host = byId("front");
  const { front, labels, boundCurve } = data;
  const range = (axis) => {
    const values = front.concat(boundCurve).map((point) => point[axis]);
    return padded(smallest(values), largest(values), 0.06);
  };
  const { root, box, x, y, pointer } = frame(
    host, onPaper(390), numberAxis(data.titles.cost, range(0), 85), numberAxis(data.titles.emission, range(1), 45));
  const path = (points) => points.map(([cost, emission]) => `${x(cost)},${y(emission)}`).join(" ");
  const keys = [{ name: "schedules", color: "var(--accent)", style: "area" }];
  if (boundCurve.length) {
    const [first, last] = [boundCurve[0], boundCurve[boundCurve.length - 1]];
    const [top, edge] = [y(first[1]), path(boundCurve)];
    root.append(
      svg("polygon", { points: `${box.left},${top} ${edge} ${x(last[0])},${box.bottom} ${box.left},${box.bottom}`, fill: "#5a6878", opacity: 0.09 }),
      svg("polyline", { id: "bound", points: edge, fill: "none", stroke: "#5a6878", "stroke-dasharray": "5 4" }),
    );
    keys.push({ name: "lower bound: no schedule lies in the shade", color: "#5a6878", style: "dashed" });
  }
  const centre = (index) => ({ cx: x(front[index][0]), cy: y(front[index][1]) });
  front.forEach((_, index) => {
    const kind = data.schedules[index] ? "point" : "point omitted";
    root.append(svg("circle", { class: kind, "data-index": index, r: 5, ...centre(index) }));
  });
  const { cx, cy } = centre(data.compromise);
  root.append(
    svg("line", { x1: cx + 5, y1: cy - 5, x2: cx + 20, y2: cy - 20, stroke: "#5a6878" }),
    svg("text", { id: "compromise", x: cx + 23, y: cy - 22 }, ["compromise"]),
    svg("circle", { id: "chosen", r: 8, ...centre(chosen), fill: "var(--chosen)", stroke: "#fff", "stroke-width": 2 }),
  );
  keys.splice(1, 0, { name: `schedule ${chosen}`, color: "var(--chosen)", style: "area" });

  const nearest = (event) => {
    const [px, py] = pointer(event);
    const distances = front.map(([cost, emission], index) =>
      data.schedules[index] ? Math.hypot(x(cost) - px, y(emission) - py) : Infinity);
    const least = smallest(distances);
    return least < 40 ? distances.indexOf(least) : -1;
  };
  fill(root, {
    onclick: (event) => nearest(event) >= 0 && update({ schedule: nearest(event) }),
    onpointerleave: hideTooltip,
    onpointermove(event) {
      const index = nearest(event);
      if (index < 0) return hideTooltip();
      showTooltip(event, `Schedule ${index}`, [
        ["cost", amount(front[index][0], labels.cost, 6)],
        ["emission", amount(front[index][1], labels.emission, 6)],
        ["proven gap", data.gaps[index]],
      ]);
    },
  }, []);
  host.replaceChildren(root, legend(keys));
}

function abatementFacts(chosen) {
  if (chosen >= data.abatement.length) return [];
  const price = (value) => amount(value, `${data.labels.cost}/${data.labels.emission}`, 4);
  const [step, hull] = [price(data.abatement[chosen]), price(data.hullAbatement[chosen])];
  const trend = step === hull ? "" : `; ${hull} along the front's convex hull`;
  return [["Avoiding more emission", step, `by going to schedule ${chosen + 1}${trend}`]];
}

function drawFacts() {
  const { front, labels } = data;
  const [cost, emission] = front[state.schedule];
  const schedule = current();
  const [leastCost, mostEmission] = front[0];
  const against = (value, base, words) =>
    value !== base && base > 0 ? `${amount(100 * Math.abs(value / base - 1), "", 3)}% ${words} than the cheapest schedule` : "";
  const energy = (values) => amount(sum(values) * data.stepHours, "MWh");
  const facts = [
    ["Cost", amount(cost, labels.cost, 6), against(cost, leastCost, "more")],
    ["Emission", amount(emission, labels.emission, 6), against(emission, mostEmission, "less")],
    ...abatementFacts(state.schedule),
    ["Load served", energy(data.load), ""],
  ];
  if (schedule.loss.some(Boolean)) facts.push(["Transmission loss", energy(schedule.loss), "generated on top of the load"]);
  if (schedule.curtailed) facts.push(["Renewables curtailed", energy(schedule.curtailed), ""]);
  if (data.hasCommitment) {
    const charge = sum(schedule.totals.startCost);
    const remark = charge ? `starts and stops make up ${amount(charge, labels.cost)} of the cost` : "";
    facts.push(["Units started", counted(sum(schedule.totals.starts), "time"), remark]);
  }
  byId("facts").replaceChildren(...facts.map(([name, value, remark]) =>
    html("div", {}, [html("dt", {}, [name]), html("dd", {}, [value]), html("dd", { class: "remark" }, [remark])])));
  const roles = { 0: "cheapest", [front.length - 1]: "cleanest", [data.compromise]: "compromise" };
  const role = front.length > 1 && roles[state.schedule] ? `: the ${roles[state.schedule]}` : "";
  byId("chosen-title").textContent = `Schedule ${state.schedule}${role}`;
  byId("proof").textContent = schedule.proof;
}

function listFront() {
  const price = `${data.labels.cost}/${data.labels.emission}`;
  table(byId("front-table"), [
    { title: "Schedule", text: String },
    { title: data.titles.cost, number: (index) => data.front[index][0] },
    { title: data.titles.emission, number: (index) => data.front[index][1] },
    { title: "Proven gap", text: (index) => data.gaps[index], right: true },
    { title: `Abatement cost (${price})`, number: (index) => data.abatement[index] ?? null },
    { title: `Along the hull (${price})`, number: (index) => data.hullAbatement[index] ?? null },
  ], [...data.front.keys()]);
}
