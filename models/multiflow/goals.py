"""The questions that `cheapest` and `fair` ask on the way to their answers."""

from ...core.errors import InvalidSolution
from ...core.problems import Multiflow, Problem
from ...core.routing import Routing
from ...reductions.multiflow.traffic import costs_of


class LeastCost(Problem):
    """The cheapest routing that sends `flow`. It counts in the units of `costs_of`."""

    kind = Multiflow.kind
    minimise = True

    multiflow: Multiflow
    flow: int
    costs: list[int]

    def __init__(self, problem: Multiflow, flow: int) -> None:
        super().__init__(problem.network, problem.name)
        self._set(multiflow=problem, flow=flow, costs=costs_of(problem).values.tolist())

    def check(self, solution: Routing) -> int:
        if (sent := self.multiflow.check(solution)) != self.flow:
            raise InvalidSolution(f"the paths carry {sent}, not {self.flow}")
        return sum(load * cost for load, cost in zip(solution.load, self.costs))


class MostFlow(Problem):
    """The total flow of a fair problem's routings, by which a share is decided."""

    kind = Multiflow.kind
    minimise = False

    multiflow: Multiflow

    def __init__(self, problem: Multiflow) -> None:
        super().__init__(problem.network, problem.name)
        self._set(multiflow=problem)

    def check(self, solution: Routing) -> int:
        self.multiflow.check(solution)
        return sum(solution.delivered)
