"""The tasks of a world file. Each kind says for itself what may be given."""

from dataclasses import replace
from typing import Any, Self

from pydantic import create_model, model_validator

from trackline.formats.world.places import Key, Name, Places
from trackline.strict import Strict
from trackline.tasks.mission import KINDS, Task, kind_named
from trackline.world.areas.filling import Area

_FORMS = {word: kind_named(word).file_form() for word in KINDS}


class _Named(Strict):
    name: Name | None = None

    @property
    def kinds(self) -> list[str]:
        return [word for word in KINDS if getattr(self, word) is not None]

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if len(self.kinds) != 1:
            raise ValueError(
                f"each task is one of {', '.join(KINDS[:-1])} or {KINDS[-1]}, and begins with a dash"
            )
        return self


_FIELDS: dict[str, Any] = {word: (form.schema | None, None) for word, form in _FORMS.items()}
GivenTask: Any = create_model("GivenTask", __base__=_Named, **_FIELDS)


def read_task(places: Places, given: _Named, *keys: Key) -> Task | Area:
    (word,) = given.kinds
    with places.at(*keys).blamed():
        task: Task | Area = _FORMS[word].read(places, getattr(given, word), *keys, word)
    return replace(task, name=given.name or "")
