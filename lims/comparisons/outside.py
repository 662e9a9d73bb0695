"""Reading results that come from outside, such as another laboratory's or a certificate's."""

from collections.abc import Iterator
from dataclasses import dataclass

from instruments import ReadError
from instruments.tables import Column, Measured, values
from lims.core.errors import Refused
from lims.core.numbers import parse_decimal
from lims.core.pasting import TableForm
from lims.core.words import printable
from methods.comparison import MAX_N

ANALYTE = (
    "Analyte",
    "Component",
    "Compound",
    "Substance",
    "Fatty acid",
    "Parameter",
    "Компонент",
    "Вещество",
)
ANALYTE_ELSEWHERE = (
    "Аналит",
    "Показатель",
    "Наименование показателя",
    "Жирная кислота",
    "组分",
    "待测组分",
    "成分",
    "检测项目",
)
RESULT = ("Result", "Mean", "Value", "Assigned value", "Certified value", "Результат", "Среднее", "Значение")
RESULT_ELSEWHERE = (
    "Результат испытаний",
    "Аттестованное значение",
    "结果",
    "检测结果",
    "平均值",
    "标准值",
    "指定值",
    "数值",
)
AMOUNT = (
    "Concentration",
    "Content",
    "Amount",
    "Концентрация",
    "Массовая концентрация",
    "Массовая доля",
    "含量",
)
COLUMNS = (
    Column(
        "analyte", (*ANALYTE, *ANALYTE_ELSEWHERE), required=True, fallbacks=("Name", "Наименование", "名称")
    ),
    Column("result", (*RESULT, *RESULT_ELSEWHERE), "measured", required=True, fallbacks=AMOUNT),
    Column("n", ("n", "Determinations", "Replicates", "Число определений", "测定次数"), "number"),
    Column("unit", ("Unit", "Units", "Ед. изм.", "Единица измерения", "单位")),
)


@dataclass(frozen=True)
class Theirs:
    """One result of the other lab: the mean of `n` determinations. An empty `unit` means ours."""

    name: str
    result: Measured
    n: int
    unit: str = ""


def read_result(typed: str) -> Measured:
    """A number with either decimal mark, or "nd", "<0.5" and the like. What follows a ± is not needed."""
    typed = values.without_error(typed)
    try:
        return Measured("number", parse_decimal(typed))
    except Refused:
        try:
            found = values.measured(typed.replace(",", "."), ".", 1)
        except ReadError:
            found = None
        if found is None or found.kind == "number":
            raise
        return found


class ResultsForm(TableForm):
    columns = COLUMNS

    def pasted(self, usual_n: int) -> Iterator[Theirs]:
        for record in self.records:
            row = record.values
            n = usual_n if row["n"] is None else row["n"]
            if not (1 <= n <= MAX_N and n == int(n)):
                raise Refused("Line {line}: {n} is not a number of determinations.", line=record.line, n=n)
            if row["result"] is not None:
                unit = row["unit"] or self.records.units.get("result", "")
                yield Theirs(printable(row["analyte"], 200), row["result"], int(n), unit)
