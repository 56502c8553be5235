"""Plots safety against liveness, for each threshold of tiers of several sizes.

python sweep.py sweep.png
"""

import sys

from matplotlib.figure import Figure

import leaguecheck


def margins(organizations: int, threshold: int) -> tuple[int, int]:
    """How many validators it takes to halt the tier, and to fork it."""
    tier = leaguecheck.generate("tiers", organizations=organizations, threshold=threshold)
    answer = leaguecheck.analyze(tier, only=["blocking", "splitting"])
    return answer.blocking_set.size, answer.splitting_set.size


def main(output: str) -> None:
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    for size in (4, 7, 10, 13):
        points = {threshold: margins(size, threshold) for threshold in range(size // 2 + 1, size + 1)}
        axes.plot(*zip(*points.values(), strict=True), marker="o", label=f"{size} organizations of 3")
        for threshold, point in points.items():
            axes.annotate(str(threshold), point, xytext=(5, 5), textcoords="offset points")
            print(f"{threshold} of {size}: blocking {point[0]}, splitting {point[1]}")
    axes.set(xlabel="Liveness: failures that halt it", ylabel="Safety: liars that fork it", title="Each point is a threshold")
    axes.legend()
    figure.savefig(output)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "sweep.png")
