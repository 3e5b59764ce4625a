"""Calling a hook through pluggy, so that wrappers and ordering work, while a broken plugin stops no other."""

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any

import pluggy

from pytest_reliability._base.errors import describe
from pytest_reliability._statistics.fitting.guard import quietly

_Wrapper = Generator[None, Any, Any]


class HookCall:
    """One call of the hook that offers things of one `kind`. What goes wrong is added to `problems`."""

    def __init__(self, kind: str, expected: type, problems: list[str]) -> None:
        self._kind, self._expected, self._problems = kind, expected, problems
        # Each item is kept beside its plugin, so that its id cannot be reused.
        self._owners: dict[int, tuple[object, str]] = {}

    def offers(self, hook: pluggy.HookCaller, **arguments: object) -> list[tuple[str, Any]]:
        """Each item with its plugin's name, in pluggy's order."""
        plain = [(impl, impl.function) for impl in hook.get_hookimpls()]
        try:
            for impl, function in plain:
                impl.function = self._guarded(impl, function)  # type: ignore[misc]
            with quietly():
                results = hook(**arguments)
        finally:
            for impl, function in plain:
                impl.function = function  # type: ignore[misc]
        return [(self._owners[id(item)][1], item) for items in results for item in items]

    def _guarded(self, impl: pluggy.HookImpl, function: Callable[..., Any]) -> Callable[..., Any]:
        def offering(*arguments: object) -> list[Any]:
            with self._blamed_on(impl):
                return self._vetted(function(*arguments), impl)
            return []

        def wrapping(*arguments: object) -> _Wrapper:
            inner: _Wrapper | None = None
            with self._blamed_on(impl):
                started = function(*arguments)
                next(started)
                inner = started
            results = yield
            return self._wrapped(inner, results, impl) if inner else results

        def wrapping_in_the_old_style(*arguments: object) -> _Wrapper:
            inner = wrapping(*arguments)
            next(inner)
            outcome = yield
            outcome.force_result(_resumed(inner, outcome.get_result()))

        return wrapping if impl.wrapper else wrapping_in_the_old_style if impl.hookwrapper else offering

    def _wrapped(self, wrapper: _Wrapper, results: list[list[Any]], impl: pluggy.HookImpl) -> list[list[Any]]:
        """What the wrapper makes of the results; or, if it fails, the results as they were."""
        copy = [list(items) for items in results]
        with self._blamed_on(impl):
            outcome = pluggy.Result(copy, None)
            returned = _resumed(wrapper, outcome if impl.hookwrapper else copy)
            changed = outcome.get_result() if impl.hookwrapper else returned
            return [self._vetted(items, impl) for items in changed]
        return results

    def _vetted(self, result: Any, impl: pluggy.HookImpl) -> list[Any]:
        offered = [result] if isinstance(result, self._expected) else list(() if result is None else result)
        sound = [item for item in offered if isinstance(item, self._expected) and not isinstance(item, type)]
        if len(sound) < len(offered):
            self._problems.append(f"The plugin {impl.plugin_name} returned something that is not a {self._kind}.")
        for item in sound:
            self._owners.setdefault(id(item), (item, impl.plugin_name))
        return sound

    @contextmanager
    def _blamed_on(self, impl: pluggy.HookImpl) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            self._problems.append(f"The plugin {impl.plugin_name} failed to give its {self._kind}s: {describe(error)}")


def _resumed(wrapper: _Wrapper, value: object) -> Any:
    try:
        wrapper.send(value)
    except StopIteration as finished:
        return finished.value
    raise RuntimeError("a wrapper must yield exactly once")
