// A long case: its totals by month, and the part of it that the charts show.

// The axis of the charts by period. Its slot i holds the periods from edges[i] up to edges[i + 1].
function periodsShown() {
  const { clock, days, months } = data;
  if (!months.length) return periodAxis(clock, data.load.length);
  if (state.month === null) {
    const edges = [...days.map((day) => day.first), data.load.length];
    const slotOf = (place) => edges.findIndex((edge) => edge >= place);
    const scales = clock.scales.map((scale) => scale.map(([place, ...texts]) => [slotOf(place), ...texts]));
    const title = days.length < data.load.length ? "Day" : clock.title;
    const axis = clock.names ? periodAxis({ ...clock, scales }, days.length) : slotAxis(title, days.length, 1);
    return { ...axis, edges, name: (slot) => days[slot].name };
  }
  const { first, stop, scales } = months[state.month];
  const axis = clock.names ? periodAxis({ ...clock, scales }, stop - first) : slotAxis(clock.title, stop - first, first + 1);
  const edges = Array.from({ length: stop - first + 1 }, (_, slot) => first + slot);
  return { ...axis, edges, name: (slot) => periodAxis(clock, 0).name(first + slot) };
}

function drawMonthChoice() {
  const option = (name, value) => html("option", { value }, [name]);
  byId("month").replaceChildren(option("All, by day", ""), ...data.months.map((month, index) => option(month.name, index)));
  byId("month").value = state.month ?? "";
  byId("month-hint").textContent = state.month === null
    ? "Charts show the mean of each day, and strips its highest value. Choose a month to see every period."
    : "Tables still cover the whole case.";
}

function drawMonths({ months, curtailed }) {
  const totals = (pick) => Object.fromEntries(Object.entries(months).map(([measure, values]) => [measure, pick(values)]));
  const rows = data.months.map(({ name }, index) => ({ name, index, ...totals((values) => values[index]) }));
  table(byId("months"), [
    { title: "", text: (row) => row.name },
    ...measureColumns(),
    curtailed && { title: "Curtailed (MWh)", number: (row) => row.curtailed },
  ], [...rows, { name: "Total", index: null, ...totals(sum) }], {
    attributes(row) {
      const attributes = selectable("month", row.index);
      return row.index === null ? { ...attributes, class: `${attributes.class} total` } : attributes;
    },
  });
}
