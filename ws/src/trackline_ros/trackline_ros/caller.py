"""A service client that never blocks."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from trackline_ros.host import RosHost

# What a message with impossible contents raises, in conversion or in the core's arithmetic.
MALFORMED = (ValueError, ArithmeticError)


class Caller:
    """Only the latest call is waited for, so calls to a dead server do not pile up.

    ROS 2 silently drops a request whose server has not been discovered, so such a one is kept for `flush`.
    A driver never flushes: it asks again for as long as it means it, and a late order could arm a boat.
    """

    def __init__(self, host: "RosHost", service: Any, name: str, on_response: Callable[[Any], None]) -> None:
        self.name = name
        self.unanswered_since_s = math.inf
        self._host, self._service, self._on_response = host, service, on_response
        self._client = host.node.create_client(service, str(name))
        self._unsent: Any = None
        self._latest: Any = None

    def is_served(self) -> bool:
        return bool(self._client.service_is_ready())

    def call(self, **fields: Any) -> None:
        if self._latest is not None:
            self._client.remove_pending_request(self._latest)
        self.unanswered_since_s = self._host.now()
        self._unsent, self._latest = self._service.Request(**fields), None
        self.flush()

    def flush(self) -> None:
        """Send the latest call, if it is still waiting and its server has now been found."""
        if self._unsent is not None and self.is_served():
            self._unsent, self._latest = None, self._client.call_async(self._unsent)
            self._latest.add_done_callback(self._receive)

    def _receive(self, future: Any) -> None:
        if future is not self._latest:
            return
        self._latest, self.unanswered_since_s = None, math.inf
        try:
            self._on_response(future.result())
        except MALFORMED as error:
            self._host.note_malformed(self.name, error)
