"""Whole mission files, which tests read as they are and damaged."""

from missions.files import box, item, kml_coordinates, pattern, plan

WHOLE = plan(
    *(item(16, 10, 0), item(16, 10, 50), pattern([(20, 50), (20, 0), (30, 0), (30, 50)])),
    *(item(19, 50, 50, 20), item(16, 60, 0, 0, 3), item(206)),
    home=(-5, -5),
    polygons=[(True, box(-100, -100, 100, 100)), (False, box(70, 70, 80, 80))],
    circles=[(False, (-50, 0), 10)],
)


def rows(*items):
    cells = ([n, 0, each["frame"], each["command"], *each["params"], 1] for n, each in enumerate(items))
    return "QGC WPL 110\n" + "".join("\t".join(str(cell or 0) for cell in row) + "\n" for row in cells)


WAYPOINTS = rows(item(16, -9, 0, frame=0), item(19, 0, 0, 20), item(16, 0, 50, 7.5))

UTM_30N = "EPSG:32630"
ON_ITS_MERIDIAN = "500000 5538630.703"  # 50 N, 3 W: 0.9996 of the meridian arc, 5,540,847.042 m
LNW = f"LNS 2\nLIN 2\nPTS {ON_ITS_MERIDIAN}\nPTS 500000 5538730.703\nLNN 1\nEOL\n" + (
    "LIN 3\nPTS 500020 5538630\nPTS 500020 5538730\nPTS 500050 5538790\nLNN 2\nEOL\n"
)


def ring(given):
    return f"<LinearRing>{kml_coordinates(given)}</LinearRing>"


KML = f"""<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>survey with fence.kml</name>
<Placemark><name>Bay</name><ExtendedData><Data name="spacing_m"><value>20</value></Data></ExtendedData>
 <Polygon><outerBoundaryIs>{ring(box(0, 0, 200, 100))}</outerBoundaryIs>
 <innerBoundaryIs>{ring(box(80, 20, 120, 80))}</innerBoundaryIs></Polygon></Placemark>
<Folder><name>No-go areas</name><Placemark><name>Oysters</name>
 <Polygon><outerBoundaryIs>{ring(box(300, 0, 320, 20))}</outerBoundaryIs></Polygon></Placemark></Folder>
<Placemark><name>Along the fence</name>
 <LineString>{kml_coordinates([(0, -20), (90, -20)])}</LineString></Placemark>
<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>
</Document></kml>"""
