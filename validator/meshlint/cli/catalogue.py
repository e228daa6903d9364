"""The commands that describe meshlint itself."""

import json

import click

from meshlint.config import check_selectors, unknown_name
from meshlint.formats import registry
from meshlint.reports.reference import as_text, reference

_RULE_FIELDS = ("id", "severity", "category", "fixable", "summary", "why", "bad", "good")


@click.command()
@click.argument("rule")
def explain(rule: str) -> None:
    """Say what a rule checks and why, with a bad and a good example."""
    if rule not in registry.rules():
        raise click.UsageError(unknown_name("rule", rule, registry.rules(), "`meshlint rules` lists them"))
    click.echo(as_text(registry.rules()[rule]), nl=False)


@click.command()
@click.argument("selector", default="ALL")
@click.option("--output-format", type=click.Choice(["text", "json", "markdown"]), default="text", help="How to list.")
def rules(selector: str, output_format: str) -> None:
    """List the rules, or those of one format or category."""
    try:
        check_selectors([selector])
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    of_format = registry.formats()[selector].rules if selector in registry.formats() else ()
    chosen = [
        rule
        for rule in registry.rules().values()
        if rule in of_format or selector in ("ALL", rule.id, rule.family, rule.category)
    ]
    if output_format == "markdown":
        click.echo(reference(chosen), nl=False)
    elif output_format == "json":
        click.echo(json.dumps([{name: getattr(rule, name) for name in _RULE_FIELDS} for rule in chosen], indent=2))
    else:
        _table([[rule.id, rule.severity, rule.category, "fix" * rule.fixable, rule.summary] for rule in chosen])


@click.command()
def formats() -> None:
    """List the formats, with the extensions that promise them."""
    _table([[one.name, one.title, " ".join(one.extensions)] for one in registry.formats().values()])


def _table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())
