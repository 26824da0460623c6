"""What the rest of the program may ask of a study's optional topics. Each topic's folder has the classes."""

from collections.abc import Sequence
from typing import Any, Protocol

from explorer.rules.soil import LayeredGs
from explorer.text import Text


class SoilInput(Protocol):
    def gs(self, zone: float) -> LayeredGs: ...


class SurveyInput(Protocol):
    """The rows of its tables, which are held against their usual ranges."""

    @property
    def strengths(self) -> Sequence[Any]: ...
    @property
    def floors(self) -> Sequence[Any]: ...
    @property
    def walls(self) -> Sequence[Any]: ...


class CeilingsInput(Protocol):
    """Each method takes the study that has these ceilings."""

    def failures(self, study: Any) -> list[tuple[str, float | None]]: ...
    def notes(self, study: Any) -> list[Text]: ...
    def notices(self, study: Any) -> list[Text]: ...
    def not_checked(self, study: Any) -> list[Text]: ...
