"""A run's gaps as GeoJSON, which can be sailed as the next mission."""

import json
from typing import Any

from trackline.evaluation.run.summary import Assessment
from trackline.files import GEOJSON_MARK
from trackline.scenario import Scenario
from trackline.tasks.mission import Label
from trackline.world.pieces import MIN_LINE_M, Piece

GAPS = "gaps.geojson"


def gap_file(run: Assessment) -> str:
    features = [_feature(piece, reason, run.scenario) for piece, reason in run.gaps]
    return json.dumps({"type": "FeatureCollection", **GEOJSON_MARK, "features": features}) + "\n"


def _feature(piece: Piece, reason: str, scenario: Scenario) -> dict[str, Any]:
    frame, name = scenario.site.frame, scenario.mission.labels.get(piece.line, Label()).name
    more_m = max(MIN_LINE_M - piece.length / 2, 0.0)  # a mission refuses a line that is very short
    ends = (piece.segment.point(along_m) for along_m in (piece.start_m - more_m, piece.end_m + more_m))
    places = (frame.to_geographic(*end) for end in ends)
    return {
        "type": "Feature",
        "properties": {
            "role": "line",
            **({"name": name} if name else {}),
            "line": piece.line + 1,
            "start_m": round(piece.start_m, 3),
            "end_m": round(piece.end_m, 3),
            "reason": reason,
        },
        "geometry": {
            "type": "LineString",
            "coordinates": [[round(lon, 8), round(lat, 8)] for lat, lon in places],
        },
    }
