"""What the tests of the science share: the shipped methods, variations on them and the worked cases."""

import json
import math
import re
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest

from methods import loading
from methods.text import MethodError

METHODS = {method.key: method for method in loading.shipped()}
BEER, FAME, OIL, CHINESE_OIL, PACKED_OIL = METHODS.values()
CASES = Path(__file__).resolve().parents[3] / "shared" / "cases"


class P(NamedTuple):
    """A row of a peak table."""

    rt_min: float
    area: float = 1000.0


class Reported(NamedTuple):
    """A result as sums and specifications see it."""

    status: str
    value: Decimal | None = None
    error: Decimal | None = None
    bound: Decimal | None = None


def numbers(text):
    """Determinations as "10.2 nd 3"."""
    return [None if word == "nd" else Decimal(word) for word in text.split()]


def changed(method, **tables):
    """The method with some settings replaced; a table given as a dict is merged."""

    def merged(old, new):
        if isinstance(old, dict) and isinstance(new, dict):
            return {**old, **{key: merged(old.get(key), value) for key, value in new.items()}}
        return new

    return loading.from_json(merged(loading.to_json(method), tables))


def read_cases(name):
    return json.loads((CASES / name).read_text(encoding="utf-8"), parse_float=Decimal)


def each_case(name):
    """Parametrises a test over a list of worked cases. With none to read, pytest skips it."""
    cases = read_cases(name) if CASES.is_dir() else []
    return pytest.mark.parametrize("case", cases, ids=[case["why"] for case in cases])


def refuses(words):
    return pytest.raises(MethodError, match=re.escape(words))


def stored(result):
    """A result after a trip through a JSON column, which may reorder the keys of objects."""
    return type(result).from_json(json.loads(json.dumps(result.to_json(), sort_keys=True, allow_nan=False)))


def lines(working):
    return [str(step.calculation) for step in working]


def working_for(composition, key):
    """The steps that all components share, and then this one's."""
    (share,) = (share for share in composition.shares if share.key == key)
    return (*composition.working, *share.working)


def codes(result):
    return [finding.code for finding in getattr(result, "findings", result)]


def redo(working):
    """Works every calculation again from its printed figures alone, and counts those it could."""
    count = 0
    for line in lines(working):
        for part in line.split("; "):
            numbers, equals, result = part.rpartition(" = ")
            code = _as_python(numbers)
            if (
                not equals
                or result[0].isalpha()
                or re.search(r"[^\d\s.,+*/()\[\]-]", re.sub("sum|abs|sqrt|log", "", code))
            ):
                continue
            printed = Decimal(result.split()[0])
            value = eval(code, {"sqrt": math.sqrt, "log": math.log10})
            last_place = 10.0 ** printed.as_tuple().exponent if printed % 1 or "." in result else 1
            assert value == pytest.approx(float(printed), abs=0.501 * last_place + 2e-7, rel=1e-8), part
            count += 1
    return count


def _as_python(numbers):
    code = numbers.translate(str.maketrans({"·": "*", "−": "-", "²": "**2", "√": "sqrt"}))
    code = re.sub(r"log ([\d.]+)", r"log(\1)", re.sub(r"\|(.*?)\|", r"abs(\1)", code))
    return re.sub(r"Σ\(((?:[^()]|\([^()]*\))*)\)", r"sum([\1])", code)
