"""Rates as a laboratory exports them give the law that they were made from."""

import pytest
from pytest import approx

from crackwake import InputError, fit

RANGES = [6, 7, 8.16, 9.52, 11.11, 12.96, 15.12, 17.64]
HEAD = "dK (MPa√m),da/dN (mm/cycle)"


def table(heading, row, more=""):
    return heading + "\n" + "".join(row(k, 1e-7 * k**3) + "\n" for k in RANGES) + more


def fitted(folder, text, **options):
    (folder / "lab.csv").write_text(text, encoding="utf-8")
    return fit(folder / "lab.csv", **options)


BOTH = table(
    "Cycles,da/dN (mm/cycle),Delta K Applied (kN/mm^1.5),Delta K Effective (kN/mm^1.5)",
    lambda k, rate: f"{1000 * k:.0f},{rate},{k / 1000**0.5},{0.5 * k / 1000**0.5}",
)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (table(f"{HEAD},Validity", "{},{},Valid".format, "20,0.008,Invalid\n24,n/a,Invalid\n"), "rows-invalid"),
        (table(f"{HEAD},Validity", "{},{},".format, "20,0.008,Invalid\n"), "rows-invalid"),
        (table(f"{HEAD},Valid?", "{},{},1".format, "20,0.008,0\n"), "rows-invalid"),
        (table(HEAD, "{},{}".format, "7.5,0\n7.7,-1e-6\n"), "rates-not-positive"),
        (table(f"{HEAD},{HEAD}", "{0},{1},{0},{1}".format), "rate-tables-pooled"),
        (BOTH, "columns-unused"),
    ],
)
def test_only_the_sound_rows_and_the_applied_range_are_fitted(tmp_path, text, code):
    found = fitted(tmp_path, text, ratio=0.1)
    assert (found.law.C * 1e10, found.law.n) == approx((1, 3), rel=1e-4)
    assert [note.code for note in found.warnings] == [code]


def test_the_effective_range_may_be_chosen(tmp_path):
    law = fitted(tmp_path, BOTH, columns={"dK": "Delta K Effective"}).law
    assert law.effective and approx(8, rel=1e-4) == law.C * 1e10


@pytest.mark.parametrize(("titles", "gap"), [("R=0.1,,r=0.5,", ""), ("Test 1: R = 0.1,,,Test 2: R = 0.5,", ",")])
def test_tables_side_by_side_each_have_their_ratio(tmp_path, titles, gap):
    text = table(f"{titles}\n{HEAD},{gap}{HEAD}", lambda k, rate: f"{k},{rate},{gap}{k},{2 * rate}", "20,8e-4\n")
    found = fitted(tmp_path, text, law="walker")
    assert found.law.n == approx(3, rel=1e-4) and len(found.rate) == 17 and not found.warnings
    assert found.law_at(found.k_range, found.ratio) == approx(found.rate, rel=1e-4)
    assert found.rate / (found.k_range / 1000**0.5) ** 3 == approx(1e-7 * (1 + (found.ratio == 0.5)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(f"{HEAD},Validity", "{},{},0".format), "does not say whether"),
        (table(f"{HEAD},Validity", "{},{},Valid".format, "20,0.008,\n"), "line 10: .* does not say whether"),
        (table(f"{HEAD},Flag", "{},{},".format, "20,0.008,Invalid\n"), 'head it "validity"'),
        (table(HEAD, lambda k, _: f"{k},-5"), "not logarithms"),
        (table(f"R=0.1,,,\n{HEAD},{HEAD}", "{0},{1},{0},{1}".format), "each its own R"),
    ],
)
def test_a_doubt_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        fitted(tmp_path, text, ratio=0.1)
