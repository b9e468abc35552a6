import csv

from crackwake import Study
from crackwake.notes import assumed, caution, unsafe
from crackwake.shown_units import Display, mm
from crackwake.studies.batch.ledger import Record
from crackwake.studies.batch.summary import gather, write_summary

LIVES = {name: {"cycles": 1, "end": "fracture"} for name in "ab"}


def sweep(count):
    return Study(
        case="larue-a2-30", sweep={"loading.factor": [1 + i / count for i in range(count)]}, reports=False
    )


def record(index):
    warnings = [caution("rough", "It is rough.").about("a")]
    if index >= 35 and index != 1500:
        warnings.append(unsafe("far", "Past {a:.6g}.", a=mm(25.4 * index)).about("ab"[index % 2]))
    return Record(LIVES, warnings, [assumed("flat", "It is flat.")])


def test_each_note_shows_once_with_its_cases_and_the_unsafe_first():
    batch = gather(sweep(2500), record, 0)
    assert list(map(Display("in, ksi").text, batch.warnings)) == [
        "b, a: Past 35–2499 in. (2,464 of 2,500 cases: 36–1500, 1502–2500)",
        "a: It is rough. (all 2,500 case(s))",
    ]
    assert (batch.assumptions, [note.code for note in batch.notes]) == (["It is flat."], ["far", "rough", "flat"])


def test_text_that_differs_in_every_case_is_cut_short_and_counted():
    batch = gather(sweep(2500), lambda index: Record(LIVES, failure=f"fault {index}"), 0)
    assert (batch.failed, len(batch.failures)) == (2500, 21)
    assert batch.failures[-1].endswith("(2,480 of 2,500 cases: 21–2500)")


def test_a_row_has_the_warnings_of_its_own_prediction(tmp_path):
    write_summary(sweep(36), record, tmp_path / "summary.csv")
    with (tmp_path / "summary.csv").open() as handle:
        assert [row["warnings"] for row in csv.DictReader(handle)][-2:] == ["a: It is rough.", "b: Past 889 mm."]
