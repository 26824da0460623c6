from pathlib import Path

from explorer.study.criteria import CRITERIA


def test_the_table_has_every_criterion_with_its_clause():
    text = (Path(__file__).parents[2] / "docs" / "method.md").read_text(encoding="utf-8")
    section = text.split("\n## Criteria\n")[1].split("\n#")[0]
    rows = [line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("| `")]
    clauses = {name.strip("`"): clause.strip("*") for name, _, clause in rows}
    assert clauses == {criterion.name: criterion.clause for criterion in CRITERIA}
