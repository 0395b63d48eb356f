"""Median networks, exact and approximate: designed, proved, exported, and run as fast filters.

Long calls let other threads run, and stop on Ctrl-C. Their `progress` is called some 20 times a second at most, on the
calling thread, with the share that is done, or None, and a sentence; an exception from it stops the call too.
"""

from . import _core
from ._commands import (
    analyze,
    build,
    catalog,
    check,
    design,
    doctor,
    evaluate,
    export,
    front,
    generate_clamp,
    generate_exact,
    load,
    median_of_medians,
    parse,
    place,
    report,
    sweep,
    synth,
    verify,
)
from ._core import Network
from ._errors import Cancelled, Error, InputError, LimitError, Note, SystemFailure
from ._filters import medfilt, medfilt2d, median_filter, percentile_filter, rank_filter
from ._results import (
    Analysis,
    Build,
    Candidate,
    Check,
    Cost,
    Design,
    Entry,
    Evaluation,
    LowerBound,
    OptionalPart,
    Placement,
    Synthesis,
)

__version__ = _core.version
__all__ = [
    "Analysis",
    "Build",
    "Cancelled",
    "Candidate",
    "Check",
    "Cost",
    "Design",
    "Entry",
    "Error",
    "Evaluation",
    "InputError",
    "LimitError",
    "LowerBound",
    "Network",
    "Note",
    "OptionalPart",
    "Placement",
    "Synthesis",
    "SystemFailure",
    "analyze",
    "build",
    "catalog",
    "check",
    "design",
    "doctor",
    "evaluate",
    "export",
    "front",
    "generate_clamp",
    "generate_exact",
    "load",
    "medfilt",
    "medfilt2d",
    "median_filter",
    "median_of_medians",
    "parse",
    "percentile_filter",
    "place",
    "rank_filter",
    "report",
    "sweep",
    "synth",
    "verify",
]
