"""A damaged file is read or refused. It never gives a traceback."""

import random
import re

import pytest

from missions.specimens import KML, LNW, UTM_30N, WAYPOINTS, WHOLE
from trackline.errors import InputError
from trackline.formats.missions.export import exported
from trackline.formats.scenario_file import load_draft

TABLE = "line,lat,lon,role\nA,50 12.1 N,4 36.0 W,line\nA,50 12.2 N,4 36.0 W,line\n,50.2,-4.6,\n"
SLIPS = ["", "0", "-1", "1e300", "90", "nan", "null", "[]", "{}", '"', ",", "\n", "true", "[[]]", "9" * 400]
TRIES = 40


@pytest.mark.parametrize("suffix", ["plan", "geojson", "gpx", "kml", "waypoints", "lnw", "csv"])
def test_slips_are_refused_by_name(write, tmp_path, suffix):
    text = {"plan": WHOLE, "kml": KML, "waypoints": WAYPOINTS, "lnw": LNW, "csv": TABLE}.get(suffix)
    text = text or exported(load_draft(write("a.plan", WHOLE)), tmp_path / f"a.{suffix}")[0]
    words, chance, refused = list(re.finditer(r'\[[^][]*\]|"\w+"|[-\w.]+', text)), random.Random(0), 0
    words += re.finditer(r"[-\d.]+", text)
    for word in chance.choices(words, k=TRIES):
        path = write(f"b.{suffix}", text[: word.start()] + chance.choice(SLIPS) + text[word.end() :])
        try:
            load_draft(path, {"crs": UTM_30N if suffix == "lnw" else ""})
        except InputError as error:
            assert str(error).startswith(str(path))
            refused += 1
    assert 0 < refused < TRIES
