"""What can go wrong. The messages are the command's."""


class Error(Exception):
    """Why a question got no answer."""


class InputError(Error, ValueError):
    """A file or an option is wrong."""


class SolverError(Error):
    """An outside solver is missing, crashed or gave no usable answer."""


class InternalError(Error):
    """A fault in leaguecheck, such as a witness that failed its own check."""


class Stopped(Error):
    """A listing was cut short, so that the sets taken from it are not all."""


class LeaguecheckWarning(UserWarning):
    """Something that is allowed but probably not meant, or that an answer does not cover."""
