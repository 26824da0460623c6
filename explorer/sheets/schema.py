"""A table's record, and the marks that its fields are given. A column's unit is the end of its name."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict

from explorer.text import Text

M = TypeVar("M")


class Headers:
    """Other names of a column, without a unit. Case, width, spaces and punctuation do not matter."""

    def __init__(self, *names: str, loose: tuple[str, ...] = ()) -> None:
        self.names = names
        # Read only if the column has no other header, and never the ground for a hint or a refusal.
        self.loose = loose


class EitherSign:
    """A load case and its opposite may each have a column, as X+ and X-. The larger counts."""


class Printed:
    """A number may stand among other signs, as in GL-4.0. The pattern's last group is it, or is empty."""

    def __init__(self, pattern: re.Pattern[str]) -> None:
        self.pattern = pattern


class Words:
    """Other ways to write each of a field's choices. `parse` may know more, and else gives None."""

    def __init__(
        self, words: Mapping[Any, tuple[str, ...]], parse: Callable[[str], Any] | None = None
    ) -> None:
        self.words, self.parse = words, parse


class AtMost:
    """No real value is this large, but one in the wrong unit is, and might let a failing layout pass."""

    def __init__(self, most: float, remedy: Text) -> None:
        self.most, self.remedy = most, remedy


class Form:
    """The key says how the input is stored and not what it holds, so the study's hash leaves it out."""


TablePath = Annotated[str, Form()]


def _layers(annotation: Any) -> Iterator[Any]:
    """The annotation, then what is left as its marks and its `| None` are taken off."""
    yield annotation
    if get_args(annotation) and get_origin(annotation) not in (Literal, list, dict, tuple):
        yield from _layers(get_args(annotation)[0])


@cache
def field_type(model: type[BaseModel], name: str) -> Any:
    """A field's own type, without its bounds or its `| None`."""
    return list(_layers(model.model_fields[name].annotation))[-1]


@cache
def _marks(model: type[BaseModel], name: str) -> list[Any]:
    field = model.model_fields[name]
    inner = (mark for layer in _layers(field.annotation) for mark in getattr(layer, "__metadata__", ()))
    return [*field.metadata, *inner]


def mark_of(model: type[BaseModel], name: str, kind: type[M]) -> M | None:
    return next((mark for mark in _marks(model, name) if isinstance(mark, kind)), None)


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    # The most rows in a table of these records.
    MAX_ROWS: ClassVar[int] = 50_000
    # A column → the one that, if present, makes it needless.
    IN_PLACE_OF: ClassVar[dict[str, str]] = {}
    # Of those, the columns that are then skipped.
    FALLBACKS: ClassVar[dict[str, str]] = {}
    # The column that two grid lines may give, and the one that a grid of X by Y lines holds in its cells.
    PLACE: ClassVar[str | None] = None
    AT_CROSSING: ClassVar[str | None] = None
    # A count that is 1 by default, so that a column of counts must never be skipped.
    COUNT: ClassVar[str | None] = None
    # The columns that a data sheet prints with a tolerance, as 115 (±17).
    TOLERANCED: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def passed_over(cls, values: Mapping[str, Any]) -> tuple[str, ...]:
        """The columns that mean nothing in a row of these values, whatever they hold."""
        return ()
