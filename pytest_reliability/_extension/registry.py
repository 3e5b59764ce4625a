"""Finding plugins. One that is broken is reported by name, and the rest carry on."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import Any, Generic, TypeVar

import pluggy

from pytest_reliability._base.errors import ReliabilityError, describe, suggest
from pytest_reliability._base.text import clean, excerpt
from pytest_reliability._statistics.fitting.guard import quietly
from pytest_reliability._statistics.fitting.result import Model

from . import hooks
from .calling import HookCall
from .hooks import GROUP, Importer, Section, Source

T = TypeVar("T")

_OURS = "pytest-reliability"
_NAME = re.compile(r"[A-Za-z0-9][\w.+-]{0,59}")
NAME_RULE = "Use up to 60 letters, digits and hyphens, starting with a letter."


def is_allowed_name(name: object) -> bool:
    return isinstance(name, str) and bool(_NAME.fullmatch(name))


@dataclass(frozen=True)
class Catalogue(Generic[T]):
    kind: str
    items: Mapping[str, T]
    packages: Mapping[str, str]

    def __getitem__(self, name: str) -> T:
        found = self.items.get(name) or self.items.get(name.lower().replace("_", "-"))
        if found is None:
            raise ReliabilityError(f"There is no {self.kind} '{excerpt(name)}'. {suggest(name, self.items)}")
        return found


class Registry:
    def __init__(self) -> None:
        self._manager = pluggy.PluginManager(GROUP)
        self._manager.add_hookspecs(hooks)
        self._packages: dict[str, str] = {}
        self.problems: list[str] = []
        self._load_entry_points()
        self.models: Catalogue[Model] = self._catalogue("model", Model)
        self.sources: Catalogue[Source] = self._catalogue("source", Source)
        self.importers: Catalogue[Importer] = self._catalogue("importer", Importer)

    def sections(self, assessment: object) -> tuple[list[Section], list[str]]:
        """What plugins add to a report, and what went wrong in asking them."""
        problems: list[str] = []
        sections = []
        for plugin, section in self._offers("section", Section, problems, assessment=assessment):
            try:
                rows = tuple(tuple(clean(str(cell)) for cell in row) for row in section.rows)
                sections.append(Section(clean(section.title), clean(section.text, 10_000), rows))
            except Exception as error:
                problems.append(f"The plugin {plugin} gave a section that cannot be shown: {describe(error)}")
        return sections, problems

    def _load_entry_points(self) -> None:
        # pluggy's own loader stops at the first bad import, and skips a repeated name in silence.
        found = [(entry.dist.name if entry.dist else "unknown", entry) for entry in entry_points(group=GROUP)]
        # It calls the last plugin registered first, and ours are to come first.
        for package, entry in sorted(found, key=lambda pair: (pair[0] != _OURS, pair[0], pair[1].name), reverse=True):
            name = clean(f"'{entry.name}' of {package}")
            try:
                with quietly():
                    plugin = entry.load()
                if self._manager.is_registered(plugin):
                    continue
                self._manager.register(plugin, name)
                self._manager.check_pending()
                if not self._manager.get_hookcallers(plugin):
                    raise ReliabilityError("it has no function marked with @hookimpl.")
                self._packages[name] = package
            except (Exception, SystemExit) as error:
                self.problems.insert(0, f"The plugin {name} could not be loaded: {describe(error)}")
                if self._manager.has_plugin(name):
                    self._manager.unregister(name=name)

    def _catalogue(self, kind: str, expected: type) -> Catalogue[Any]:
        items: dict[str, Any] = {}
        packages: dict[str, str] = {}
        for plugin, item in self._offers(kind, expected, self.problems):
            if not is_allowed_name(item.name):
                shown = excerpt(repr(item.name), 60)
                self.problems.append(f"The plugin {plugin} calls a {kind} {shown}. {NAME_RULE}")
            elif item.name in items:
                owner = packages[item.name]
                self.problems.append(f"The plugin {plugin} offers the {kind} '{item.name}', which {owner} already has.")
            else:
                items[item.name], packages[item.name] = item, self._packages[plugin]
        return Catalogue(kind, items, packages)

    def _offers(self, kind: str, expected: type, problems: list[str], **given: object) -> list[tuple[str, Any]]:
        return HookCall(kind, expected, problems).offers(getattr(self._manager.hook, f"reliability_{kind}s"), **given)


@cache
def registry() -> Registry:
    return Registry()
