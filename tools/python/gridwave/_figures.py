"""Results drawn with Matplotlib, in the panels that `gridwave plot` has."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gridwave._errors import warn
from gridwave._interrupts import interruptible
from gridwave._result import Result
from gridwave._waveforms import as_files, waveform_options

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DASHES = ("-", "--", ":", "-.")
_LEGEND_ROWS = 10


def draw(
    result: Result, signals: list[str], start: float, stop: float, x: str, si: bool, title: str
) -> Figure:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(
            "Result.plot needs Matplotlib: pip install matplotlib. gridwave.plot works without it"
        ) from error
    options = waveform_options(signals, start, stop)
    with as_files([result], ["result"]) as (paths, folder):
        own_title, panels, notes = interruptible(options.charts, paths[0], x, si)
    warn(note.replace(folder, "") for note in notes)
    height = 0.6 + len(panels) * (4 if x else 2.2)
    figure = pyplot.figure(figsize=(9, height), layout="constrained")
    column = figure.subplots(len(panels), sharex=not x, squeeze=False)[:, 0]
    figure.suptitle(title or own_title, parse_math=False)
    events = sorted({event.time for event in result.events if start <= event.time <= stop})
    for axes, ((heading, remark, x_label, y_label), curves) in zip(column, panels, strict=True):
        lines = [
            axes.plot(along, values, _DASHES[dash % 4], color=f"C{colour}", label=name, lw=1.2)[0]
            for name, along, values, colour, dash in curves
        ]
        axes.set_title(heading, loc="left", fontsize="medium", parse_math=False)
        axes.text(
            1,
            1.02,
            remark,
            transform=axes.transAxes,
            ha="right",
            fontsize=7,
            parse_math=False,
            in_layout=False,
        )
        axes.set_ylabel(y_label, parse_math=False)
        if x or axes is column[-1]:
            axes.set_xlabel(x_label, parse_math=False)
        axes.ticklabel_format(useOffset=False)
        axes.grid(alpha=0.3)
        if not x:
            axes.margins(x=0)
            axes.vlines(events, 0, 1, "grey", ":", lw=0.8, transform=axes.get_xaxis_transform())
        legend = axes.legend(
            lines[:_LEGEND_ROWS],
            [name for name, *_ in curves[:_LEGEND_ROWS]],
            title=f"{_LEGEND_ROWS} of {len(lines)}" if len(lines) > _LEGEND_ROWS else None,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            fontsize=8,
            labelspacing=0.2,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure
