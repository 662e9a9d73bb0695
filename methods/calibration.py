"""External-standard calibration: the line, how well it reads its own points back, and its use."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from methods.definition import Method
from methods.definition.rules import Calibration
from methods.figures import Figure, Number, apart, as_given, exact, not_negative, plain, positive
from methods.regression import POWERS, Fit, fit
from methods.stability import stability_limit
from methods.text import MethodError, Text
from methods.working import Finding, Step

COEFFICIENT_DIGITS = 8
AREA_DIGITS = 10
RESULT_DIGITS = 6
DEFAULT_READ_BACK_PCT = 15


@dataclass(frozen=True)
class Point:
    label: str
    concentration: Decimal
    area: float


@dataclass(frozen=True)
class ReadBack(Point):
    """A point with the concentration that the line gives for its area."""

    value: Decimal
    error_pct: Decimal
    limit_pct: Decimal
    passed: bool


@dataclass(frozen=True)
class Curve:
    """`slope` and `intercept` are the printed coefficients, and the ones that every result uses.

    `findings` has the failed read-backs, and any lack of levels or injections.
    """

    slope: Decimal
    intercept: Decimal
    fit: Fit
    points: tuple[ReadBack, ...]
    findings: tuple[Finding, ...]
    working: tuple[Step, ...]
    clause: str

    @property
    def passed(self) -> bool:
        return all(point.passed for point in self.points)

    @property
    def highest(self) -> Decimal:
        return max(point.concentration for point in self.points)

    def quantify(self, area: float) -> tuple[Decimal, Step]:
        """A peak smaller than the intercept gives 0: it was seen, so it is below any range but not absent."""
        value, calculation = _read(not_negative(area, Text("Peak area")), self.slope, self.intercept)
        if value < 0:
            value = Figure(0)
            calculation = Text("{calculation}, which is taken as 0", calculation=calculation)
        formula = "C = (A − a)/b" if self.intercept else "C = A/b"
        return value, Step(self.clause, Text("Concentration from the calibration"), formula, calculation)

    def to_json(self) -> dict[str, Any]:
        return {
            "slope": f"{self.slope:f}",
            "intercept": f"{self.intercept:f}",
            "fit": asdict(self.fit),
            "points": [
                {name: f"{v:f}" if isinstance(v, Decimal) else v for name, v in vars(point).items()}
                for point in self.points
            ],
            "findings": [finding.to_json() for finding in self.findings],
            "working": [step.to_json() for step in self.working],
            "clause": self.clause,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        decimals = ("concentration", "value", "error_pct", "limit_pct")
        return cls(
            Figure(data["slope"]),
            Figure(data["intercept"]),
            Fit(**data["fit"]),
            tuple(
                ReadBack(**{**point, **{name: Figure(point[name]) for name in decimals}})
                for point in data["points"]
            ),
            tuple(map(Finding.from_json, data["findings"])),
            tuple(map(Step.from_json, data["working"])),
            data["clause"],
        )


def calibrate(method: Method, analyte_key: str, points: Sequence[Point]) -> Curve:
    method.analyte(analyte_key)
    if (rule := method.calibration) is None:
        raise MethodError("The method {method} uses no calibration line.", method=method.key)
    areas = [plain(positive(p.area, Text("Peak area in {mix}", mix=p.label)), AREA_DIGITS) for p in points]
    for point in points:
        positive(point.concentration, Text("Concentration in {mix}", mix=point.label))
    line = fit([p.concentration for p in points], areas, intercept=rule.intercept, weight=rule.weight)
    if line.slope <= 0:
        raise MethodError(
            "The area of {analyte} does not rise with its concentration. Check which mix each injection is.",
            analyte=analyte_key,
        )
    slope, intercept = plain(line.slope, COEFFICIENT_DIGITS), plain(line.intercept, COEFFICIENT_DIGITS)
    checked = [_read_back(method, analyte_key, point, slope, intercept) for point in points]
    read_backs = tuple(point for point, _ in checked)
    return Curve(
        slope,
        intercept,
        line,
        read_backs,
        tuple(_findings(rule, read_backs)),
        (
            *_line_steps(method.clauses.calibration, rule, points, areas, slope, intercept),
            *(step for _, step in checked),
        ),
        method.clauses.quantitation,
    )


def _read(area: Number, slope: Decimal, intercept: Decimal) -> tuple[Decimal, Text]:
    """Worked from the printed figures, so that a calculator gives the same number."""
    shown = plain(area, AREA_DIGITS)
    value = plain((exact(shown) - exact(intercept)) / exact(slope), RESULT_DIGITS)
    if not intercept:
        return value, Text("{a}/{b} = {result}", a=shown, b=slope, result=value)
    sign = "−" if intercept > 0 else "+"
    return value, Text(
        "({area} {sign} {intercept})/{slope} = {result}",
        area=shown,
        sign=sign,
        intercept=intercept.copy_abs(),
        slope=slope,
        result=value,
    )


def _read_back(
    method: Method, key: str, point: Point, slope: Decimal, intercept: Decimal
) -> tuple[ReadBack, Step]:
    nominal = exact(point.concentration)
    value, reading = _read(point.area, slope, intercept)
    error, limit = 100 * (exact(value) - nominal) / nominal, _read_back_limit(method, key, nominal)
    size, allowed = apart(abs(error), limit)
    shown, passed = Figure(size.copy_negate()) if error < 0 else size, abs(error) <= limit
    calculation = Text(
        "{reading}; 100·({value} − {nominal})/{nominal} = {result} %",
        reading=reading,
        value=value,
        nominal=as_given(point.concentration),
        result=shown,
    )
    step = Step(
        method.clauses.calibration,
        Text("Read-back of {mix}", mix=point.label),
        "100·(C − C₀)/C₀",
        calculation,
        Text("±{limit} %", limit=allowed),
        passed,
    )
    return ReadBack(point.label, point.concentration, float(point.area), value, shown, allowed, passed), step


def _read_back_limit(method: Method, key: str, concentration: Fraction) -> Fraction:
    if method.calibration and method.calibration.read_back_pct:
        return exact(method.calibration.read_back_pct)
    return (
        stability_limit(method, key, concentration).value
        if method.stability
        else Fraction(DEFAULT_READ_BACK_PCT)
    )


def _line_steps(
    clause: str,
    rule: Calibration,
    points: Sequence[Point],
    areas: list[Decimal],
    slope: Decimal,
    intercept: Decimal,
) -> list[Step]:
    title = Text("Slope of the calibration line")
    pairs = [(point.concentration, area) for point, area in zip(points, areas, strict=True)]
    if not rule.intercept and rule.weight == "1/x2":
        factors = [Text("{a}/{b}", a=area, b=as_given(c)) for c, area in pairs]
        average = Text("Σ({values})/{n} = {result}", values=factors, n=len(pairs), result=slope)
        return [Step(clause, title, "b = Σ(A/C)/n", average)]

    def total(x_power: int, y_power: int) -> Decimal:
        return plain(
            sum(exact(c) ** (x_power - POWERS[rule.weight]) * exact(a) ** y_power for c, a in pairs), 14
        )

    sums = {"w": total(0, 0), "xy": total(1, 1), "x": total(1, 0), "y": total(0, 1), "xx": total(2, 0)}
    weight = "w = " + rule.weight.replace("x2", "C²").replace("x", "C")
    if not rule.intercept:
        quotient = Text("{a}/{b} = {result}", a=sums["xy"], b=sums["xx"], result=slope)
        return [Step(clause, title, f"b = ΣwCA/ΣwC², {weight}", quotient)]
    rise = Text("({w}·{xy} − {x}·{y})/({w}·{xx} − {x}²) = {result}", **sums, result=slope)
    offset = Text("({xx}·{y} − {x}·{xy})/({w}·{xx} − {x}²) = {result}", **sums, result=intercept)
    second = Text("Intercept of the calibration line")
    return [
        Step(clause, title, f"b = (Σw·ΣwCA − ΣwC·ΣwA)/(Σw·ΣwC² − (ΣwC)²), {weight}", rise),
        Step(clause, second, "a = (ΣwC²·ΣwA − ΣwC·ΣwCA)/(Σw·ΣwC² − (ΣwC)²)", offset),
    ]


def _findings(rule: Calibration, points: Sequence[ReadBack]) -> Iterator[Finding]:
    for point in points:
        if not point.passed:
            text = Text(
                "{mix} reads back {error} % off, beyond the limit of {limit} %.",
                mix=point.label,
                error=point.error_pct,
                limit=point.limit_pct,
            )
            yield Finding("read_back", text)
    levels = Counter(point.concentration for point in points)
    if len(levels) < rule.levels:
        text = Text(
            "Calibration levels: {count}; the method requires {least}.", count=len(levels), least=rule.levels
        )
        yield Finding("levels", text)
    for level, count in levels.items():
        if count < rule.injections:
            text = Text(
                "Injections at the level {level}: {count}; the method requires {least}.",
                level=level,
                count=count,
                least=rule.injections,
            )
            yield Finding("injections", text)
