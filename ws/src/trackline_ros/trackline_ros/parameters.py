"""ROS parameters: a node's own few, and the settings. All are read once, at start-up."""

from dataclasses import Field, fields
from pathlib import Path
from typing import Any, TypeVar

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor

from trackline.compiled import compile_kernels
from trackline.errors import InputError
from trackline.formats.drafting.extras import MEANINGS
from trackline.graph import Part
from trackline.launching.briefing import recall, recall_options, recording_question, site_question
from trackline.parts import Given
from trackline.records import Record, choices_of
from trackline.scenario import Scenario, Site
from trackline.seeds import MAX_SEED
from trackline.settings import Settings

_Value = TypeVar("_Value", str, int, float)
_Options = TypeVar("_Options", bound=Record)

_RCLPYS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides.")
_KINDS = {str: "text", int: "a whole number", float: "a number"}


class Parameters:
    """Takes over what the node was given, so that values are judged here and not by rclpy."""

    def __init__(self, node: Any) -> None:
        self._node = node
        given = node.get_parameters_by_prefix("")
        self._given = {name: p.value for name, p in given.items() if not name.startswith(_RCLPYS_OWN)}
        for name in self._given:
            node.undeclare_parameter(name)

    def text(self, name: str, meaning: str, default: str | None = None) -> str:
        value = self._take(name, str, meaning, default)
        self._declare(name, value, ParameterDescriptor(description=meaning))
        return value

    def number(self, name: str, meaning: str, default: _Value, limits: tuple[_Value, _Value]) -> _Value:
        value, (low, high) = self._take(name, type(default), meaning, default), limits
        if not low <= value <= high:
            raise InputError(f"parameter {name} must be from {low} to {high} (got {value})")
        self._declare(name, value, ParameterDescriptor(description=meaning, **_range(value, low, high)))
        return value

    def options(self, kind: type[_Options]) -> _Options:
        """Each field of a driver's options becomes a parameter."""
        options = recall_options(kind, self._given)
        for declaration in fields(kind):
            value = getattr(options, declaration.name)
            self._declare(declaration.name, value, _describe(value, declaration))
        return options

    def site(self, *sections: str) -> Site:
        """What a boat may know of the world. The named sections of its settings become parameters."""
        site: Site = recall(site_question(self._shared()))
        self._declare_settings(site.settings, sections)
        return site

    def scenario(self, *sections: str) -> Scenario:
        """The whole world, which is not for the autonomy's eyes."""
        from trackline.formats.scenario_file import load_scenario

        compile_kernels()
        scenario = load_scenario(self._world(), self._overrides())
        self._declare_settings(scenario.site.settings, sections)
        return scenario

    def recording(self) -> tuple[Scenario, str]:
        """This boat's scenario, and the setup that heads its bags."""
        seed = self.number("seed", "The seed to note; -1 if unknown", -1, (-1, MAX_SEED))
        scenario, setup = recall(recording_question({**self._shared(), "seed": seed}, self.boat))
        return scenario, setup

    @property
    def boat(self) -> str:
        """Its name in a team."""
        return str(self._node.get_namespace().rpartition("/")[2])

    def seed(self, meaning: str) -> int:
        return self.number("seed", meaning, 0, (0, MAX_SEED))

    def given(self, part: Part, is_lazy: bool) -> Given:
        seed = self.seed("Seed of its search") if part.is_seeded else 0
        kept = part.keeps_state and self.text(
            "state", "Folder for what must outlive a restart; empty keeps nothing", ""
        )
        return Given(self.site(*part.sections), seed, Path(kept) if kept else None, is_lazy)

    def extras(self) -> dict[str, object]:
        """What may be given beside a world or a mission file. Empty text is none."""
        given = {name: str(self._given.get(name, "")) for name in MEANINGS}
        for name, value in given.items():
            self._declare(name, value, ParameterDescriptor(description=MEANINGS[name]))
        return dict(given)

    def _shared(self) -> dict[str, object]:
        return {"world": self._world(), **self._overrides()}

    def _world(self) -> str:
        return self.text("world", "A world or mission file, or the name of a bundled world")

    def _overrides(self) -> dict[str, object]:
        return {name: value for name, value in self._given.items() if "." in name} | self.extras()

    def _take(self, name: str, kind: type[_Value], meaning: str, default: _Value | None) -> _Value:
        value = self._given.get(name, default)
        if value is None:
            raise InputError(f"parameter {name} is required. {meaning}.")
        if type(value) is not kind and (type(value), kind) != (int, float):
            raise InputError(f"parameter {name} must be {_KINDS[kind]} (got {value!r})")
        return kind(value)

    def _declare_settings(self, settings: Settings, sections: tuple[str, ...]) -> None:
        for name, value, declaration in settings.declarations():
            if name.partition(".")[0] in sections:
                self._declare(name, value, _describe(value, declaration))

    def _declare(self, name: str, value: object, descriptor: Any) -> None:
        descriptor.read_only = True
        self._node.declare_parameter(name, value, descriptor, ignore_override=True)


def _describe(value: object, declaration: Field[Any]) -> Any:
    told, choices = declaration.metadata, choices_of(declaration)
    return ParameterDescriptor(
        description=told["description"] + (f" [{told['unit']}]" if told.get("unit") else ""),
        additional_constraints=f"one of {', '.join(choices)}" if choices else "",
        **(_range(value, told["ge"], told["le"]) if "ge" in told else {}),
    )


def _range(value: object, low: Any, high: Any) -> dict[str, list[Any]]:
    if isinstance(value, int):
        return {"integer_range": [IntegerRange(from_value=int(low), to_value=int(high))]}
    return {"floating_point_range": [FloatingPointRange(from_value=float(low), to_value=float(high))]}
