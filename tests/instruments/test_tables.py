from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import Ambiguous, ReadError, read
from instruments.tables import Column, Measured, read_records
from tests.instruments.examples import PEAKS, SIGNAL, TIMES, trace_csv, workbook

HEADERS = {
    "cp1252": ["Retention Time (min)", "Area", "Compound"],
    "cp1251": ["Время, мин", "Площадь", "Компонент"],
    "gb18030": ["保留时间(min)", "峰面积", "组分名"],
}
COLUMNS = [
    Column("code", ["sample", "проба"], required=True),
    Column("taken", ["дата"], "date"),
    Column("concentration", ["концентрация"], "measured"),
]


def peaks(data, choices=None):
    (injection,) = read(data.encode() if isinstance(data, str) else data, "", choices)
    return [(peak.rt_min, peak.area, peak.name) for peak in injection.channels[0].peaks]


def asked(reader, *arguments):
    with pytest.raises(Ambiguous) as caught:
        reader(*arguments)
    return caught.value


@given(
    rows=st.lists(st.tuples(st.integers(1, 9999), st.integers(1, 10**10)), min_size=1, max_size=8),
    code_page=st.sampled_from(list(HEADERS)),
    unicode=st.sampled_from([None, "utf-8", "utf-8-sig", "utf-16"]),
    delimiter=st.sampled_from(",;\t|"),
    marks=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", " "), (",", "."), (".", "'")]),
    order=st.permutations(range(3)),
    case=st.sampled_from([str, str.upper, str.lower]),
    dressed=st.booleans(),
)
def test_a_peak_table_however_it_is_saved(rows, code_page, unicode, delimiter, marks, order, case, dressed):
    def written(hundredths):
        return f"{hundredths / 100:,.2f}".translate(str.maketrans({".": marks[0], ",": marks[1]}))

    table = [list(map(case, HEADERS[code_page])), *([written(t), written(a), "ethanol"] for t, a in rows)]
    table = [[row[at] for at in order] for row in table]
    if dressed:
        table = [["GC results"], [], table[0], [], *table[1:], ["Total", "", ""], ["", "", ""]]
    text = "\r\n".join(delimiter.join(f'"{c}"' if delimiter in c else c for c in row) for row in table)
    assert peaks(text.encode(unicode or code_page)) == [(t / 100, a / 100, "ethanol") for t, a in rows]


def test_a_workbook_with_a_row_of_units_in_seconds():
    rows = [["Area", "RT"], ["pA*s", "s"], [10.5, 90], [20, 150]]
    assert peaks(workbook(Results=rows)) == [(1.5, 10.5, ""), (2.5, 20, "")]


def test_a_workbook_with_a_trace_and_its_peaks_is_one_injection():
    trace = [["Time (min)", "Signal"], *zip(TIMES, SIGNAL, strict=True)]
    (injection,) = read(workbook(Trace=trace, Peaks=[HEADERS["cp1252"], *PEAKS]))
    (channel,) = injection.channels
    assert (len(channel.signal), len(channel.peaks)) == (301, 3)


def test_a_table_of_several_samples():
    text = "Sample,RT (min),Area\nA,1.5,10\nA,2.5,20\nB,1.5,30\n"
    found = {each.sample_name: [p.area for p in each.channels[0].peaks] for each in read(text.encode())}
    assert found == {"A": [10, 20], "B": [30]}


def test_an_area_that_is_no_number_is_never_zero():
    (injection,) = read(b"RT (min);Area\n1.5;0\n2.5;\n3.5;<0.5\n4.5;n.a.\n5.5;ND\n")
    found = [(peak.area, peak.area_remark) for peak in injection.channels[0].peaks]
    assert found == [(0, ""), (None, ""), (None, "<0.5"), (None, "n.a.")]


@pytest.mark.parametrize(("answer", "area"), [("point", 1204), ("comma", 1.204)])
def test_a_lone_thousand_is_asked_about_once_for_its_layout(answer, area):
    doubt = asked(peaks, "RT (min);Area\n2;1,204\n")
    choices = {doubt.questions[0].key: answer}
    assert doubt.preview == [["RT (min)", "Area"], ["2", "1,204"]]
    assert peaks("RT (min);Area\n3;1,204\n", choices) == [(3, area, "")]
    assert asked(peaks, "Area;RT (min)\n1,204;2\n", choices).questions


def test_unknown_headings_are_mapped_by_a_person():
    text = "Tijd;Oppervlak\n1.5;10\n2.25;20\n"
    time, area, *_ = asked(peaks, text).questions
    assert peaks(text, {time.key: "1", area.key: "2"}) == [(1.5, 10, ""), (2.25, 20, "")]


def test_times_that_could_be_seconds_are_asked_about():
    text = "RT,Area\n95.5,10\n150,20\n"
    (question,) = asked(peaks, text).questions
    assert peaks(text, {question.key: "s"})[1] == (2.5, 20, "")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("1.50000,", "Line 152: a number is missing"),
        ("1.50000,n.a.", "Line 152: “n.a.” is not a number"),
        ("1.50000,nan", "Line 152: “nan” is not a number"),
        ("1.50000,12,5", "Line 152 has 3 cells"),
        ("0.10000,5", "does not advance at point 151"),
    ],
)
def test_a_bad_row_of_a_trace_is_named(row, words):
    lines = trace_csv().split("\n")
    lines[151] = row
    with pytest.raises(ReadError, match=words):
        read("\n".join(lines).encode())


@pytest.mark.parametrize(
    ("cell", "meaning"),
    [
        ("", None),
        ("0", Measured("number", Decimal(0))),
        ("10,20", Measured("number", Decimal("10.20"))),
        *((word, Measured("not_detected")) for word in ("ND", "n.d.", "н/о", "未检出")),
        ("n.a.", Measured("not_available")),
        ("<0.5", Measured("below", Decimal("0.5"))),
        ("> 100", Measured("above", Decimal(100))),
    ],
)
def test_each_way_of_giving_no_number_keeps_its_meaning(cell, meaning):
    (record,) = read_records(f"Проба\tКонцентрация, мг/дм³\n007\t{cell}\n", COLUMNS)
    assert record.values == {"code": "007", "taken": None, "concentration": meaning}


@pytest.mark.parametrize(
    "written",
    ["2026-03-25", "25.03.2026", "25.03.26", "3/25/2026", "25 Mar 2026", "2026年3月25日", "25 марта 2026 г."],
)
def test_the_usual_spellings_of_a_date(written):
    assert read_records(f"sample;taken\nA;{written}", COLUMNS)[0].values["taken"] == date(2026, 3, 25)


def test_the_order_of_day_and_month_is_shown_by_another_row_or_asked_about():
    text = "sample,taken\nA,03/04/2026\n"
    (question,) = asked(read_records, text, COLUMNS).questions
    assert read_records(text, COLUMNS, {question.key: "mdy"})[0].values["taken"] == date(2026, 3, 4)
    assert read_records(text + "B,25/04/2026\n", COLUMNS)[0].values["taken"] == date(2026, 4, 3)


@pytest.mark.parametrize("name", ["Не менее", "At least", "Min"])
@pytest.mark.parametrize("unit", ["%", "% об.", "mass %", "mg/l"])
def test_a_heading_of_several_words_keeps_them_all_before_its_unit(name, unit):
    columns = [Column("sample"), Column("min", ("Не менее", "At least"), "number")]
    records = read_records(f"sample\t{name}, {unit}\nA\t20,5\n", columns)
    assert (records[0].values["min"], records.units) == (Decimal("20.5"), {"min": unit})


def test_records_account_for_what_was_left_out():
    records = read_records("Week 13\nsample,taken,colour\nA,2026-03-25,pale\nTotal,,\n", COLUMNS)
    assert [record.line for record in records] == [3]
    assert (records.skipped_lines, records.unused_columns) == ([1, 4], ["colour"])


SAMPLES = "Sample,Injection Date,RT (min),Area\nPale 1,2026-03-25,1.512,10.5\nPale 1,2026-03-25,2.251,20\n"


@pytest.mark.parametrize(
    "saved",
    [
        SAMPLES.replace(",", "\t"),
        SAMPLES.replace(",", " ,", 3),
        SAMPLES.replace("Pale 1", "Pale\xa01", 1),
        SAMPLES.replace("1.512", "１．５１２"),
        SAMPLES + "Total,,3.763,30.5\n",
        SAMPLES + "Checked by the analyst\n",
        f"```\n{SAMPLES}```\n",
    ],
)
def test_what_people_do_to_a_table_of_samples_adds_no_injection(saved):
    assert peaks(saved) == [(1.512, 10.5, ""), (2.251, 20, "")]


def test_a_total_is_no_peak_wherever_its_label_stands():
    assert peaks("RT (min),Area,Name\n1.5,10,a\n2.5,20,b\n,30,Total\n") == [(1.5, 10, "a"), (2.5, 20, "b")]


def test_a_trace_with_a_delimiter_after_each_row():
    (injection,) = read(trace_csv().replace("\n", ",\n").encode())
    assert injection.channels[0].signal.tolist() == SIGNAL.tolist()


def test_two_columns_of_area_of_which_neither_is_meant():
    text = "RT (min),Area,Area\n1.5,10,20\n"
    (question,) = asked(peaks, text).questions
    with pytest.raises(ReadError, match="no column for “Peak area”"):
        peaks(text, {question.key: "none"})
