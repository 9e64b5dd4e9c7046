"""Tables for a terminal and a notebook, and pictures."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass
class Summary:
    """A title, a table whose first row is its header, and notes."""

    title: str
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()


class Shown:
    """A result that prints its summary."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        summary = self._summary()
        widths = [max(map(len, column)) for column in zip(*summary.rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in summary.rows]
        return "\n".join([summary.title, *(f"  {line}" for line in lines), *summary.notes])

    def _repr_html_(self) -> str:
        summary = self._summary()
        rows = "".join(
            "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for row, tag in zip(summary.rows, ["th"] + ["td"] * len(summary.rows), strict=False)
        )
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in summary.notes)
        return f"<p><b>{html.escape(summary.title)}</b></p><table>{rows}</table>{notes}"


def left_out_notes(left_out: Sequence[str]) -> list[str]:
    """Name what an answer leaves out."""
    return [f"This leaves out: {item}" for item in left_out]


def axes_to_draw_on(ax: Any, title: str) -> Any:
    """Return the given axes of matplotlib, or those of a new figure."""
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("plot() needs matplotlib; install it (Debian: python3-matplotlib)") from error
        ax = pyplot.figure(layout="constrained").add_subplot()
    ax.set_title(title)
    return ax


def finish_picture(ax: Any, colours: Any) -> Any:
    """Add the colour bar and the names of the axes."""
    ax.figure.colorbar(colours, ax=ax)
    ax.set(xlabel="x", ylabel="y")
    ax.set_box_aspect(np.clip(ax.dataLim.height / ax.dataLim.width, 0.25, 2))
    return ax


def draw_grid(ax: Any, title: str, lines: Sequence[Any], values: Any, log: bool = False) -> Any:
    """Draw values on the cells or the nodes of a grid; in space, those of its middle layer."""
    if values.ndim == 3:
        title += f", at the z index {len(values) // 2}" if len(values) > 1 else ""
        values = values[len(values) // 2]
    ax = axes_to_draw_on(ax, title)
    log = log and bool(np.any(values > 0))
    shown = np.ma.masked_invalid(np.where(values > 0, values, np.nan) if log else values)
    shading = "gouraud" if values.shape[1] == len(lines[0]) else "flat"
    return finish_picture(ax, ax.pcolormesh(lines[0], lines[1], shown, shading=shading, norm="log" if log else None))


def draw_flow(ax: Any, axis: str, lines: Sequence[Any], potential: Any, flux: Any) -> Any:
    """Draw the size of the flux, and lines of equal potential, in the middle plane that holds the flow's axis."""
    speed = np.where(np.isnan(potential), np.nan, np.linalg.norm(flux, axis=-1))
    across, up = (1, 2) if axis == "z" else (0, 1)  # of the array's axes, and of the lines
    middle = potential.shape[across] // 2
    title = f"Flow along {axis}: the flux's size, and the potential"
    if potential.shape[across] > 1:
        title += f"\nat the {'zy'[across]} index {middle}"
    ax = draw_grid(ax, title, [lines[0], lines[up]], speed.take(middle, across))
    sheet = np.ma.masked_invalid(potential.take(middle, across))
    if min(sheet.shape) > 1 and sheet.count() > 0:
        centres = [(at[1:] + at[:-1]) / 2 for at in (lines[0], lines[up])]
        ax.contour(*centres, sheet, 12, colors="white", linewidths=0.6, negative_linestyles="solid")
    ax.set_ylabel("xyz"[up])
    return ax
