"""A verifier for quorum systems in which every participant chooses whom to trust.

>>> import leaguecheck
>>> network = leaguecheck.load({"processes": ["a", "b", "c"], "default": {"max_faulty": 1}})
>>> leaguecheck.check(network).verdict
'violated'
>>> leaguecheck.check(network, max_faults=0).verdict
'holds'

Each command is a function, and its flags are keyword arguments.
"""

from ._answers import Answer, Listing, Record, Repair, Report
from ._errors import Error, InputError, InternalError, LeaguecheckWarning, SolverError, Stopped
from ._files import convert, encode, generate, report, verify
from ._native import VERSION, Organization, Process, Rule
from ._network import Network, load, loads
from ._questions import analyze, cascade, check, compare, diff, leagues, model_check, preflight, quorums, repair, tolerated

__version__ = VERSION

__all__ = [
    "Answer",
    "Error",
    "InputError",
    "InternalError",
    "LeaguecheckWarning",
    "Listing",
    "Network",
    "Organization",
    "Process",
    "Record",
    "Repair",
    "Report",
    "Rule",
    "SolverError",
    "Stopped",
    "analyze",
    "cascade",
    "check",
    "compare",
    "convert",
    "diff",
    "encode",
    "generate",
    "leagues",
    "load",
    "loads",
    "model_check",
    "preflight",
    "quorums",
    "repair",
    "report",
    "tolerated",
    "verify",
]
