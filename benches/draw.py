"""Draw time against accuracy: draw.py POINTS.csv PICTURE..."""

import csv
import sys

from matplotlib.figure import Figure  # type: ignore[import-not-found]

Curves = dict[str, list[tuple[float, float]]]

# Okabe and Ito's colours. Each solver keeps its look in every panel.
LOOKS = {
    "lor": ("#0072b2", "o"),
    "BACOLI": ("#d55e00", "s"),
    "SciPy": ("#009e73", "^"),
    "scikit-fem": ("#cc79a7", "D"),
}


def read(path: str) -> dict[str, Curves]:
    panels: dict[str, Curves] = {}
    with open(path, newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            curve = panels.setdefault(row["problem"], {}).setdefault(f"{row['solver']}, {row['measure']}", [])
            curve.append((float(row["accuracy"]), float(row["seconds"])))
    return panels


def draw(panels: dict[str, Curves]) -> Figure:
    figure = Figure(figsize=(4.6 * len(panels), 4.6), layout="constrained")
    for axes, (problem, curves) in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels.items()):
        for label, points in curves.items():
            colour, marker = LOOKS[label.split(",")[0]]
            line, face = ("--", "white") if label.endswith("bound") else ("-", colour)
            axes.loglog(*zip(*points), line, color=colour, marker=marker, mfc=face, ms=5, label=label)
        axes.set(title=f"lor example {problem}", xlabel="error or bound", ylabel="time / s")
        axes.invert_xaxis()
        axes.grid(color="0.9")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2, frameon=False, fontsize=9)
    return figure


if __name__ == "__main__":
    picture = draw(read(sys.argv[1]))
    for target in sys.argv[2:]:
        picture.savefig(target, dpi=160)
