"""The package answers as the command does, and has all its flags."""

import inspect
import json
import re
import shlex
import warnings
from pathlib import Path

import pytest
import tomllib

import leaguecheck
from leaguecheck import _options

SUITE = tomllib.loads((Path(__file__).resolve().parents[2] / "benchmarks/expected.toml").read_text(encoding="utf-8"))
CHANGED = "operator/network.json --with operator/risky.cfg --as my-node"
MORE = [
    f"diff {CHANGED}",
    f"analyze {CHANGED} --each",
    f"repair {CHANGED} --for my-node",
    "preflight operator/network.json operator/risky.cfg --as my-node",
    "analyze operator/network.json --list quorums --limit 5",
    "analyze operator/network.json --min-blocking 5 --retire delta.example",
    "quorums configurations/paper.toml --of p1 --all",
    "cascade configurations/paper.toml --from p2,p3",
    "tolerated configurations/paper.toml --faulty p1",
    "compare configurations/paper.toml --faulty ''",
    "leagues configurations/paper.toml",
    "model-check voting configurations/guild.toml --values 2",
]


def ask(words):
    """The call that a user would write for a command line."""
    first = next((i for i, word in enumerate(words) if word.startswith("--")), len(words))
    (name, *inputs), flags = words[:first], {}
    for word in words[first:]:
        if word.startswith("--"):
            key = word[2:].replace("-", "_") + "_" * (word[2:] in ("with", "as", "for", "from"))
            flags[key] = True
        else:
            flags[key] = int(word) if word.isdigit() else word.split(",") if "," in word else word or []
    network = int(name == "model-check")
    inputs[network] = leaguecheck.load(inputs[network])
    return getattr(leaguecheck, name.replace("-", "_"))(*inputs, **flags)


@pytest.mark.parametrize("line", [case["run"] for case in SUITE["case"]] + MORE)
def test_json_text_warnings_and_exit_code(line, command):
    words = shlex.split(line)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        answer = ask(words)
    printed = command(*words)
    assert answer.to_dict() == json.loads(command(*words, "--json").stdout)
    assert (f"{answer}\n", answer.exit_code) == (printed.stdout, printed.returncode)
    assert "".join(f"warning: {warning.message}\n" for warning in caught) == printed.stderr


def flags_in_help(command, *words):
    text = command(*words, "-h").stdout
    own = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", text, re.MULTILINE))
    below = re.search(r"^(?:Commands|Families):\n((?: .*\n)+)", text, re.MULTILINE)
    names = set(re.findall(r"^  ([a-z-]+)", below[1], re.MULTILINE)) - {"help"} if below else []
    return own.union(*(flags_in_help(command, *words, name) for name in names))


def test_every_flag_is_a_keyword(command):
    names = set(re.findall(r"^  ([a-z][a-z-]+)  ", command("--help").stdout, re.MULTILINE)) - {"regress", "completions", "man", "help"}
    assert len(names) >= 16
    for name in names:
        parameters = inspect.signature(getattr(leaguecheck, name.replace("-", "_"))).parameters.values()
        keywords = {p.name for p in parameters if p.kind != p.VAR_KEYWORD}
        for shared in (p.annotation.removeprefix("Unpack[")[:-1] for p in parameters if p.kind == p.VAR_KEYWORD):
            keywords |= getattr(_options, shared).__annotations__.keys()
        # These two return what the command writes.
        unneeded = {"json", "timings", "help"} | ({"output", "to"} if name in ("convert", "generate") else set())
        assert flags_in_help(command, name) - unneeded <= {key.rstrip("_").replace("_", "-") for key in keywords}, name
