import json

import pytest

from lims.integrate_cli import main
from methods.signals import SimulatedPeak, simulate


@pytest.fixture
def trace_file(tmp_path):
    time, signal = simulate([SimulatedPeak(1, 4000, 1.5), SimulatedPeak(2, 9000, 2)], end_min=3, noise=0.5)
    rows = "".join(f"{t:.6f},{value:.3f}\n" for t, value in zip(time, signal, strict=True))
    path = tmp_path / "run.csv"
    path.write_text("Time (min),Signal (pA)\n" + rows)
    return str(path)


def test_json_has_a_line_for_each_file_and_a_bad_one_stops_nothing(trace_file, tmp_path, capsys):
    missing = str(tmp_path / "missing.cdf")
    assert main([missing, trace_file, "--json"]) == 1
    bad, good = map(json.loads, capsys.readouterr().out.splitlines())
    assert (bad.keys(), bad["file"], good["file"]) == ({"file", "error"}, missing, trace_file)
    channel = good["injections"][0]["channels"][0]
    assert (channel["points"], channel["end_min"]) == (3601, 3)
    assert [peak["area"] for peak in channel["peaks"]] == pytest.approx([4000, 9000], rel=0.005)


def test_the_table_has_a_row_for_each_peak(trace_file, capsys):
    assert main([trace_file]) == 0
    *_, title, _, first, second = capsys.readouterr().out.splitlines()
    assert "2 peaks" in title
    assert [(row.split()[0], row.split()[-1]) for row in (first, second)] == [
        ("1.000", "BB"),
        ("2.000", "BB"),
    ]


def test_a_file_with_only_a_peak_table_is_an_error(shared, capsys):
    assert main([str(shared / "corpus/files/shimadzu/fame37-tables.txt")]) == 1
    assert "no trace" in capsys.readouterr().out


def test_a_question_is_printed_with_the_option_that_answers_it(tmp_path, capsys):
    time, signal = simulate([SimulatedPeak(6, 4000, 5)], end_min=12, rate_hz=1, noise=0.5)
    rows = "".join(f"{60 * t:.1f},{value:.2f}\n" for t, value in zip(time, signal, strict=True))
    (file := tmp_path / "run.csv").write_text("Time,Signal\n" + rows)
    assert main([str(file)]) == 1
    (seconds,) = (line for line in capsys.readouterr().out.splitlines() if line.endswith("Seconds"))
    assert main([str(file), "--json", "--choose", seconds.split('"')[1]]) == 0
    (peak,) = json.loads(capsys.readouterr().out)["injections"][0]["channels"][0]["peaks"]
    assert (peak["rt_min"], peak["area"]) == pytest.approx((6, 4000), rel=0.01)
