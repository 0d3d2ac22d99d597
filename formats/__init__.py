"""Reading and writing files. `netgap.read` is the way in; these work on netgap's own documents."""

from .assembly.problems import problem_from_dict, solution_from_dict
from .native.instance import problem_to_dict, write

__all__ = ["problem_from_dict", "problem_to_dict", "solution_from_dict", "write"]
