"""Draw the plots and print the tables of docs/benchmarks/hardness.md from hardness.py's results."""

import matplotlib.pyplot as plt
import numpy as np
from hardness import LADDERS, LIMIT, RESULTS, read_runs
from measuring import header, row

IMAGES = RESULTS.parent.parent / "images"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
STYLES = {
    "textbook": ("HiGHS, textbook ILP", "#d55e00", "o"),
    "cp-sat": ("CP-SAT", "#e69f00", "s"),
    "cadical": ("CaDiCaL", "#cc79a7", "D"),
    "auto": ("ours, auto", "#0072b2", "o"),
    "dp": ("ours, dp", "#009e73", "s"),
    "generate": ("generating and labelling", "#777777", "."),
}
# Shorter runs show a solver's start-up rather than its growth.
LEAST_FITTED = 0.05


def climbed(runs, family, stage, solver):
    """The runs of one solver up to its first failure."""
    found = sorted(r for r in runs if (r.family, r.stage, r.solver) == (family, stage, solver))
    failures = [i for i, run in enumerate(found) if run.outcome != "done"]
    return found[: failures[0] + 1] if failures else found


def plot(axes, runs, family, stage, across):
    for solver, (label, colour, marker) in STYLES.items():
        ladder = climbed(runs, family, stage, solver)
        points = [(getattr(run, across), max(run.seconds, 0.001)) for run in ladder]
        done = points[: sum(run.outcome == "done" for run in ladder)]
        style = {"color": colour, "markersize": 4, "linewidth": 1.4}
        axes.plot(*np.reshape(done, (-1, 2)).T, marker=marker, label=label, **style)
        if len(done) < len(points):
            axes.plot(*np.transpose(points[-2:]), linestyle=":", **style)
            sign = "^" if ladder[-1].outcome == "time" else "X"
            axes.plot(*points[-1], marker=sign, color=colour, markersize=8, fillstyle="none")
    axes.axhline(LIMIT, color="#bbbbbb", linewidth=0.8, zorder=0)
    axes.set(yscale="log", ylim=(0.0007, 2.2 * LIMIT))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(color="#eeeeee")
    axes.spines[["top", "right"]].set_visible(False)


def save(figure, name, columns):
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)
    figure.supylabel("CPU seconds", fontsize="medium")
    figure.savefig(IMAGES / name, metadata={"Date": None})


def draw_ladders(runs):
    families = [ladder.family for ladder in LADDERS if ladder.stage == "kandinsky"]
    figure = plt.figure(figsize=(10, 8.5), layout="constrained")
    for place, family in enumerate(families, start=1):
        axes = figure.add_subplot(3, 3, place)
        plot(axes, runs, family, "kandinsky", "vertices")
        axes.set(title=family, xscale="log", xlabel="vertices")
    save(figure, "hardness.svg", 3)


def draw_parity(runs):
    figure, panels = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained", sharey=True)
    stages = {"planar": "parity, as a formula", "kandinsky": "parity, as G'"}
    for axes, (stage, title) in zip(panels, stages.items(), strict=True):
        plot(axes, runs, "parity", stage, "n")
        axes.set(title=title, xlabel="width n")
        axes.locator_params(axis="x", integer=True)
    save(figure, "hardness-parity.svg", 6)


def print_reach(runs):
    header("Family", *STYLES)
    for family, _, _, stage in LADDERS:
        cells = [_reach(climbed(runs, family, stage, solver)) for solver in STYLES]
        row(family + ", formula" * (stage == "planar"), *cells)


def _reach(ladder):
    words = {
        "done": "{0.n}: {0.seconds:.1f} s",
        "time": "**{0.n}**",
        "memory": "**{0.n}** (memory)",
    }
    last = ladder[-1:] if ladder and ladder[-1].outcome == "done" else ladder[-2:]
    return "; ".join(words[run.outcome].format(run) for run in last)


def print_growth(runs):
    """Least-squares lines through log time, over n and over log size."""
    header("Family", "Stage", "Solver", "n", "Factor a step:", "Power of the size:")
    for family, stage in (("parity", "planar"), ("parity", "kandinsky"), ("hexagon", "kandinsky")):
        for solver in STYLES:
            ladder = climbed(runs, family, stage, solver)
            last = [r for r in ladder if r.outcome == "done" and r.seconds >= LEAST_FITTED][-4:]
            if len(last) >= 3:
                n, vertices, seconds = np.transpose([(r.n, r.vertices, r.seconds) for r in last])
                step, power = (np.polyfit(x, np.log(seconds), 1)[0] for x in (n, np.log(vertices)))
                span = f"{last[0].n} to {last[-1].n}"
                row(family, stage, solver, span, f"{np.exp(step):.1f}", f"{power:.1f}")


if __name__ == "__main__":
    plt.rcParams.update({"svg.hashsalt": "hardness", "font.size": 9})
    for report in (draw_ladders, draw_parity, print_reach, print_growth):
        report(list(read_runs(RESULTS).values()))
