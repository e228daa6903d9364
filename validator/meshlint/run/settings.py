"""Finds the configuration that applies to each folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from meshlint.config import Config, ConfigError, table_in, unknown_name
from meshlint.core.wording import printable
from meshlint.formats import registry
from meshlint.text.decoding import decode

EXCLUDED = "it is excluded"


class ConfigFinder:
    """Gives each folder the nearest configuration above it, or the one that is fixed, with overrides applied."""

    def __init__(
        self, fixed: Config | None = None, overrides: Mapping[str, Any] | None = None, exclude: tuple[str, ...] = ()
    ) -> None:
        """`exclude` are further patterns, which are relative to the current folder."""
        self.passed_over: list[tuple[str, str]] = []
        """The paths that were left out before any job was made, each with the reason."""
        self.ignored_meshes: set[Path] = set()
        """The meshes that a walk left out because git ignores them."""
        self.files_read: list[Path] = []
        """The configuration files that were found, and the files that their options name."""
        self.format_files: list[Path] = []
        """The format files of all configurations that were used."""
        self._overrides = overrides or {}
        self._also_excluded = Config(exclude=exclude, root=Path.cwd()) if exclude else None
        self._fixed = fixed and self._prepared(fixed)
        self._by_folder: dict[Path, Config] = {}

    def for_folder(self, folder: Path) -> Config:
        if self._fixed:
            return self._fixed
        pending = []
        for above in (folder, *folder.parents):
            pending.append(above)
            if found := self._by_folder.get(above) or self._own(above):
                break
        config = found or self._prepared(Config())
        self._by_folder.update(dict.fromkeys(pending, config))
        return config

    def excludes(self, path: Path, *, is_folder: bool) -> bool:
        """Whether a path that was named is one that a walk from the current folder would skip."""
        current = Path.cwd()
        on_the_way = [folder for folder in path.parents if current in folder.parents]
        own = self.for_folder(path if is_folder and current not in path.parents else path.parent)
        steps = [(own, path, is_folder), *((self.for_folder(folder.parent), folder, True) for folder in on_the_way)]
        return any(self.is_excluded_under(config, step, is_folder=folder) for config, step, folder in steps)

    def is_excluded_under(self, config: Config, path: Path, *, is_folder: bool) -> bool:
        return any(one.matches(one.exclude, path, is_folder=is_folder) for one in (config, self._also_excluded) if one)

    def _own(self, folder: Path) -> Config | None:
        for path in (folder / name for name in ("meshlint.toml", ".meshlint.toml", "pyproject.toml")):
            try:
                ours = path.is_file() and (
                    path.name != "pyproject.toml" or b"meshlint" in decode(path.read_bytes()).data
                )
            except OSError:  # a folder that cannot be entered is reported when its files are read
                continue
            if ours and table_in(path) is not None:
                self.files_read.append(path)
                return self._prepared(Config.load(path))
        return None

    def _prepared(self, config: Config) -> Config:
        overrides = dict(self._overrides)
        # As in ruff, `--select` starts afresh, and `--ignore` adds to what is ignored.
        ignored = () if "select" in overrides else config.ignore
        if added := overrides.pop("extend_select", ()):
            overrides["select"] = (*overrides.get("select", config.select), *added)
            ignored = _still_ignored(ignored, added, config)
        overrides["ignore"] = (*ignored, *overrides.get("ignore", ()))
        root = config.root.absolute()
        options = {name: root / path for name, path in config.options.items()} | overrides.get("options", {})
        self.files_read += [*options.values(), *config.format_files]
        self.format_files += config.format_files
        for name, path in options.items():
            try:
                registry.options()[name].load(path)
            except ValueError as error:
                raise ConfigError(printable(f"{name}: {error}")) from None
        return config.model_copy(update={**overrides, "options": options, "root": root})


def _still_ignored(ignored: tuple[str, ...], added: tuple[str, ...], config: Config) -> tuple[str, ...]:
    """The selectors `ignored`, less the rules that `added` selects: as in ruff, the command line has the last word."""

    def ids(selectors: tuple[str, ...]) -> set[str]:
        return {rule.id for one in selectors for rule in registry.selected_by(one, config.format_files)}

    wanted = ids(added)
    kept: list[str] = []
    for selector in ignored:
        covered = ids((selector,))
        is_split = selector != "ALL" and covered & wanted
        kept += sorted(covered - wanted - set(config.select)) if is_split else [selector]
    return tuple(kept)


def check_format(name: str, config: Config) -> None:
    """Raises ValueError unless a format of this name can be forced under this configuration."""
    formats = registry.formats(config.format_files)
    if name not in formats:
        raise ValueError(unknown_name("format", name, formats))
    for option in formats[name].options:
        if option.claims and option.name not in config.options:
            raise ConfigError(f"the format `{name}` needs `--{option.name} FILE`")
