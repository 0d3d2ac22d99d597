"""`netgap sweep`."""

import json
from functools import partial

import click

from netgap.cli.options import problem_options
from netgap.core import ConstrainedCut
from netgap.models.constrained_cut import RankedLink, rank_links
from netgap.validation.words import links_text


@click.command("sweep")
@click.option("--time-limit", type=float, metavar="S", help="Seconds for each link.")
@click.option("--json", "as_json", is_flag=True, help="Print every link's result as JSON.")
@partial(problem_options, problem=ConstrainedCut.kind, edge=0)
def command(problem: ConstrainedCut, time_limit: float | None, as_json: bool) -> None:
    """Rank every link by the cheapest failures that force all traffic from source to target onto it."""
    ranking = rank_links(problem.network, problem.source, problem.target, time_limit=time_limit)
    if as_json:
        click.echo(json.dumps(list(map(_record, ranking))))
        return
    rows = [("link", "cost", "status", "links to fail"), *map(_row, ranking)]
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    for link, cost, status, failures in rows:
        click.echo(f"{link:<{widths[0]}}  {cost:>{widths[1]}}  {status:<{widths[2]}}  {failures}".rstrip())


def _record(entry: RankedLink) -> dict[str, object]:
    cost = None if entry.status == "unknown" else entry.cost  # JSON has no NaN
    return {"edge": entry.edge, "cost": cost, "status": entry.status, "result": entry.result.to_dict()}


def _row(entry: RankedLink) -> tuple[str, str, str, str]:
    network, cut = entry.result.problem.network, entry.result.solution
    failures = "" if cut is None else links_text(network, [edge for edge in cut.edges if edge != entry.edge])
    return (
        links_text(network, [entry.edge]),
        {"infeasible": "-", "unknown": "?"}.get(entry.status, str(entry.cost)),
        entry.status,
        failures,
    )
