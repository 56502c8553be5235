"""`model-check`. Every property must be decided with nothing bounded, and `verify` must accept each attack."""

from pathlib import Path

from bench import TOP_TIER, Bench, Json

NAMES = {"voting": "voting", "bracha": "the broadcast", "register": "the register"}


def each_protocol(bench: Bench, label: str, file: Path, flags: str, verdict: str, seconds: float) -> None:
    trace = bench.scratch / "attack.itf.json"

    def is_right(answer: Json) -> bool:
        return answer.get("verdict") == verdict and answer["complete"] and (verdict == "holds" or bench.passes("verify", file, trace))

    for protocol, name in NAMES.items():
        trace.unlink(missing_ok=True)
        run = bench.run(f"model-check {protocol}", file, f"{flags} --trace", trace, limit=4 * seconds)
        bench.target(f"{label}: {f'{name} proved' if verdict == 'holds' else f'an attack on {name}'}", [run], is_right, seconds)


def protocols(bench: Bench) -> None:
    each_protocol(bench, "10 processes, 3 faults", bench.generate("classic --processes 10"), "", "holds", 10)
    each_protocol(bench, "7 organizations of 3", TOP_TIER, "", "violated", 10)
    each_protocol(bench, "13 organizations of 3, by organization", bench.generate("tiers --organizations 13"), "--faults-by organization", "holds", 1)
    if bench.stellar:
        each_protocol(bench, "Stellar 2025", bench.stellar, "", "violated", 1)
        each_protocol(bench, "ten times that", bench.tenfold(bench.stellar), "", "violated", 10)
    if bench.irregular:
        each_protocol(bench, "`flat90-20`", bench.irregular / "flat90-20.json", "", "holds", 5)
