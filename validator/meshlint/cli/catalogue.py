"""The commands that describe meshlint itself."""

import json
from pathlib import Path

import click

from meshlint.cli.options import completing
from meshlint.config import Config, check_selectors, unknown_name
from meshlint.formats import registry
from meshlint.reports.reference import as_text, reference
from meshlint.run.settings import ConfigFinder

_RULE_FIELDS = ("id", "severity", "category", "fixable", "summary", "why", "bad", "good", "shared_rule")
_TERMS = {
    "non-manifold": "mesh/crowded-edge mesh/crowded-face",
    "nonmanifold": "mesh/crowded-edge mesh/crowded-face",
    "degenerate": "mesh/flat-cell mesh/zero-area-face mesh/repeated-vertex",
    "inverted": "mesh/inverted-cell mesh/negative-jacobian",
    "negative-volume": "mesh/inverted-cell",
    "jacobian": "mesh/negative-jacobian",
    "tangled": "mesh/folded-cell mesh/negative-jacobian",
    "orientation": "mesh/inconsistent-winding mesh/inverted-cell",
    "flipped": "mesh/inconsistent-winding mesh/reversed-normal",
    "hanging-node": "mesh/unshared-face",
    "self-intersection": "mesh/crossing-faces mesh/self-crossing-face",
    "watertight": "require/watertight",
}
"""The field's own words, and the rules that each stands for."""


_config_option = click.option(
    "--config", type=click.Path(dir_okay=False, path_type=Path), help="Take declared formats from this configuration."
)


def _declared(config: Path | None) -> tuple[Path, ...]:
    """The format files of the given configuration, or else of the current folder's."""
    return (Config.load(config) if config else ConfigFinder().for_folder(Path.cwd())).format_files


@click.command()
@click.argument("rule", shell_complete=completing(registry.rules))
@_config_option
def explain(rule: str, config: Path | None) -> None:
    """Say what a rule checks and why, with a bad and a good example. A term such as `non-manifold` will do too."""
    known = registry.rules(_declared(config))
    ids = [rule] if rule in known else _TERMS.get(rule.lower().replace(" ", "-"), f"mesh/{rule}").split()
    if not (found := [known[id] for id in ids if id in known]):
        raise click.UsageError(unknown_name("rule", rule, known, "`meshlint rules` lists them"))
    click.echo("\n".join(map(as_text, found)), nl=False)


@click.command()
@click.argument("selector", default="ALL", shell_complete=completing(registry.selectors))
@click.option("--output-format", type=click.Choice(["text", "json", "markdown"]), default="text", help="How to list.")
@_config_option
def rules(selector: str, output_format: str, config: Path | None) -> None:
    """List the rules, or those of one format or category."""
    declared = _declared(config)
    try:
        check_selectors([selector], declared)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    chosen = registry.selected_by(selector, declared)
    if output_format == "markdown":
        click.echo(reference(chosen), nl=False)
    elif output_format == "json":
        click.echo(json.dumps([{name: getattr(rule, name) for name in _RULE_FIELDS} for rule in chosen], indent=2))
    else:
        _table([[rule.id, rule.severity, rule.category, "fix" * rule.fixable, rule.summary] for rule in chosen])


@click.command()
@_config_option
def formats(config: Path | None) -> None:
    """List the formats, with the extensions that promise them."""
    declared = _declared(config)
    _table([[one.name, one.title, " ".join(one.extensions)] for one in registry.formats(declared).values()])


def _table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())
