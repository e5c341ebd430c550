// The front, its lower bound, and the facts of the chosen schedule.

function drawFront(data, chosen, choose) {
  const host = byId("front");
  const { front, labels, boundCurve } = data;
  const range = (axis) => {
    const values = front.concat(boundCurve).map((point) => point[axis]);
    return padded(smallest(values), largest(values), 0.06);
  };
  const { root, box, x, y, pointer } = axes(host, {
    height: 340, xRange: range(0), yRange: range(1), xTitle: data.titles.cost, yTitle: data.titles.emission,
  });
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
  keys.splice(1, 0, { name: "chosen", color: "var(--chosen)", style: "area" });

  const nearest = (event) => {
    const [px, py] = pointer(event);
    const distances = front.map(([cost, emission], index) =>
      data.schedules[index] ? Math.hypot(x(cost) - px, y(emission) - py) : Infinity);
    const least = smallest(distances);
    return least < 40 ? distances.indexOf(least) : -1;
  };
  fill(root, {
    onclick: (event) => nearest(event) >= 0 && choose(nearest(event)),
    onpointerleave: hideTooltip,
    onpointermove(event) {
      const index = nearest(event);
      if (index < 0) return hideTooltip();
      showTooltip(event, `Schedule ${index}`, [
        ["cost", amount(front[index][0], labels.cost, 6)],
        ["emission", amount(front[index][1], labels.emission, 6)],
      ]);
    },
  }, []);
  host.replaceChildren(root, legend(keys));
}

function drawFacts(data, chosen) {
  const { front, labels } = data;
  const [cost, emission] = front[chosen];
  const schedule = data.schedules[chosen];
  const above = (value, least, name) =>
    value > least && least > 0 ? `${amount(100 * (value / least - 1), "", 3)}% above the ${name}` : "";
  const facts = [
    ["Cost", amount(cost, labels.cost, 6), above(cost, front[0][0], "cheapest")],
    ["Emission", amount(emission, labels.emission, 6), above(emission, front[front.length - 1][1], "cleanest")],
  ];
  if (chosen < data.abatement.length) {
    const price = amount(data.abatement[chosen], `${labels.cost}/${labels.emission}`, 4);
    facts.push(["Avoiding more emission", price, `by going to schedule ${chosen + 1}`]);
  }
  const energy = (values) => amount(sum(values) * data.stepHours, "MWh");
  facts.push(["Load served", energy(data.load), sum(schedule.loss) ? `and ${energy(schedule.loss)} lost` : ""]);
  if (schedule.curtailed) facts.push(["Renewables curtailed", energy(schedule.curtailed), ""]);
  byId("facts").replaceChildren(...facts.flatMap(([name, value, remark]) =>
    [html("dt", {}, [name]), html("dd", {}, [value, html("small", {}, [remark])])]));
  const role = front.length > 1 && chosen === data.compromise ? ": the compromise" : "";
  byId("chosen-title").textContent = `Schedule ${chosen}${role}`;
}
