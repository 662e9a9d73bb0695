"""The figures that each column test needs, whether typed or measured, and the verdict on them."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple, get_args

from lims.core.errors import Refused
from lims.core.words import substance_title
from lims.equipment.history import History
from lims.qualification import indices
from lims.qualification.models import Run, Trial
from lims.qualification.results import Figures, Result
from lims.qualification.setups import Setup
from methods import columns
from methods.columns import ColumnTest, Kind
from methods.columns.outcome import rule_for
from methods.definition import Method
from methods.text import Text


class Figure(NamedTuple):
    key: str
    label: Text
    required: bool = True


def kinds_of(method: Method) -> list[Kind]:
    return [kind for kind in get_args(Kind) if getattr(method.qualification, kind, None)]


def substances(run: Run, kind: Kind) -> tuple[str, ...]:
    method = run.method.definition
    rule = rule_for(method, kind)
    if kind in ("resolution", "separation"):
        return columns.critical_pair(method, run.phase)
    return rule.mixture if kind == "polarity" else (rule.substance,)


def wanted(run: Run, kind: Kind) -> list[Figure]:
    """With labels in the reader's language."""
    keys = substances(run, kind)
    names = [substance_title(key) for key in keys]
    if kind == "inertness":
        return [
            Figure("area", Text("Area of {name}", name=names[0])),
            Figure("other_area", Text("Area of all other peaks, without the solvent")),
        ]
    if kind == "plates":
        return _for_plates(run, names[0])
    if kind == "polarity":
        return [Figure(key, _retention(name)) for key, name in zip(keys, names, strict=True)]
    times = [Figure(f"rt_{place}", _retention(name)) for place, name in enumerate(names, 1)]
    if kind == "resolution":
        return times + [Figure(f"base_width_{place}", _base(name)) for place, name in enumerate(names, 1)]
    return [
        *times,
        *(
            Figure(f"height_{place}", Text("Height of {name}", name=name))
            for place, name in enumerate(names, 1)
        ),
        Figure("valley_rt", Text("Time of the valley")),
        Figure("valley_height", Text("Height of the valley")),
    ]


def _retention(name: str) -> Text:
    return Text("Retention of {name}", name=name)


def _base(name: str) -> Text:
    return Text("Width of {name} at the base", name=name)


def _for_plates(run: Run, name: str) -> list[Figure]:
    rule = rule_for(run.method.definition, "plates")
    return [
        Figure("rt", _retention(name)),
        *([Figure("hold_up", Text("Hold-up time"))] if rule.adjusted else []),
        Figure("base_width", _base(name), rule.decided_by == "base_width"),
        Figure(
            "half_width", Text("Width of {name} at half height", name=name), rule.decided_by != "base_width"
        ),
        *([Figure("solvent", Text("Retention of the solvent"), False)] if rule.after_solvent_min else []),
    ]


def judge(trial: Trial, read: Result, history: History) -> Result:
    """Raises MethodError where the figures are impossible."""
    if read.kind == "polarity":
        return _polarity(trial, read, history)
    judges = {
        "inertness": _inertness,
        "plates": _plates,
        "resolution": _resolution,
        "separation": _separation,
    }
    return replace(read, test=judges[read.kind](trial, trial.run.method.definition, read.figures))


def _inertness(trial: Trial, method: Method, figures: Figures) -> ColumnTest:
    purity: Decimal | None = trial.run.stated_purities.get(substances(trial.run, "inertness")[0])
    return columns.inertness(method, figures["area"], [figures["other_area"]], purity)


def _plates(trial: Trial, method: Method, figures: Figures) -> ColumnTest:
    base, half = figures.get("base_width"), figures.get("half_width")
    if base and half and 0 < base <= half:
        raise Refused("A peak is wider at its base than at half height. Check the two widths.")
    return columns.plates(
        method,
        figures["rt"],
        base_width=base,
        half_width=half,
        hold_up=figures.get("hold_up"),
        length_m=trial.run.column.length_m,
        oven=trial.oven,
        solvent_min=figures.get("solvent"),
        on_paper=trial.on_paper,
    )


def _both(figures: Figures, key: str) -> tuple[Decimal, Decimal]:
    return figures[f"{key}_1"], figures[f"{key}_2"]


def _resolution(trial: Trial, method: Method, figures: Figures) -> ColumnTest:
    return columns.resolution(method, _both(figures, "rt"), _both(figures, "base_width"))


def _separation(trial: Trial, method: Method, figures: Figures) -> ColumnTest:
    valley = figures["valley_rt"], figures["valley_height"]
    return columns.separation(
        method, _both(figures, "rt"), _both(figures, "height"), *valley, oven=trial.oven
    )


def _polarity(trial: Trial, read: Result, history: History) -> Result:
    run, oven = trial.run, trial.oven
    if oven is None:
        raise Refused("The oven programme of the test was not recorded.")
    ladder = indices.ladder_in(trial.chromatogram) or indices.ladder_for(
        Setup(history, trial.at, trial.channel, run.column, oven)
    )
    test = columns.polarity(
        run.method.definition,
        run.phase,
        indices.rungs_of(ladder),
        read.figures,
        column=run.column.code,
        oven=oven,
    )
    return replace(read, test=test, ladder=ladder.pk)
