"""Tiny problems of every form, each with its exact optimum by enumeration. None stands for infeasible."""

import functools
import random

from . import brute_force, measured, traffic
from .tiny import tiny_problems

FORMS = ("min-paths", "flow", "measured", "line", "constrained-cut", "multiflow", "unsplittable", "fair")


def _measured(count):
    for seed in range(count):
        draw = random.Random(seed)
        problem = measured.tiny_variant(seed, tuple(key for key in measured.KEYS if draw.random() < 0.5))
        if (best := measured.fewest_walks(problem, most_states=1500)) is not ...:
            yield problem, best


def _exact_optimum(problem):
    if problem.kind == "max-weight-path":
        return max(brute_force.path_weights(problem), default=None)
    if problem.kind == "constrained-cut":
        return min(brute_force.constrained_cuts(problem).values(), default=None)
    return None if (best := brute_force.optimum(problem)) is None else int(best)


@functools.cache
def known(form, count):
    if form == "measured":
        return list(_measured(count))
    if form == "unsplittable":
        return traffic.cases(True, False)[:count]
    if form == "fair":
        return traffic.cases(False, True)[: count // 2] + traffic.cases(True, True)[: count // 2]
    return [(problem, _exact_optimum(problem)) for problem in tiny_problems(form, count)]
