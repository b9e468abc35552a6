import numpy as np
import pytest

from crackwake import InputError
from crackwake.cases.sections.given_spectra import PeaksAndValleys
from crackwake.loading.rpc import read_channel
from crackwake.loading.spectrum_files import read_spectrum

COUNTS = [1000, 5000, 9000, 2000, -3000, 4000, 7000, 1000]


def history(folder, keys=None, cut=0, order="<"):
    """Two channels in two groups of four samples."""
    header = {
        "FORMAT": "BINARY", "NUM_HEADER_BLOCKS": 6, "NUM_PARAMS": 0, "FILE_TYPE": "TIME_HISTORY", "DELTA_T": 0.01,
        "CHANNELS": 2, "FRAMES": 2, "PTS_PER_FRAME": 4, "PTS_PER_GROUP": 4,
    }  # fmt: skip
    for number, (name, unit) in enumerate([("Stroke", "mm"), ("Axial force", "kN")], 1):
        own = {"DESC": name, "UNITS": unit, "SCALE": "2.0E-03", "UPPER_LIMIT": 1.0, "LOWER_LIMIT": -1.0}
        header |= {f"{key}.CHAN_{number}": value for key, value in own.items()}
    header |= keys or {}
    header["NUM_PARAMS"] = len(header)
    text = "".join(key.ljust(32, "\0") + str(value).ljust(96, "\0") for key, value in header.items())
    samples = np.array([1, 2, 1, 2, *COUNTS[:4], 1, 2, 0, 0, *COUNTS[4:]], f"{order}i2").tobytes()
    (folder / "rig.rsp").write_bytes(text.ljust(6 * 512, "\0").encode() + samples[: len(samples) - cut])
    return folder / "rig.rsp"


@pytest.mark.parametrize("column", ["axial force", "2"])
def test_a_channel_gives_its_peaks_and_valleys_in_its_own_unit(tmp_path, column, capsys):
    loading = PeaksAndValleys(file=history(tmp_path), column=column)
    cycles = loading.cycles(100.0)
    assert sorted(zip(cycles.maxima.round(3), cycles.minima.round(3), strict=True)) == [(140, -60), (180, 20)]
    assert loading.reading_warnings == [] and capsys.readouterr().err == ""
    assert any('and not 1 "Stroke"' in note for note in loading.assumptions)


def test_a_unit_that_is_no_load_and_a_filled_frame_are_told(tmp_path):
    loading = PeaksAndValleys(file=history(tmp_path), column="Stroke", scale=1e4)
    assert loading.cycles(1.0).maxima == pytest.approx(40)
    assert ["ends in zeros" in loading.reading_warnings[0], "is no load" in loading.reading_warnings[1]] == [1, 1]


@pytest.mark.parametrize(
    ("column", "keys", "cut", "message"),
    [
        (None, {}, 0, '1 "Stroke", 2 "Axial force"'),
        ("2", {}, 2, "truncated"),
        ("2", {"FORMAT": "ASCII"}, 0, "export the channel as CSV"),
        ("2", {"SCALE.CHAN_2": "big"}, 0, 'SCALE.CHAN_2 is "big"'),
        ("2", {"SAMPLES": 9}, 0, "more SAMPLES"),
        ("2", {"PTS_PER_FRAME": 0}, 0, "no count"),
        ("2", {"FRAMES": "many"}, 0, "cannot be read as RPC III"),
    ],
)
def test_a_file_that_cannot_be_read_rightly_is_refused(tmp_path, column, keys, cut, message):
    with pytest.raises(InputError, match=message):
        read_spectrum(history(tmp_path, keys, cut), False, column=column)


@pytest.mark.parametrize("scale", ["1E-03", "1e-3", "1.0E-03", "0.001", "1D-03", "10"])
@pytest.mark.parametrize(("form", "order"), [("BINARY", "<"), ("BINARY_IEEE_BIG_END", ">")])
def test_a_scale_is_any_number_and_the_bytes_have_either_order(tmp_path, scale, form, order):
    path = history(tmp_path, {"SCALE.CHAN_2": scale, "FORMAT": form, "DELTA_T": "4E-03"}, order=order)
    assert read_channel(path, "2").values == pytest.approx(np.array(COUNTS) * (10 if scale == "10" else 1e-3))


def test_degrees_are_not_turned_into_radians(tmp_path):
    loading = PeaksAndValleys(file=history(tmp_path, {"UNITS.CHAN_2": "deg"}), column="2", scale=10.0)
    assert loading.cycles(1.0).maxima.max() == pytest.approx(180)
    assert "1 deg is taken as 10 MPa" in loading.reading_warnings[0]


@pytest.mark.parametrize("kind", [int, float])
def test_the_file_of_another_program_is_read_as_it_reads_it(tmp_path, kind):
    rpc3 = pytest.importorskip("rpc3")
    loads = np.random.default_rng(0).normal(size=(3, 700)).astype("f4")
    channels = [rpc3.Channel(name=f"c{n}", unit="kN", dt=0.01, data=data) for n, data in enumerate(loads)]
    rpc3.write(str(tmp_path / "a.rsp"), channels, datatype=kind, pts_per_group=256)
    theirs = rpc3.read(str(tmp_path / "a.rsp"))[0][1].data
    assert read_channel(tmp_path / "a.rsp", "c1").values == pytest.approx(theirs, rel=1e-6)
