"""The Python package, as installed for the interpreter that runs this script."""

import importlib.util
import time
from concurrent.futures import ThreadPoolExecutor

from bench import TOP_TIER, Bench
from measure import Measurement

CHECKS = 1000


def python(bench: Bench) -> None:
    if not importlib.util.find_spec("leaguecheck"):
        print("| the package is not installed | | | |")
        return
    import leaguecheck

    network = leaguecheck.load(TOP_TIER)

    def checks(_: int) -> bool:
        return all(leaguecheck.check(network).verdict == "violated" for _ in range(CHECKS))

    def in_threads(count: int) -> tuple[Measurement, bool]:
        started = time.perf_counter()
        with ThreadPoolExecutor(count) as pool:
            is_right = all(pool.map(checks, range(count)))
        return Measurement(time.perf_counter() - started, None, "", False), is_right

    (one, is_right), (two, are_right) = in_threads(1), in_threads(2)
    bench.report(f"{CHECKS:,} checks of 7 organizations", one, "2 s", is_right and one.seconds < 2)
    ratio = 2 * one.seconds / two.seconds
    bench.report(f"as many in each of two threads: {ratio:.2f} times the rate", two, "1.7 times", are_right and ratio >= 1.7)
