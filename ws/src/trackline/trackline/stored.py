"""Forms say how values are stored as JSON. Each key is spelt out, so no Python name takes part."""

import base64
import math
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import shapely

_MAX_ARRAY_BYTES = 2**30
DAMAGE = (ValueError, TypeError, LookupError, OverflowError, zlib.error, shapely.errors.ShapelyError)


class Form(NamedTuple):
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]  # raises one of DAMAGE


class DamagedAt(ValueError):
    def __init__(self, keys: str, cause: str) -> None:
        super().__init__(f"{keys}: {cause}")
        self.keys, self.cause = keys, cause


def read_at(key: object, read: Callable[[Any], Any], stored: Any) -> Any:
    """An error names the keys that lead to the damage."""
    try:
        return read(stored)
    except DamagedAt as error:
        raise DamagedAt(f"{key}.{error.keys}", error.cause) from None
    except DAMAGE as error:
        raise DamagedAt(str(key), str(error)) from None


def expect(kind: type, stored: Any) -> Any:
    if type(stored) is not kind:
        raise ValueError(f"{repr(stored)[:40]} is of the wrong type")
    return stored


def expect_keys(stored: Any, *keys: str) -> None:
    for key in expect(dict, stored).keys() - set(keys):
        raise DamagedAt(key[:40], "this key is not known")
    for key in keys:
        if key not in stored:
            raise DamagedAt(key, "this key is missing")


def record(kind: Callable[..., Any], /, **fields: tuple[str, Form]) -> Form:
    """Each keyword is an attribute and an argument of `kind`. Its value is the stored key, and the form."""

    def write(value: Any) -> dict[str, Any]:
        return {key: form.write(getattr(value, name)) for name, (key, form) in fields.items()}

    def read(stored: Any) -> Any:
        expect_keys(stored, *(key for key, _ in fields.values()))
        return kind(**{name: read_at(key, form.read, stored[key]) for name, (key, form) in fields.items()})

    return Form(write, read)


def under(key: str, form: Form) -> Form:
    def read(stored: Any) -> Any:
        expect_keys(stored, key)
        return read_at(key, form.read, stored[key])

    return Form(lambda value: {key: form.write(value)}, read)


def optional(form: Form) -> Form:
    return Form(
        lambda value: None if value is None else form.write(value),
        lambda stored: None if stored is None else form.read(stored),
    )


def sequence(form: Form, length: int | None = None) -> Form:
    def read(stored: Any) -> tuple[Any, ...]:
        if length not in (len(expect(list, stored)), None):
            raise ValueError(f"it has {len(stored)} values, not {length}")
        return tuple(read_at(index, form.read, item) for index, item in enumerate(stored))

    return Form(lambda values: list(map(form.write, values)), read)


def array(dtype: str, dimensions: int) -> Form:
    """Its bytes in row order, deflated, in base 64."""

    def write(value: Any) -> dict[str, Any]:
        packed = base64.b64encode(zlib.compress(np.asarray(value, dtype).tobytes(), 3)).decode()
        return {"dtype": dtype, "shape": value.shape, "zlib": packed}

    def read(stored: Any) -> Any:
        expect_keys(stored, "dtype", "shape", "zlib")
        if (stored["dtype"], len(stored["shape"])) != (dtype, dimensions):
            raise ValueError(f"it is not an array of {dtype} in {dimensions} dimensions")
        data = zlib.decompressobj().decompress(base64.b64decode(stored["zlib"]), _MAX_ARRAY_BYTES)
        return np.frombuffer(data, dtype).reshape(stored["shape"]).copy()  # kernels need it writable

    return Form(write, read)


def _read_number(stored: Any) -> float:
    return float(stored if type(stored) is int or stored in ("inf", "-inf", "nan") else expect(float, stored))


def _read_finite(stored: Any) -> float:
    if not math.isfinite(number := _read_number(stored)):
        raise ValueError(f"{number} is not a finite number")
    return number


NUMBER = Form(lambda value: float(value) if math.isfinite(value) else str(value), _read_number)
INTEGER = Form(int, lambda stored: expect(int, stored))
FLAG = Form(bool, lambda stored: expect(bool, stored))
POINT = sequence(Form(float, _read_finite), 2)
TEXT = Form(str, lambda stored: expect(str, stored))
SHAPE = Form(lambda shape: shape.wkb_hex, lambda stored: shapely.from_wkb(expect(str, stored)))
