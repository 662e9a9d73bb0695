"""What pack.json holds. Every later release reads it, so fields may be added with a default, never renamed.

Numbers are decimal strings, as they are calculated with. Records refer to each other by their keys.
"""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, FiniteFloat, PlainSerializer

from methods.identification import State

FORMAT, VERSION = "gclims audit pack", 1

CONTENTS, CHECKSUMS, README, WORKING = "pack.json", "SHA256SUMS", "README.txt", "working.txt"
PDF, SIGNATURE = "report.pdf", "signed/approval.json"
HISTORY, HISTORY_TABLE = "history/trail.jsonl", "history/trail.csv"

MAX_FILES = 5_000
MAX_FILE_BYTES = 100 * 2**20
MAX_BYTES = 2 * 2**30  # unpacked, in all

Number = Annotated[Decimal, Field(max_digits=80), PlainSerializer(lambda number: format(number, "f"))]
Figure = str | None  # a stated result, in which the trailing zeros count
Working = list[str]
# Fields that are sentences. A later release may word them better, so they are not recomputed.
WORDING = ("text", "working")


class Peak(BaseModel):
    """`baseline` has the corners of the line that was integrated above, from the first limit to the last."""

    rt_min: FiniteFloat
    area: Number
    code: str = ""
    label: str = ""  # in the file's own table
    baseline: list[tuple[FiniteFloat, FiniteFloat]] = []


class Name(BaseModel):
    """Peaks are counted from 1."""

    state: State
    peaks: list[Annotated[int, Field(ge=1)]]


class Chromatogram(BaseModel):
    title: str
    method: str
    file: str
    position: int = Field(ge=1)  # among the file's injections
    answers: dict[str, str]
    channel: str
    areas_from: Literal["trace", "table"]
    area_unit: str
    manual: bool
    named_by_file: bool
    peaks: list[Peak]
    names: dict[str, Name]


class Contents(BaseModel):
    concentrations: dict[str, Figure]
    working: Working


class Impurity(BaseModel):
    value: Number
    unit: Literal["mg_per_dm3", "percent_by_volume"]


class Solvent(BaseModel):
    code: str
    method: str
    ethanol_pct: Number
    strength_pct: Number
    basis: Literal["", "as_is", "anhydrous"]
    impurities: dict[str, Impurity]
    stated: Contents


class Weighing(BaseModel):
    analyte: str
    reading_mg: Number
    purity_pct: Number | None
    lot: str


class Mix(BaseModel):
    """A mix comes after the one that it was made from."""

    code: str
    kind: Literal["weighed", "diluted", "certified"]
    method: str
    made_on: str
    unit: str
    certificate: str
    certified: dict[str, Number]
    made_from: str | None
    solvent: str | None
    tare_mg: Number | None
    weighings: list[Weighing]
    aliquot_cm3: Number | None
    flask_cm3: Number | None
    stated: Contents


class Point(BaseModel):
    concentration: Figure
    area: Figure
    read_back: Figure
    passed: bool


class Line(BaseModel):
    slope: Figure
    intercept: Figure
    points: list[Point]
    working: Working


class MixInjection(BaseModel):
    chromatogram: str
    mix: str


class Stability(BaseModel):
    calculated: Figure
    measured: Figure
    deviation_pct: Figure
    limit_pct: Figure
    stable: bool
    working: Working


class Check(BaseModel):
    title: str
    mix: str
    chromatograms: list[str]
    stated: dict[str, Stability]


class Calibration(BaseModel):
    title: str
    method: str
    injections: list[MixInjection]
    stated: dict[str, Line]
    stability_checks: list[Check]
    blanks: list[str]


class FactorRun(BaseModel):
    chromatogram: str | None
    entered_areas: dict[str, Number]
    masses: dict[str, Number]


class Factor(BaseModel):
    value: Figure
    parts: list[Figure]  # K of each run or, for a correction factor, the mass percent and K
    working: Working


class FactorSet(BaseModel):
    """With a `standard` it gives response factors; without, correction factors."""

    title: str
    method: str
    standard: str
    runs: list[FactorRun]
    stated: dict[str, Factor]


class Determination(BaseModel):
    """From a chromatogram, entered values or entered areas. With none of them, its file gave no peaks."""

    number: int
    made_at: str
    chromatogram: str | None
    calibration: str | None
    entered_values: dict[str, Number | None]  # None is no peak
    entered_areas: dict[str, Annotated[list[Number], Field(max_length=2)]]  # none, area, or height and width
    column_kind: str
    role: Literal["", "added", "alone"]
    mass_sample_g: Number | None
    mass_added_g: Number | None
    excluded: str


class Series(BaseModel):
    """Without analytes, it only changes the dilution of the later determinations."""

    analytes: list[str]
    after: list[int]
    passed_over: list[int] = []  # those of `after` that were excluded when it began
    dilution: Number
    cause: str


class Value(BaseModel):
    state: str
    value: Figure
    working: Working


class Values(BaseModel):
    values: dict[str, Value]
    retention_min: dict[str, Figure]
    working: Working


class Result(BaseModel):
    status: str
    determinations: list[int]
    dilution: Figure
    statistic: str
    mean: Figure
    spread: Figure
    limit: Figure
    value: Figure
    error: Figure
    bound: Figure
    text: str
    working: Working


class Sum(BaseModel):
    value: Figure
    working: Working


class Limit(BaseModel):
    status: str
    bounds: list[Figure]
    value: Figure
    text: str
    working: Working


class Conformity(BaseModel):
    status: str
    limits: dict[str, Limit]
    text: str


class Results(BaseModel):
    unit: str
    determinations: dict[str, Values]
    results: dict[str, Result]
    given_up: dict[str, Result]
    sums: dict[str, Sum]
    conformity: Conformity | None


class Specification(BaseModel):
    title: str
    source: str
    limits: dict[str, Any]


class Analysis(BaseModel):
    title: str
    method: str
    signed: str  # the file with the results exactly as they were signed
    quantitation: Literal["external_standard", "normalisation", "internal_standard", "standard_addition"]
    analytes: list[str]  # empty for all
    dilution: Number
    standard: str
    neighbour: str
    solvent_until_min: Number | None
    mass_sample_g: Number | None
    mass_added_g: Number | None
    factors: str | None
    specification: Specification | None
    determinations: list[Determination]  # in the order made
    series: list[Series]
    stated: Results


class Report(BaseModel):
    number: str
    issued_at: str
    sample: str
    revision: int
    approved_by: str
    approved_at: str
    fingerprint: str  # of what was signed; the report prints it
    deviations: list[str]


class Pack(BaseModel):
    format: str = FORMAT
    version: int = VERSION
    report: Report
    analyses: list[Analysis] = []
    calibrations: dict[str, Calibration] = {}
    factor_sets: dict[str, FactorSet] = {}
    solvents: dict[str, Solvent] = {}
    mixes: dict[str, Mix] = {}
    chromatograms: dict[str, Chromatogram] = {}
    raw_files: dict[str, str] = {}  # the name under which each was uploaded
    sha256: dict[str, str] = {}  # of every other file
