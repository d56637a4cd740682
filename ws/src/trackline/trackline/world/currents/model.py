"""What has been learnt about the current, in the form that is passed between nodes."""

from dataclasses import dataclass
from typing import NamedTuple

from trackline.ros_forms import MAP_FRAME
from trackline.settings import TransitSettings
from trackline.world.currents.flow import Flow

_LEAST_NOISE_MPS = 0.01


class CurrentSample(NamedTuple):
    time_s: float
    x: float
    y: float
    east_mps: float
    north_mps: float
    variance: float  # of each component


@dataclass(frozen=True)
class CurrentModel:
    """A Gaussian process on the measured current less the forecast."""

    time_s: float
    epoch_s: float  # what the clock reads at the forecast's time zero
    broad_variance: float  # of the part that is the same everywhere
    local_variance: float
    length_m: float
    noise_variance: float  # added to each sample's own
    memory_s: float
    samples: tuple[CurrentSample, ...] = ()

    FRAME = MAP_FRAME


def is_always_needed(settings: TransitSettings, forecast: Flow | None) -> bool:
    """Otherwise the current is learnt only for a mission that needs it."""
    return settings.always_learn or forecast is not None


def untaught(settings: TransitSettings, now: float, epoch_s: float) -> CurrentModel:
    half = 0.5 * settings.forecast_error_mps**2
    return CurrentModel(
        now, epoch_s, half, half, settings.error_length_m, _LEAST_NOISE_MPS**2, settings.memory_s
    )
