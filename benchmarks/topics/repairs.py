"""`repair`. Each repair is written to a file, and then judged by `check`, `analyze` or `preflight`."""

from pathlib import Path

from bench import TOP_TIER, Bench, Json, Test

SPLITTING = "--league top-tier --min-splitting 4"
BOTH = f"{SPLITTING} --min-blocking 6"


def repairs(bench: Bench) -> None:
    repaired, mended = bench.scratch / "repaired.json", bench.scratch / "node.cfg"

    def row(label: str, file: Path, flags: str, paths: list[str | Path], seconds: float, test: Test) -> None:
        for stale in (repaired, mended):
            stale.unlink(missing_ok=True)
        run, answer = bench.run("repair", file, flags, *paths, limit=60)
        found = f"{len(answer['steps'])} step(s)" if answer.get("verdict") == "holds" else answer.get("verdict", "no answer")
        bound = "proved smallest" if answer.get("minimum") else f"at least {answer.get('at_least', 0)}"
        bench.target(f"{label}: {found}, {bound}", [(run, answer)], test, seconds)

    def is_one_step(answer: Json) -> bool:
        is_smallest = len(answer["steps"]) == 1 and answer["minimum"]
        return is_smallest and bench.passes("analyze", repaired, *SPLITTING.split()) and answer["after"]["blocking_set"]["size"] == 4

    def is_honest(answer: Json) -> bool:
        return answer["verdict"] == "unknown" or bench.passes("analyze", repaired, *BOTH.split())

    for label, file in [
        ("a near miss of 10 organizations", bench.generate("near-miss --organizations 10")),
        ("seven organizations of three", TOP_TIER),
        ("100 processes, 34 faults", bench.generate("classic --processes 100 --max-faulty 34")),
    ]:
        row(label, file, "", ["-o", repaired], 10, lambda _: bench.passes("check", repaired))
    if not (stellar := bench.stellar):
        return
    row("Stellar 2025, splitting 4", stellar, SPLITTING, ["-o", repaired], 2, is_one_step)
    row("the same with blocking 6", stellar, BOTH, ["-o", repaired], 11, is_honest)
    for cfg in bench.cfgs:
        row(f"`--for` with `{cfg.name}`", stellar, "--for self", ["--with", cfg, "-o", mended], 2, lambda _: bench.passes("preflight", stellar, mended))
