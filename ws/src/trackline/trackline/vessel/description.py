"""What a vessel file says about a boat."""

from trackline.records import Record, described, positive
from trackline.vessel.drives.drive import ReversibleDrive
from trackline.vessel.drives.rudder import RudderDrive
from trackline.vessel.drives.steerable import SteerableDrive
from trackline.vessel.drives.twin import TwinDrive


class Vessel(Record):
    name: str
    length_m: float = positive("Overall")
    beam_m: float = positive("Overall")
    draught_m: float = positive("To the lowest point, propeller and sonar included")
    mass_kg: float = positive("As loaded")
    leeway: float = described("Drift as a share of the wind's speed", ge=0, le=0.2)
    hotel_power_w: float = described("Drawn with the motors stopped", ge=0)
    battery_wh: float = positive("Stored energy")
    drive: RudderDrive | TwinDrive | SteerableDrive = described("What moves it", discriminator="kind")

    @property
    def reversible_drive(self) -> ReversibleDrive:
        """Of a boat that goes astern."""
        assert isinstance(self.drive, ReversibleDrive)
        return self.drive
