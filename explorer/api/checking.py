"""`explorer.check`."""

from typing import Any

from explorer.api.arguments import StudyLike, as_layout, as_study
from explorer.checking.layout import Sheet, check_layout


class Check:
    """What `check` returns. The attributes are keys of `menshin check --json`.

    `cost` is in the study's currency. `utilisation` is demand / limit of the `governing` criterion.
    """

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self.compliant = sheet.compliant
        self.cost = sheet.cost
        self.governing = sheet.governing
        self.utilisation = sheet.utilisation
        self.torsion_ratio = sheet.torsion_ratio
        self.criteria = sheet.criteria()
        self.response = sheet.cases
        self.provisos = [text.en for text in sheet.provisos]
        self.notices = [text.en for text in sheet.notices]
        self.warnings = [text.en for text in sheet.warnings]

    @property
    def weight_range(self) -> list[float] | None:
        """The lowest and highest factor on the weight between which the layout passes; None if it fails."""
        found = self._sheet.weight_range
        return list(found) if found else None

    def to_dict(self) -> dict[str, Any]:
        """The object that `menshin check --json` prints."""
        return self._sheet.to_dict()

    def figures(self, language: str = "en") -> dict[str, Any]:
        """Plotly figures by name, labelled in "en" or "ja"."""
        from dashboards.figures.layout import layout_figures

        return layout_figures(self._sheet, language)

    def __repr__(self) -> str:
        others = (text for text in self.notices if text not in self.provisos)
        return " ".join([f"<Check: {self._sheet.verdict}; cost {self.cost:,.10g}>", *others])


def check(study: StudyLike, layout: Any) -> Check:
    """Check one layout against every criterion.

    Args:
        study: A loaded study, or its path.
        layout: A file, a list of [position, device, count], or one row of a DataFrame of layouts.

    Returns:
        The verdict, the cost in the study's currency, and each criterion's utilisation (demand / limit).

    >>> explorer.check("studies/tiny", "studies/tiny/baseline.csv").compliant
    True
    """
    study = as_study(study)
    return Check(check_layout(study, as_layout(study, layout)))
