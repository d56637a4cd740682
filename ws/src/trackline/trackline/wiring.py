"""The words in which a part declares its inputs, outputs, services and timers."""

from typing import Generic, Self, TypeVar

_Message = TypeVar("_Message")


class Topic(str, Generic[_Message]):
    """Its name, relative to a boat's namespace, with what it carries and how that is delivered."""

    def __new__(cls, name: str, *_: object, **__: object) -> Self:
        return super().__new__(cls, name)

    def __init__(
        self,
        name: str,
        kind: type[_Message],
        depth: int = 10,
        latched: bool = False,
        best_effort: bool = False,
    ) -> None:
        self.kind, self.depth = kind, depth
        self.latched = latched  # transient local: a late joiner gets the last `depth` messages
        self.best_effort = best_effort  # for subscribers, so that they match whatever a driver offers
