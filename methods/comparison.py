"""Whether the results of two laboratories agree."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from methods.definition import Band, Method
from methods.figures import apart, as_given, decimals_for, exact, not_negative, plain, root, rounded
from methods.precision import at_most, capped, state
from methods.spread import mean_step
from methods.text import MethodError, Text
from methods.working import Step, Stored, unit_text

MAX_N = 1000


@dataclass(frozen=True)
class Comparison(Stored):
    """`limit` decides. `limit_iso` is ISO 5725-6's form of it, or None where the method states R."""

    agree: bool
    difference: Decimal
    limit: Decimal
    limit_iso: Decimal | None
    final: Decimal | None
    error: Decimal | None
    text: Text
    warning: Text | None
    working: tuple[Step, ...]


@dataclass(frozen=True)
class _Limit:
    """Kept as its square, which is exact where the root is not."""

    square: Fraction
    title: Text
    formula: str
    numbers: Text

    def shown(self, difference: Fraction) -> Decimal:
        value = root(self.square)
        decimals = max(4, decimals_for(value, 4))
        while (
            decimals < 45
            and self.square != difference**2
            and rounded(value, decimals) == rounded(difference, decimals)
        ):
            decimals += 1
        return rounded(value, decimals)

    def step(self, clause: str, difference: Fraction) -> Step:
        calculation = Text("{numbers} = {result}", numbers=self.numbers, result=self.shown(difference))
        return Step(clause, self.title, self.formula, calculation)


def compare(
    method: Method, analyte_key: str, first_mean: Decimal, first_n: int, second_mean: Decimal, second_n: int
) -> Comparison:
    first = _result(method, analyte_key, first_mean, first_n)
    second = _result(method, analyte_key, second_mean, second_n)
    centre, difference, clause = (first + second) / 2, abs(first - second), method.clauses.comparison
    limit, iso = _limits(method, method.band(analyte_key, centre), centre, first_n, second_n)
    agree, shown = difference**2 <= limit.square, limit.shown(difference)
    working = [mean_step(clause, [first, second]), limit.step(clause, difference)]
    if iso and iso is not limit:
        working.append(iso.step("ISO 5725-6", difference))
    calculation = Text(
        "|{a} − {b}| = {result}",
        a=as_given(first_mean),
        b=as_given(second_mean),
        result=plain(difference, 60),
    )
    working.append(
        Step(
            clause,
            Text("Difference between the laboratories"),
            "|C₁ − C₂|",
            calculation,
            at_most(shown, unit_text(method.unit)),
            agree,
        )
    )
    shown_iso = iso.shown(difference) if iso else None
    warning = None
    if iso and agree != (difference**2 <= iso.square):
        warning = Text(
            "The results agree by the formula as this method prints it, but not by ISO 5725-6, "
            "whose limit is {limit}.",
            limit=shown_iso,
        )
    if not agree:
        text = Text(
            "The results do not agree. Look for the cause, exchange samples, and test a reference material."
        )
        return Comparison(
            False, plain(difference, 60), shown, shown_iso, None, None, text, warning, tuple(working)
        )
    final = state(method, analyte_key, centre, 1, method.unit)
    text = Text("The results agree. The final result is {result}.", result=final.text)
    return Comparison(
        True,
        plain(difference, 60),
        shown,
        shown_iso,
        final.value,
        final.error,
        text,
        warning,
        (*working, *final.working),
    )


def why_no_limit(method: Method) -> Text | None:
    """For a method under which no analyte can be compared."""
    bands = [*method.bands, *(band for analyte in method.analytes for band in analyte.bands)]
    return None if any(band.R or band.sigma_R for band in bands) else _no_limit(method).text


def _no_limit(method: Method) -> MethodError:
    return MethodError(
        "The method {method} sets no limit between laboratories. "
        "QA can enter R, or σR and σr, in a new version of it.",
        method=method.designation or method.key,
    )


def _result(method: Method, key: str, mean: Decimal, n: int) -> Fraction:
    value = not_negative(mean, Text("Result"))
    if not 1 <= n <= MAX_N:
        raise MethodError("The number of determinations must be from 1 to {limit}.", limit=MAX_N)
    low, high = method.range(key)
    if side := method.side(key, value):
        end = low if side == "below" else high
        raise MethodError(
            "{value} is outside the range of the method, which ends at {end}, so it cannot be compared.",
            value=apart(value, end or 0, 10)[0],
            end=end,
        )
    return value


def _limits(method: Method, band: Band, centre: Fraction, n1: int, n2: int) -> tuple[_Limit, _Limit | None]:
    """The limit that decides, and ISO 5725-6's. A stated R is applied as it stands, whatever n."""
    if band.R:
        stated = capped(band, band.R, band.R_cap, centre)
        numbers = stated.origin
        if stated.relative:
            numbers = Text("{share}·{mean}/100", share=band.R, mean=plain(centre))
        return _Limit(stated.absolute(centre) ** 2, Text("Reproducibility limit"), "R", numbers), None
    iso = _critical_difference(method, band, centre, n1, n2, plus=False)
    if method.comparison.sign == "plus":
        return _critical_difference(method, band, centre, n1, n2, plus=True), iso
    return iso, iso


def _critical_difference(
    method: Method, band: Band, centre: Fraction, n1: int, n2: int, *, plus: bool
) -> _Limit:
    if not (band.sigma_R and band.sigma_r):
        raise _no_limit(method)
    factor, sign = method.comparison.factor, "+" if plus else "−"
    within = exact(band.sigma_r) ** 2 * (1 - Fraction(1, 2 * n1) - Fraction(1, 2 * n2))
    variance = exact(band.sigma_R) ** 2 + (within if plus else -within)
    scale, symbols = Text("{value}", value=factor), str(factor)
    if band.basis == "relative":
        scale, symbols = Text("{factor}·({mean}/100)", factor=factor, mean=plain(centre)), f"{factor}·(C̄/100)"
    return _Limit(
        band.absolute(factor, centre) ** 2 * variance,
        Text("Critical difference, as printed") if plus else Text("Critical difference by ISO 5725-6"),
        f"CD = {symbols}·√(σR² {sign} σr²·(1 − 1/(2n₁) − 1/(2n₂)))",
        Text(
            "{scale}·√({between}² {sign} {within}²·(1 − 1/(2·{n1}) − 1/(2·{n2})))",
            scale=scale,
            between=band.sigma_R,
            sign=sign,
            within=band.sigma_r,
            n1=n1,
            n2=n2,
        ),
    )
