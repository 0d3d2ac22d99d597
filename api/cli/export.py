"""`netgap export`."""

import click

from netgap import models
from netgap.cli.errors import say
from netgap.cli.options import problem_options, settings
from netgap.core import Problem


@click.command("export")
@click.option("--out", required=True, metavar="MODEL.lp|MODEL.mps", help="The suffix chooses the format.")
@click.option("--option", "options", multiple=True, metavar="NAME=VALUE", help="A formulation's option.")
@problem_options
def command(problem: Problem, out: str, options: tuple[str, ...]) -> None:
    """Write a problem's integer program for another solver."""
    models.export(problem, out, **settings(options, "--option", reserved=("problem", "path")))
    say(f"Wrote {out}", err=True)
