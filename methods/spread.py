"""Whether a set of determinations agrees: by its range, or by each one's distance from the mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from methods.definition import Method
from methods.figures import apart, exact, mean, plain
from methods.precision import at_most, limit_text, range_limit
from methods.text import Text
from methods.working import Step, unit_text


@dataclass(frozen=True)
class Spread:
    """`spread` and `limit` are as shown, in `unit`; `passed` comes from their exact values."""

    spread: Decimal
    limit: Decimal
    unit: str
    passed: bool
    step: Step


def check_range(method: Method, key: str, values: Sequence[Fraction], unit: str) -> Spread:
    """Two values against r, or more against the critical range, in the band of their mean."""
    count, centre, width = len(values), mean(values), max(values) - min(values)
    limit = range_limit(method.band(key, centre), centre, count)
    spread = _percent(width, centre) if limit.relative else width
    shown, allowed = apart(spread, limit.value)
    high, low = plain(max(values), 30), plain(min(values), 30)
    if not limit.relative or not centre:
        formula = "|C₁ − C₂|" if count == 2 else "Cmax − Cmin"
        calculation = Text("{high} − {low} = {result}", high=high, low=low, result=shown)
    else:
        formula = "2·|C₁ − C₂|·100/(C₁ + C₂)" if count == 2 else f"{count}·(Cmax − Cmin)·100/ΣC"
        total = plain(centre * count, 30)
        calculation = Text(
            "{n}·({high} − {low})·100/{total} = {result} %",
            n=count,
            high=high,
            low=low,
            total=total,
            result=shown,
        )
    unit = "%" if limit.relative else unit
    if count == 2:
        clause, title, symbol = method.clauses.repeatability, Text("Repeatability limit"), "r"
    else:
        clause, title, symbol = method.clauses.critical_range, Text("Critical range"), f"CR({count})"
    passed = spread <= limit.value
    step = Step(
        clause,
        title,
        formula,
        calculation,
        limit_text(symbol, limit.origin, allowed, unit_text(unit)),
        passed,
    )
    return Spread(shown, allowed, unit, passed, step)


def check_replicates(method: Method, values: Sequence[Fraction], symbol: str = "C") -> Spread:
    rule, centre = method.acceptance, mean(values)
    if rule.spread == "range":
        formula, high, low = "100·(Cmax − Cmin)/C̄", max(values), min(values)
    else:
        formula, high, low = "100·max|Cᵢ − C̄|/C̄", max(values, key=lambda value: abs(value - centre)), centre
    formula = formula.replace("C", symbol)
    spread = _percent(abs(high - low), centre)
    shown, allowed = apart(spread, rule.limit_pct)
    calculation = Text(
        "100·|{a} − {b}|/{mean} = {result} %", a=plain(high), b=plain(low), mean=plain(centre), result=shown
    )
    if not centre:
        calculation = Text("All the values are zero.")
    passed = spread <= exact(rule.limit_pct)
    title = Text("Agreement of the first {count} values", count=len(values))
    step = Step(method.clauses.repeatability, title, formula, calculation, at_most(allowed), passed)
    return Spread(shown, allowed, "%", passed, step)


def check_growing_set(method: Method, values: Sequence[Fraction], symbol: str = "C") -> list[Spread]:
    """The first full set, then the set after each addition, up to the first failure."""
    checks = []
    for count in range(max(method.acceptance.count, 2), len(values) + 1):
        checks.append(check_replicates(method, values[:count], symbol))
        if not checks[-1].passed:
            break
    return checks


def mean_step(clause: str, values: Sequence[Fraction], symbol: str = "C") -> Step:
    shown = [plain(value, 30) for value in values]
    calculation = Text(
        "Σ({values})/{n} = {result}", values=shown, n=len(values), result=plain(mean(values), 12)
    )
    return Step(clause, Text("Mean"), f"Σ{symbol}/n", calculation)


def _percent(width: Fraction, centre: Fraction) -> Fraction:
    return 100 * width / centre if centre else Fraction(0)
