"""The comparison's picture: how near each solver is to the best known front after a given time."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

Curves = dict[str, list[tuple[float, float]]]

STYLES = {
    "default": ("gdmocde, default", "#0072b2", "o"),
    "paper": ("gdmocde, paper", "#56b4e9", "s"),
    "mode": ("gdmocde, mode", "#009e73", "D"),
    "Ipopt": ("Ipopt, weighted sums", "#d55e00", "^"),
    "pymoo": ("pymoo, NSGA-II", "#cc79a7", "v"),
}


def draw_quality(cases: dict[str, Curves], path: Path) -> None:
    """A panel a case, of (seconds, mean excess) for each solver. The last panel is the legend."""
    columns = min(3, len(cases) + 1)
    rows = len(cases) // columns + 1
    figure = Figure(figsize=(4 * columns, 3.4 * rows), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    for panel, (name, curves) in zip(panels, cases.items(), strict=False):
        for solver, points in curves.items():
            label, colour, marker = STYLES[solver]
            seconds, excess = zip(*sorted(points), strict=True)
            panel.plot(seconds, excess, marker=marker, markersize=4, color=colour, label=label)
        # The scale is linear around 0, because a solver can beat the best known values.
        panel.set_yscale("symlog", linthresh=0.01, linscale=0.5)
        panel.set(title=name, xscale="log", xlabel="Seconds", ylabel="Mean excess, %")
        panel.axhline(0, color="0.4", linewidth=0.8)
        panel.grid(color="0.9")
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
    for panel in panels[len(cases) :]:
        panel.set_axis_off()
    handles, labels = panels[0].get_legend_handles_labels()
    title = "Lower and further left is better"
    panels[-1].legend(handles, labels, loc="center", frameon=False, title=title)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130)
