"""The desks of a workspace by name, each built when it is first asked for."""

from collections.abc import Callable, Iterator, Mapping

from ui.kit.docks import Page


class LazyPages(Mapping[str, Page]):
    def __init__(
        self, builders: Mapping[str, Callable[[], Page]], on_built: Callable[[str, Page], object]
    ) -> None:
        self._builders, self._on_built = builders, on_built
        self.built: dict[str, Page] = {}

    def __getitem__(self, name: str) -> Page:
        if name not in self.built:
            self.built[name] = self._builders[name]()
            self._on_built(name, self.built[name])
        return self.built[name]

    def __contains__(self, name: object) -> bool:
        return name in self._builders

    def __iter__(self) -> Iterator[str]:
        return iter(self._builders)

    def __len__(self) -> int:
        return len(self._builders)
