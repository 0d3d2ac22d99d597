"""What a family is, and the kinds of parameter it takes."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Annotated, Any, get_args

import numpy as np

from ...core import InputError, Problem
from ...core.errors import suggestion

Random = np.random.Generator

_MOST_ITEMS = 20_000_000

# A numeric parameter's annotation holds its least and greatest value.
Count = Annotated[int, 1, _MOST_ITEMS]
Tally = Annotated[int, 0, 100_000]
Side = Annotated[int, 2, _MOST_ITEMS]
Nodes = Annotated[int, 4, _MOST_ITEMS]
Degree = Annotated[int, 2, 1000]
Amount = Annotated[int, 1, 10**12]
Share = Annotated[float, 0, 1]
Factor = Annotated[float, 1, 1000]


def check_count(count: int, what: str) -> None:
    if count > _MOST_ITEMS:
        raise InputError(f"these parameters would make {count:,} {what}; the limit is {_MOST_ITEMS:,}")


@dataclass(frozen=True)
class Family:
    """Seeded instances of one kind of problem. `function` takes a generator, then the parameters."""

    name: str
    kind: str
    function: Callable[..., Problem]

    @property
    def summary(self) -> str:
        return (self.function.__doc__ or "").partition("\n")[0].removesuffix(".")

    @property
    def parameters(self) -> Mapping[str, Any]:
        """The parameters with their defaults; None stands for one that follows from the others."""
        return {name: parameter.default for name, parameter in self._signature.items()}

    def checked(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given parameters in the family's own order, or a refusal."""
        values = {name.replace("-", "_"): value for name, value in given.items() if value is not None}
        for name in values:
            if name not in self._signature:
                hint = (
                    suggestion(name, self._signature) or f"; its parameters are {', '.join(self._signature)}"
                )
                raise InputError(f"{self.name} has no parameter {name!r}{hint}")
        return {name: self._value(name, values[name]) for name in self._signature if name in values}

    @property
    def _signature(self) -> dict[str, inspect.Parameter]:
        return dict(list(inspect.signature(self.function).parameters.items())[1:])

    def _value(self, name: str, value: Any) -> Any:
        parameter = self._signature[name]
        annotation = get_args(parameter.annotation)[0] if parameter.default is None else parameter.annotation
        if annotation in (bool, str):
            if isinstance(value, annotation):
                return value
            wanted = "true or false" if annotation is bool else "a text"
        else:
            kind, least, most = get_args(annotation)
            is_number = isinstance(value, Integral if kind is int else Real) and not isinstance(value, bool)
            if is_number and least <= value <= most:
                return kind(value)
            wanted = f"a {'whole ' * (kind is int)}number from {least} to {most:,}"
        raise InputError(f"{self.name}'s parameter {name} takes {wanted}, not {value!r}")
