"""`gclims integrate`: the peaks of instrument files by our integrator, without a database."""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from instruments import Channel, Injection
from instruments.cli import Document, describe, report
from methods import integrate
from methods.text import MethodError

# Heading, key and format of each column of the printed table.
COLUMNS = (
    ("min", "rt_min", ".3f"),
    ("area", "area", ".7g"),
    ("height", "height", ".6g"),
    ("width", "width_half_min", ".4f"),
    ("tailing", "tailing", ".2f"),
    ("S/N", "signal_to_noise", ".0f"),
    ("resolution", "resolution", ".2f"),
)


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="gclims integrate", description="Integrate the traces in files.", allow_abbrev=False
    )
    return report(parser, arguments, _integrated, _channel_lines)


def _integrated(injections: list[Injection]) -> Document:
    if not any(channel.signal.size for injection in injections for channel in injection.channels):
        return {"error": "The file holds no trace to integrate."}
    try:
        return describe(injections, _peaks)
    except MethodError as error:
        return {"error": str(error)}


def _peaks(channel: Channel) -> Document:
    found = integrate(channel.time_min, channel.signal) if channel.signal.size else []
    return {"peaks": [asdict(peak) | {"name": ""} for peak in found]}


def _channel_lines(channel: Document) -> Iterator[str]:
    name = channel["name"] or "(unnamed channel)"
    if not channel["points"]:
        yield f"    {name}: no trace"
        return
    yield f"    {name}: {len(channel['peaks'])} peaks, areas in {channel['signal_unit'] or 'signal'} x s"
    yield "".join(f"{heading:>14}" for heading, _, _ in COLUMNS) + "  code"
    yield from map(_row, channel["peaks"])


def _row(peak: Document) -> str:
    cells = ("-" if peak[key] is None else format(peak[key], spec) for _, key, spec in COLUMNS)
    return "".join(f"{cell:>14}" for cell in cells) + f"  {peak['code']}" + "  saturated" * peak["saturated"]
