"""The way from a public function to a run's page. Plotly is imported only when a page is drawn."""

from pathlib import Path


def draw_page(folder: Path) -> None:
    from dashboards.page.run import write_page

    write_page(folder)
