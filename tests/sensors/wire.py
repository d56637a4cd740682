"""Sentences made up for the tests."""

import pyais

from trackline.links.nmea.sentences import checksum

LAT, LON = 54.5, 11.5
PLACE = "5430.0000,N,01130.0000,E"


def line(body):
    return f"{'!' if body[2:4] == 'VD' else '$'}{body}*{checksum(body)}"


def rmc(time_s=0, place=PLACE, status="A", tail=",,,A"):
    clock = f"{time_s // 3600 % 24:02.0f}{time_s // 60 % 60:02.0f}{time_s % 60:05.2f}"
    return line(f"GPRMC,{clock},{status},{place},3.9,77.0,010625{tail}")


def ais(kind=1, sentence="VDM", **fields):
    fields = {"mmsi": 211000001, "lat": LAT, "lon": LON, "heading": 511} | fields
    return pyais.encode_dict({"msg_type": kind, **fields}, talker_id="AI", sentence_type=sentence)


def size(bow, stern, port, starboard, **fields):
    return ais(5, to_bow=bow, to_stern=stern, to_port=port, to_starboard=starboard, **fields)
