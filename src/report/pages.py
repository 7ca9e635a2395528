"""The HTML page, the SVG chart and the notebook view. The templates escape every value."""

from __future__ import annotations

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from rich.cells import cell_len

from ..common.phrases import counted
from ..common.result import Result
from ..explanation.explanation import Explanation
from ..explanation.terms import number
from . import sentences, text
from .bars import Gantt, boxes
from .bounds_chart import bounds_chart
from .layout import Layout
from .load_charts import load_charts

_ZOOMS = (1, 4, 16, 64)
_ZOOM_UNTIL = 40  # days or periods across the chart, at which each one can be told from the next
_WEEKENDS_UNTIL = 330  # days across the chart. With more, weekends would only be a grey haze.
_NOTEBOOK_ROWS = 300
_LABEL_CELLS = 44


def html_page(layout: Layout, title: str) -> str:
    """One file with its style and script inside, which asks for nothing from the network."""
    gantt, terms = Gantt(layout, layout.shown), layout.terms
    axis = gantt.axis
    zooms = [zoom for zoom in _ZOOMS if zoom == 1 or axis.length * axis.detail * 4 > _ZOOM_UNTIL * zoom]
    return _render(
        "page.html",
        layout,
        gantt,
        title=layout.file.title or title,
        axes={zoom: axis.ticks((8 if axis.label_cells > 6 else 16) * zoom) for zoom in zooms},
        widths=_widths(layout),
        weekends=[zoom for zoom in zooms if axis.length <= _WEEKENDS_UNTIL * zoom],
        bounds=bounds_chart(layout.result, lambda time: number(terms.amount(0, time))),
    )


def _widths(layout: Layout) -> dict[str, int]:
    """The characters that the page's columns have to hold."""
    rows = layout.rows.values()
    return {
        "longest": max(cell_len(row.task.label) + 2 * row.level for row in rows),
        "when": max(len(cell) for row in rows for cell in layout.span(row)),
        "teams": max(len("Resources"), *(cell_len(sentences.team(row)) for row in rows)),
    }


def svg_chart(layout: Layout) -> str:
    return _with_chart("chart.html", layout, len(layout.rows))


def notebook_html(source: Result | Explanation) -> str:
    """Neither script nor style sheet: notebooks strip both, or let them loose on the whole page."""
    return _with_chart("notebook.html", Layout(source), _NOTEBOOK_ROWS)


def _with_chart(template: str, layout: Layout, most_rows: int) -> str:
    gantt = Gantt(layout, layout.shown[:most_rows])
    names = [(layout.caption(bar.row), bar.row.level) for bar in gantt.bars]
    names += [(name, 0) for name in (*layout.project.resources, *gantt.breaks)]
    return _render(
        template,
        layout,
        gantt,
        widest=max(cell_len(_label(name)) + 1.7 * level for name, level in names),
        ticks=gantt.axis.ticks(10 if gantt.axis.label_cells > 6 else 20),
        weekends=gantt.axis.length <= _WEEKENDS_UNTIL,
    )


def _label(label: str) -> str:
    return text.shortened(text.printable(label), _LABEL_CELLS)


def _render(template: str, layout: Layout, gantt: Gantt, **values: Any) -> str:
    loads = load_charts(layout, gantt.axis)
    page = _environment().get_template(template)
    return page.render(layout=layout, result=layout.result, gantt=gantt, loads=loads, **values)


def _finalize(value: Any) -> Any:
    return text.printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        finalize=_finalize,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(text=text, counted=counted, sentences=sentences, label=_label, boxes=boxes)
    return environment
