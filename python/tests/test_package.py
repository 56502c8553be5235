"""What Python adds: inputs in memory, attributes, iterators, exceptions and threads."""

import doctest
import itertools
import json
import re
import runpy
import signal
import sys
import threading
import time
from pathlib import Path

import pytest

import leaguecheck
from leaguecheck import Rule

PACKAGE = Path(__file__).resolve().parents[1]
THREE = {"processes": ["a", "b", "c"], "default": {"max_faulty": 1}}


def hard():
    return leaguecheck.generate("asymmetric", processes=80)


def test_every_way_to_load_gives_the_same_network():
    file = Path("operator/network.json")
    network = leaguecheck.load(file)
    assert len(network) == 13
    assert network == leaguecheck.load(str(file)) == leaguecheck.load(file.read_bytes())
    assert network == leaguecheck.loads(file.read_text()) == leaguecheck.load(json.loads(file.read_text()))
    assert leaguecheck.loads(leaguecheck.convert(THREE, "toml")) == leaguecheck.load(THREE) != network


def test_a_network_can_be_looked_into_and_changed():
    network = leaguecheck.load("operator/network.json")
    node = network.process("my-node")
    assert (node.rule.threshold, [inner.threshold for inner in node.rule.inner], node.in_own_slices) == (3, [2] * 4, True)
    assert [len(o.members) for o in network.organizations if o.name == "acorn.example"] == [3]
    fragile = network.with_rule("my-node", Rule(4, inner=node.rule.inner))
    assert [leaguecheck.analyze(n, for_="my-node").blocking_set.size for n in (network, fragile)] == [4, 2]
    assert leaguecheck.diff(network, fragile).verdict == "violated"
    assert [len(network.without("acorn.example")), len(network.retire(["acorn.example"]))] == [13, 10]


def test_two_networks_of_one_name_stay_two(tmp_path):
    file = tmp_path / "network.json"
    file.write_text(json.dumps(THREE))
    old = leaguecheck.load(file)
    file.write_text(json.dumps({**THREE, "default": {"max_faulty": 0}}))
    assert [len(leaguecheck.diff(old, new).changes) for new in (file, leaguecheck.load(file), old)] == [3, 3, 0]


def test_attributes_tell_none_from_undecided():
    answer = leaguecheck.analyze(THREE, only="splitting", max_faults=0)
    assert answer.splitting_set is None
    with pytest.raises(AttributeError, match="not asked or not decided"):
        _ = answer.blocking_set
    assert leaguecheck.analyze(THREE, for_="a").for_ == "a"
    assert len(leaguecheck.check(THREE).consistency.counterexample.faulty) == 1


def test_only_what_holds_is_true():
    assert leaguecheck.check(THREE, faulty=[])
    assert not leaguecheck.check(THREE)
    assert not leaguecheck.check(THREE, timeout=0)
    assert not leaguecheck.check(THREE, league=[])
    assert not leaguecheck.analyze(THREE, min_blocking=3)
    with pytest.raises(TypeError):
        bool(leaguecheck.leagues(THREE))


def test_names_stay_names():
    names = ["<b>", "--plain", "x,y"]
    network = {"processes": names, "default": {"max_faulty": 1}}
    for name in names:
        assert leaguecheck.tolerated(network, faulty=[name]).faulty == [name]
    page = leaguecheck.check(network)._repr_html_()
    assert re.search("<b style[^>]+>NOT A LEAGUE</b>", page) and "<b>" not in page and "\x1b" not in page


def test_bad_input_raises_the_commands_message(command):
    with pytest.raises(leaguecheck.InputError) as raised:
        leaguecheck.load("expected.toml")
    assert command("check", "expected.toml").stderr == f"error: {raised.value}\n"
    with pytest.raises(ValueError, match='no process or organization is called "z"'):
        leaguecheck.quorums(THREE, of="z")
    with pytest.raises(leaguecheck.InputError, match="--max-faults"):
        leaguecheck.check(THREE, max_faults=-1)
    with pytest.raises(leaguecheck.InputError, match="only 1 member"):
        Rule(2, ["a"])
    with pytest.raises(leaguecheck.SolverError):
        leaguecheck.check(THREE, solver_command="/no/such/solver", plain=True)
    for wrong in (lambda: leaguecheck.check(THREE, max_fault=1), lambda: leaguecheck.check(3)):
        with pytest.raises(TypeError):
            wrong()


def test_warnings_name_the_callers_line_and_nothing_is_printed(capfd):
    with pytest.warns(leaguecheck.LeaguecheckWarning, match="each process is a group alone") as caught:
        leaguecheck.check(THREE, faults_by="country")
    assert [warning.filename for warning in caught] == [__file__]
    assert capfd.readouterr() == ("", "")


def test_listings_are_lazy_and_never_end_early_in_silence():
    # Any 27 of 40, which makes about 10^10 quorums.
    many = leaguecheck.generate("classic", processes=40)
    listing = leaguecheck.analyze(many, list="quorums")
    assert len({frozenset(quorum) for quorum in itertools.islice(listing, 500)}) == 500
    assert (len(next(listing)), len(listing.sets), listing.complete) == (27, 100, False)
    assert list(leaguecheck.tolerated(THREE)) == [[], ["a"], ["b"], ["c"]]
    assert len(list(leaguecheck.tolerated(THREE, limit=2))) == 2
    with pytest.raises(leaguecheck.Stopped):
        list(leaguecheck.tolerated(many, timeout=0.05))


def test_repair_evidence_and_report(tmp_path):
    assert leaguecheck.check(leaguecheck.repair(leaguecheck.generate("near-miss", organizations=3)).network)
    assert leaguecheck.verify(THREE, leaguecheck.check(THREE), expect="violated")
    leaguecheck.check(THREE, max_faults=0, proof=tmp_path / "proof")
    assert leaguecheck.verify(THREE, tmp_path / "proof", expect="holds")
    assert not leaguecheck.verify(THREE, tmp_path / "proof", max_faults=1)
    # Three of four: two liars split it, and two crashes block it.
    four = leaguecheck.generate("classic", processes=4, max_faulty=1)
    leaguecheck.analyze(four, proof=tmp_path / "margins")
    assert leaguecheck.verify(four, tmp_path / "margins", min_splitting=2, min_blocking=2)
    assert not leaguecheck.verify(four, tmp_path / "margins", min_splitting=3)
    assert "p cnf" in leaguecheck.encode(THREE)
    cfg = Path("operator/stellar-core.cfg").read_bytes()
    assert leaguecheck.preflight("operator/network.json", cfg, as_="my-node")
    outage = leaguecheck.load("operator/network.json").without("acorn.example")
    assert "network.json (changed)" in leaguecheck.report(outage).html


def test_a_timeout_stops_the_work_and_other_threads_run_meanwhile():
    answers = []
    worker = threading.Thread(target=lambda: answers.append(leaguecheck.analyze(hard(), only="splitting", timeout=1)))
    worker.start()
    turns = 0
    while worker.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns > 50
    assert "splitting_set" not in answers[0] or not answers[0].splitting_set.minimum


def test_ctrl_c_stops_the_work():
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        leaguecheck.analyze(hard(), only="splitting", timeout=600)
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.005:
            break
    else:
        pytest.fail("the work goes on")
    assert leaguecheck.check(THREE).verdict == "violated"


def example(name, argument, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [name, str(argument)])
    runpy.run_path(str(PACKAGE / "examples" / name), run_name="__main__")
    return capsys.readouterr().out.splitlines()


def test_the_sweep_agrees_with_arithmetic(tmp_path, monkeypatch, capsys):
    lines = example("sweep.py", tmp_path / "sweep.png", monkeypatch, capsys)
    assert len(lines) == 18
    for t, n, blocking, splitting in (map(int, re.findall(r"\d+", line)) for line in lines):
        assert (blocking, splitting) == (2 * (n - t + 1), 2 * t - n)
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_the_table_of_snapshots(monkeypatch, capsys):
    assert example("snapshots.py", "operator", monkeypatch, capsys)[1].split() == ["network.json", "13", "holds", "2", "4", "2", "2"]


def test_the_docs(monkeypatch):
    monkeypatch.chdir(PACKAGE.parent)
    page = (PACKAGE.parent / "docs/python.md").read_text(encoding="utf-8").replace("```", "\n")
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for text in (page, leaguecheck.__doc__):
        runner.run(doctest.DocTestParser().get_doctest(text, {}, "docs", None, 0))
    assert runner.failures == 0 and runner.tries > 10
