"""The HTML page, the SVG chart and the notebook view. The templates escape every value."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from rich.cells import cell_len

from ..common.result import Result
from ..explanation.explanation import Explanation
from . import charts, narrative, text
from .plan import Plan

_ZOOMS = (1, 4, 16, 64)
_ZOOM_UNTIL = 80  # periods across the chart, at which each one can be told from the next
_NOTEBOOK_ROWS = 300
_LABEL_CELLS = 44


def html_page(plan: Plan, title: str) -> str:
    """One file with its style and script inside, which asks for nothing from the network."""
    most = 9 if plan.workdays or plan.result.makespan >= 10**6 else 16
    zooms = [zoom for zoom in _ZOOMS if zoom == 1 or plan.result.makespan * 4 > _ZOOM_UNTIL * zoom]
    return _render(
        "page.html",
        plan,
        title=title,
        axes={zoom: charts.time_ticks(plan, most * zoom) for zoom in zooms},
        position={row.id: number for number, row in enumerate(plan.by_start)},
        bounds=charts.bounds_chart(plan.result),
    )


def svg_chart(plan: Plan) -> str:
    return _with_chart("chart.html", plan, len(plan.rows))


def notebook_html(source: Result | Explanation) -> str:
    """Neither script nor style sheet: notebooks strip both, or let them loose on the whole page."""
    return _with_chart("notebook.html", Plan(source), _NOTEBOOK_ROWS)


def _with_chart(template: str, plan: Plan, most_rows: int) -> str:
    rows = plan.by_start[:most_rows]
    labels = [_label(text.printable(row.activity.name or row.id)) for row in rows]
    widest = max(cell_len(_label(text.printable(label))) for label in [*labels, *plan.project.resources])
    ticks = charts.time_ticks(plan, 10 if plan.workdays or plan.result.makespan >= 10**6 else 20)
    return _render(template, plan, rows=rows, labels=labels, widest=widest, ticks=ticks)


def _label(label: str) -> str:
    return text.shortened(label, _LABEL_CELLS)


def _render(template: str, plan: Plan, **values: Any) -> str:
    return (
        _environment()
        .get_template(template)
        .render(
            plan=plan,
            result=plan.result,
            at=partial(charts.percent, whole=plan.result.makespan),
            loads=charts.load_charts(plan),
            connectors=list(charts.connectors(plan)),
            **values,
        )
    )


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
    environment.globals.update(text=text, narrative=narrative, label=_label)
    return environment
