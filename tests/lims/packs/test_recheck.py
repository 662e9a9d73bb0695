import io
import json
import os
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from lims.packs import cli, layout
from lims.packs.recheck import Damaged, peaks, recheck
from tests.lims.packs.tampering import changed, contents, differences, resealed, sha256, unzipped, zipped

pytestmark = pytest.mark.django_db  # or the test database is not made when these tests run alone

DEMO = ("B-101 r1", "EO-201 r1", "EO-203 r1", "F-303 r1", "F-303 r2", "QC-01 r1")
OTHERS = (
    *("four determinations and a blank", "a deviation", "a manual integration", "a packed column"),
    *("standard addition", "out of specification", "an exclusion", "a new series", "entered areas"),
    "a file's own table",
)
RELEASED = sorted((Path(__file__).parent / "released").glob("*.zip"))


def one_up(figure):
    """In its last digit."""
    number = Decimal(figure)
    return format(number + Decimal(1).scaleb(number.as_tuple().exponent), "f")


def test_these_are_all_the_demos_reports(packs):
    assert {name for name in packs if name.endswith((" r1", " r2"))} == set(DEMO)


@pytest.mark.parametrize("name", [*DEMO, *OTHERS])
def test_every_kind_of_report_agrees(packs, name):
    findings = recheck(io.BytesIO(packs[name]))
    assert findings.differences == []
    assert findings.pack.analyses[0].stated.results
    assert bool(findings.notes) == (name == "a manual integration")


@pytest.mark.parametrize("name", OTHERS)
def test_nothing_that_happens_later_shows_in_a_pack(packs, name):
    assert unzipped(packs[f"{name}, later"]) == unzipped(packs[name])


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_packs_of_released_formats_still_agree(path):
    assert recheck(path).differences == []


def test_a_pack_has_all_that_the_report_rests_on(packs):
    pack = packs["four determinations and a blank"]
    files, data = unzipped(pack), contents(pack)
    (calibration,) = data["calibrations"].values()
    # Four determinations, four mixes twice, a check of two injections, and the blank.
    assert len([name for name in files if name.startswith("raw/")]) == 4 + 8 + 2 + 1
    assert data["chromatograms"][calibration["blanks"][0]]["title"].startswith("Blank")
    assert [len(mix["weighings"]) for mix in data["mixes"].values()] == [13, 0, 0, 0]
    assert files["report.pdf"].startswith(b"%PDF")
    assert sha256(files["signed/approval.json"]) == data["report"]["fingerprint"]
    kinds = {json.loads(line)["model"] for line in files["history/trail.jsonl"].splitlines()}
    assert {"samples.determination", "calibration.weighing", "intake.upload", "review.decision"} <= kinds
    assert "accounts.user" not in kinds


def test_the_cases_are_what_their_names_say(packs):
    def analysis(name):
        return contents(packs[name])["analyses"][0]

    assert analysis("a new series")["stated"]["results"]["methanol"]["mean"] == "262"  # 13.1 × 20
    assert analysis("a new series")["stated"]["results"]["acetone"]["mean"] == "10.3"  # 5.15 × 2
    assert analysis("an exclusion")["stated"]["results"]["methanol"]["determinations"] == [1, 5]
    assert analysis("out of specification")["stated"]["conformity"]["status"] == "fails"
    assert analysis("F-303 r1")["stated"]["sums"]["saturated"]["value"]
    assert {
        each["areas_from"] for each in contents(packs["a file's own table"])["chromatograms"].values()
    } == {"table"}


def test_users_text_is_no_path_and_starts_no_line(packs):
    for pack in packs.values():
        assert all(
            set(name) <= set("abcdefghijklmnopqrstuvwxyz0123456789./-ADEHMRSU") for name in unzipped(pack)
        )
    assert "excluded: ../=Пиво <b>" in unzipped(packs["an exclusion"])["working.txt"].decode()


@pytest.mark.skipif(not shutil.which("sha256sum"), reason="needs sha256sum")
def test_sha256sum_accepts_the_checksums(packs, tmp_path):
    shutil.unpack_archive(_saved(packs["B-101 r1"], tmp_path), tmp_path / "pack")
    checked = subprocess.run(
        ["sha256sum", "--strict", "-c", "SHA256SUMS"], cwd=tmp_path / "pack", capture_output=True
    )
    assert checked.returncode == 0
    assert checked.stdout.count(b"\n") == len(unzipped(packs["B-101 r1"])) - 1


def test_resealing_alone_changes_nothing(packs):
    assert differences(resealed(unzipped(packs["B-101 r1"]))) == []


def test_one_changed_area_is_named(packs):
    pack = packs["B-101 r1"]
    (number,) = contents(pack)["chromatograms"]["P1"]["names"]["methanol"]["peaks"]
    area = contents(pack)["chromatograms"]["P1"]["peaks"][number - 1]["area"]
    (found,) = differences(changed(pack, f"chromatograms/P1/peaks/{number - 1}/area", one_up))
    assert found.startswith("Chromatogram P1, B-101")
    assert found.endswith(
        f"(methanol): the pack states an area of {one_up(area)}, the raw trace gives {area}"
    )


@pytest.mark.parametrize(
    ("name", "path", "place"),
    [
        ("a manual integration", "chromatograms/P1/peaks/3/area", "peak 4"),
        ("a file's own table", "chromatograms/P2/peaks/0/area", "the file's table has"),
        ("B-101 r1", "mixes/M1/weighings/12/reading_mg", "Mix M1, MIX-1 / concentrations / acetaldehyde"),
        ("B-101 r1", "mixes/M2/aliquot_cm3", "Mix M2, MIX-2 / concentrations"),
        ("B-101 r1", "mixes/M3/stated/concentrations/methanol", "MIX-3 / concentrations / methanol"),
        ("B-101 r1", "calibrations/C1/stated/methanol/slope", "methanol / slope"),
        ("B-101 r1", "calibrations/C1/stated/methanol/points/0/area", "methanol / points / 1 / area"),
        ("B-101 r1", "calibrations/C1/stability_checks/0/stated/acetone/measured", "acetone / measured"),
        ("B-101 r1", "analyses/0/stated/results/methanol/value", "results / methanol / value"),
        ("B-101 r1", "analyses/0/stated/results/methanol/error", "results / methanol / error"),
        ("B-101 r1", "analyses/0/dilution", "results / methanol / value"),
        ("EO-201 r1", "analyses/0/specification/limits/limits/2/max", "linalool / bounds"),
        ("EO-203 r1", "analyses/0/mass_sample_g", "determinations / 2 / values / linalool"),
        ("EO-203 r1", "factor_sets/F1/runs/0/masses/linalool", "linalool / parts / 1"),
        ("F-303 r2", "factor_sets/F1/runs/0/masses/C4:0", "Factors F1"),
        ("F-303 r2", "analyses/0/stated/sums/saturated/value", "sums / saturated"),
        ("standard addition", "analyses/0/mass_added_g", "determinations / 4 / values / linalool"),
        ("a new series", "analyses/0/series/0/dilution", "results / methanol / mean"),
        ("a new series", "analyses/0/determinations/2/entered_values/methanol", "determinations / 3"),
        ("entered areas", "analyses/0/determinations/0/entered_areas/linalool/0", "determinations / 1"),
    ],
)
def test_a_changed_figure_is_named_though_the_checksums_match(packs, name, path, place):
    assert any(place in found for found in differences(changed(packs[name], path, one_up)))


def test_a_result_changed_with_its_inputs_is_not_what_was_signed(packs):
    pack = changed(packs["a new series"], "analyses/0/stated/results/acetone/text", lambda _: "1 mg/dm³")
    (found,) = differences(pack)
    assert "results / acetone / text: the pack states 1 mg/dm³, signed was" in found
    files = unzipped(packs["a new series"])
    files["signed/results-1.json"] = files["signed/results-1.json"].replace(b'"5.1"', b'"5.0"')
    assert "signed/results-1.json: these are not the results that the approval names" in differences(
        resealed(files)
    )


@pytest.mark.parametrize("at", [200, -1000, -1])
def test_a_changed_raw_byte_is_named(packs, at):
    files = unzipped(packs["B-101 r1"])
    before, raw = sha256(files["raw/file-1.cdf"]), bytearray(files["raw/file-1.cdf"])
    raw[at] ^= 1
    files["raw/file-1.cdf"] = bytes(raw)
    assert "raw/file-1.cdf: its checksum is not the one in SHA256SUMS" in differences(zipped(files))
    assert any("not the file that the history shows" in found for found in differences(resealed(files)))
    files["history/trail.jsonl"] = files["history/trail.jsonl"].replace(before.encode(), sha256(raw).encode())
    assert any("does not match its hash" in found for found in differences(resealed(files)))


def test_other_changed_files_are_named(packs):
    files = unzipped(packs["EO-201 r1"])
    assert differences(resealed(files | {"report.pdf": b"%PDF"})) == [
        "report.pdf: it is not the report that the history shows as issued"
    ]
    assert differences(zipped(files | {"more.txt": b""})) == ["more.txt: the file has been added to the pack"]
    working = files["working.txt"].replace(b"linalool: 3", b"linalool: 4")
    assert any(
        found.startswith("working.txt, line")
        for found in differences(zipped(files | {"working.txt": working}))
    )
    del files["raw/file-2.cdf"]
    assert "raw/file-2.cdf: the file is missing" in differences(zipped(files))


def test_a_better_integrator_is_no_false_alarm(packs, monkeypatch):
    integrate = peaks.integrate
    monkeypatch.setattr(
        peaks, "integrate", lambda time, signal, events: integrate(time, signal * 1.01, events)
    )
    findings = recheck(io.BytesIO(packs["EO-201 r1"]))
    assert findings.differences == []
    assert len(findings.notes) == 3
    assert "by +1.0" in findings.notes[0]


def _with(pack, **fields):
    return zipped(unzipped(pack) | {"pack.json": json.dumps(contents(pack) | fields)})


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda pack: b"", "not a zip"),
        (lambda pack: pack[: len(pack) // 2], "cut short"),
        (lambda pack: pack[:2000] + bytes(50) + pack[2050:], "cannot be unpacked"),
        (lambda pack: zipped({"a.txt": ""}), "not an audit pack"),
        (lambda pack: zipped({"pack.json": "{"}), "pack.json is not JSON"),
        (lambda pack: zipped({"pack.json": "[" * 100_000}), "pack.json is not JSON"),
        (lambda pack: zipped(dict.fromkeys(map(str, range(5001)), "")), "limit of 5000 files"),
        (lambda pack: zipped(dict.fromkeys((f"{n:01000}" for n in range(2500)), "")), "limit of 5000 files"),
        (lambda pack: _with(pack, version=2), "Update gclims"),
        (lambda pack: _with(pack, report={}), "damaged at report / number"),
        (lambda pack: _with(pack, chromatograms={}), "refers to the chromatogram P1"),
        (lambda pack: zipped(unzipped(pack) | {"history/trail.jsonl": "[]"}), "history/trail.jsonl"),
        (lambda pack: zipped(unzipped(pack) | {"methods/method-1.toml": "="}), "methods/method-1.toml"),
    ],
)
def test_a_damaged_pack_is_refused_in_words(packs, damage, message):
    with pytest.raises(Damaged, match=message):
        recheck(io.BytesIO(damage(packs["EO-201 r1"])))


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_FILE_BYTES"])
def test_an_oversized_pack_is_refused(packs, monkeypatch, limit):
    monkeypatch.setattr(layout, limit, 1000)
    with pytest.raises(Damaged, match="than the limit"):
        recheck(io.BytesIO(packs["EO-201 r1"]))


def _saved(pack, folder):
    (folder / "pack.zip").write_bytes(pack)
    return str(folder / "pack.zip")


def test_the_command_says_what_differs_and_what_it_trusts(packs, tmp_path, capsys):
    pack = changed(packs["entered areas"], "analyses/0/mass_sample_g", one_up)
    assert cli.main([_saved(pack, tmp_path)]) == 1
    printed = capsys.readouterr().out
    assert "determination 1: its areas were entered by hand" in printed
    assert "results / linalool / value: the pack states" in printed
    assert cli.main([str(tmp_path / "none.zip")]) == 2
    assert "cannot be opened" in capsys.readouterr().err


def test_the_command_needs_no_django_and_makes_no_data_folder(packs, tmp_path):
    script = "import sys; sys.modules['django'] = None; from lims.cli import main; main()"
    command = [sys.executable, "-c", script, "recheck", _saved(packs["F-303 r2"], tmp_path)]
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | {"GCLIMS_DATA": str(tmp_path / "data")}
    )
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "All agrees.")
    assert not (tmp_path / "data").exists()
