"""Dates and times, as users give them and as they are told."""

from datetime import UTC, datetime

_LAST_YEAR = 9000  # so that a trip which begins then still ends on the calendar


def moment_in(text: str) -> datetime | None:
    """ISO 8601, in UTC unless it gives an offset. None if it is not a time."""
    try:
        moment = datetime.fromisoformat(text.upper().removesuffix("UTC").strip())
        moment = moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        return None
    return moment if moment.year <= _LAST_YEAR else None


def stamp(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC"
