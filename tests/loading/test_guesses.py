"""A spectrum file gives the loads that it shows, or says what was taken for what."""

import pytest

from crackwake.cases.sections.given_spectra import Blocks, Mission
from crackwake.errors import InputError
from crackwake.loading.spectrum_files import read_spectrum, spectrum_warnings


@pytest.fixture
def file(tmp_path):
    def write(text, name="loads.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def rows(cycles):
    return list(zip(cycles.maxima, cycles.minima, cycles.counts, strict=True))


@pytest.mark.parametrize("heading", ["# Rng Avg Cnt", "// range mean count", "range mean cycles # by rainflow"])
def test_headings_count_behind_or_before_a_comment_sign(file, heading):
    path = file(f"{heading}\n100 60 500\n150 80 30\n")
    assert rows(read_spectrum(path, True).cycles) == [(110, 10, 500), (155, 5, 30)]
    assert not spectrum_warnings(path, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# Rng Mittel Cnt\n100 60 5\n", '"Mittel": not understood'),
        ("# Spanne,Mittel,Zahl\n100,60,5\n", "Spanne,Mittel,Zahl"),
        ("Spanne Mittel Zahl\n100 60 5\n", "Spanne Mittel Zahl"),
        ("150 0 1 a hard landing on a rough runway\n100 0 5\n", "line 1: .* put # before"),
        ("100 0 5\n1.#INF 0 5\n", "line 2"),
    ],
)
def test_doubtful_blocks_are_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        read_spectrum(file(text), True)


@pytest.mark.parametrize(
    ("text", "blocks", "said"),
    [
        ("100 60 5\n", True, "taken as max, min, cycles"),
        ("# Spanne Mittel Zahl\n100 60 5\n", True, '"Spanne Mittel Zahl" is taken as a title'),
        ("block,max,min,cycles,flights\n1,100,60,5,20\n", True, 'no use is made of "flights".'),
        ("# Nz\n0\n3\n1\n2\n", False, 'under "Nz" is taken as stress'),
        ("time,load,bending\n0,0,5\n1,9,2\n2,1,7\n", False, 'no use is made of "bending".'),
        ("250 a hard landing\n0\n100\n20\n", False, "taken as a title, not as a value"),
    ],
)
def test_a_guess_is_said(file, text, blocks, said):
    (warning,) = spectrum_warnings(file(text), blocks)
    assert said in warning


def test_a_unit_counts_behind_a_comment_sign(file):
    assert read_spectrum(file("# Spannung (ksi)\n0\n30\n10\n20\n"), False).unit == "ksi"


@pytest.mark.parametrize("separator", [" ", ",", ";", "\t"])
@pytest.mark.parametrize(
    "note", ["  #hard landing", "#hard", ' # a "hard" one, 2 g', " // hard", "{}#hard landing"]
)
@pytest.mark.parametrize("heading", ["", "max min cycles\n", "#max min cycles\n"])
def test_a_remark_may_follow_any_row(file, separator, note, heading):
    lines = [f"{row.replace(' ', separator)}{note.format(separator)}\n" for row in ("150 0 1", "100 20 5")]
    path = file(heading.replace(" ", separator) + "".join(lines))
    assert rows(read_spectrum(path, True).cycles) == [(150, 0, 1), (100, 20, 5)]


@pytest.fixture
def parts(file):
    return file("1 1\n1.0 0 10\n", "s01.sub"), file("2 1\n0.5 0.1 3\n", "S02.SUB")


def test_an_sp3_file_applies_its_parts_in_turn_and_sees_them_change(file, parts):
    loading = Blocks(file=file("wing root\nFlight\nBLOCKED\n2\n", "s.sp3"), scale=100.0)
    assert rows(loading.program(1.0)) == [(100, 0, 10), (50, 10, 3)]
    assert not loading.reading_warnings
    file("2 1\n0.75 0.1 30\n", "S02.SUB")
    assert rows(loading.program(1.0))[1] == (75, 10, 30)


def test_a_sub_file_has_no_other_columns(file):
    with pytest.raises(InputError, match='"factor" has no place'):
        read_spectrum(file("1 1\nmax min cycles factor\n1.0 0 10 2\n", "s01.sub"), True)


def test_a_part_that_is_not_applied_is_named(file, parts):
    for path in (parts[0], file("wing\nFlight\nCYCLExCYCLE\n1\n", "s.sp3")):
        (warning,) = Blocks(file=path, scale=100.0).reading_warnings
        assert "NOT applied: S02.SUB." in warning
    assert not Mission(flights=[{"file": part} for part in parts], scale=100.0).reading_warnings


@pytest.mark.parametrize(("end", "message"), [("BLOCKED\n3\n", "put s03.sub beside it"), ("2\n", "BLOCKED or")])
def test_an_unsound_sp3_file_is_refused(file, parts, end, message):
    with pytest.raises(InputError, match=message):
        read_spectrum(file(f"wing\nFlight\n{end}", "s.sp3"), True)
