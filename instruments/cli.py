"""`gclims read`: what a file holds, without a database."""

import argparse
import io
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from instruments import Ambiguous, Channel, Injection, Question, ReadError, read_path

Document = dict[str, Any]
Describe = Callable[[list[Injection]], Document]
Peaks = Callable[[Channel], Document]
ChannelLines = Callable[[Document], Iterator[str]]


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="gclims read", description="Show what instrument files hold.", allow_abbrev=False
    )
    return report(parser, arguments, describe, _channel_lines)


def report(
    parser: argparse.ArgumentParser,
    arguments: Sequence[str],
    described: Describe,
    channel_lines: ChannelLines,
) -> int:
    """Run a command that reads files, and prints what `described` makes of each as JSON or as lines."""
    parser.add_argument("files", nargs="+", metavar="FILE", help="a file, a zip or a .D folder")
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")
    parser.add_argument(
        "--choose",
        action="append",
        default=[],
        type=_choice,
        metavar="KEY=VALUE",
        help="answer a question that an ambiguous file raised; may be repeated",
    )
    options = parser.parse_intermixed_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows console may lack the letters
    failed = False
    for file in options.files:
        document = _document(file, dict(options.choose), described)
        failed |= "error" in document
        lines = [json.dumps(document)] if options.json else map(_printable, _lines(document, channel_lines))
        print(*lines, sep="\n")
    return int(failed)


def _choice(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as KEY=VALUE")
    return key, value


def _document(file: str, choices: dict[str, str], described: Describe) -> Document:
    try:
        return {"file": file, **described(read_path(file, choices))}
    except Ambiguous as error:
        questions = _questions(error.questions)
        return {"file": file, "error": str(error), "questions": questions, "preview": error.preview}
    except ReadError as error:
        return {"file": file, "error": str(error)}


def _own_peaks(channel: Channel) -> Document:
    return {"area_unit": channel.area_unit, "peaks": [asdict(peak) for peak in channel.peaks or ()]}


def describe(injections: list[Injection], peaks: Peaks = _own_peaks) -> Document:
    return {"injections": [_injection(injection, peaks) for injection in injections]}


def _injection(injection: Injection, peaks: Peaks) -> Document:
    return {
        "format": injection.format,
        "sample_name": injection.sample_name,
        "injected_at": injection.injected_at.isoformat() if injection.injected_at else None,
        "channels": [_channel(channel) | peaks(channel) for channel in injection.channels],
        "questions": _questions(injection.questions),
    }


def _channel(channel: Channel) -> Document:
    points = len(channel.signal)
    return {
        "name": channel.name,
        "points": points,
        "end_min": round(float(channel.time_min[-1]), 6) if points else channel.run_end_min,
        "apex_min": round(float(channel.time_min[channel.signal.argmax()]), 6) if points else None,
        "signal_unit": channel.signal_unit,
    }


def _questions(questions: Iterable[Question]) -> list[Document]:
    return [
        {
            "key": question.key,
            "prompt": str(question.prompt),
            "options": [{"value": value, "label": str(label)} for value, label in question.options],
        }
        for question in questions
    ]


def _lines(document: Document, channel_lines: ChannelLines) -> Iterator[str]:
    yield document["file"]
    if "error" in document and "questions" not in document:
        yield f"  {document['error']}"
    yield from ("  | " + " | ".join(row) for row in document.get("preview", ()))
    yield from _question_lines(document)
    for injection in document.get("injections", ()):
        name, time = injection["sample_name"] or "(no sample name)", injection["injected_at"]
        yield f"  {name}, injected {time or 'at an unknown time'} ({injection['format']})"
        yield from _question_lines(injection)
        for channel in injection["channels"]:
            yield from channel_lines(channel)


def _question_lines(holder: Document) -> Iterator[str]:
    for question in holder.get("questions", ()):
        yield f"  {question['prompt']}"
        for option in question["options"]:
            yield f'    --choose "{question["key"]}={option["value"]}"  {option["label"]}'


def _channel_lines(channel: Document) -> Iterator[str]:
    trace = f"{channel['points']} points to {channel['end_min']:.3f} min" if channel["points"] else "no trace"
    yield f"    {channel['name'] or '(unnamed channel)'}: {trace}, {len(channel['peaks'])} peaks in its table"
    for peak in channel["peaks"]:
        area = "-" if peak["area"] is None else f"{peak['area']:.10g}"
        yield f"      {peak['rt_min']:8.3f} min {area:>14} {channel['area_unit']}  {peak['name']}".rstrip()


def _printable(line: str) -> str:
    """Names come from the file, and must not be able to steer the terminal."""
    return "".join(char if char.isprintable() else " " for char in line)
