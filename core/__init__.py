"""The network, the four problems, their solutions and checkers, results, methods and `solve`."""

from .errors import InputError, InputWarning, InvalidSolution, NotApplicable, SolverError
from .network import Network
from .problems import Commodity, ConstrainedCut, MaxWeightPath, MinPaths, Multiflow, Problem
from .result import Interrupted, Result
from .routing import Routing
from .solutions import Cut, FlowPath, Path, PathSet
from .solving import solve

__all__ = [
    "Commodity",
    "ConstrainedCut",
    "Cut",
    "FlowPath",
    "InputError",
    "InputWarning",
    "Interrupted",
    "InvalidSolution",
    "MaxWeightPath",
    "MinPaths",
    "Multiflow",
    "Network",
    "NotApplicable",
    "Path",
    "PathSet",
    "Problem",
    "Result",
    "Routing",
    "SolverError",
    "solve",
]
