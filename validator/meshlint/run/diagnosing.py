"""Turns the findings that the policy shows into diagnostics."""

from collections.abc import Mapping, Sequence
from itertools import islice

from meshlint.core.finding import MOST_ITEMS, Finding, capped
from meshlint.core.gaps import Gap
from meshlint.core.place import Place
from meshlint.core.rule import Rule, Severity
from meshlint.core.wording import printable
from meshlint.models import Diagnostic, Items, Related
from meshlint.run.locating import Locator
from meshlint.run.policy import Policy

MOST_HITS_KEYED = 200


def diagnose(
    found: Mapping[Rule, list[Finding]],
    data: bytes,
    policy: Policy,
    *,
    gaps: Sequence[Gap] = (),
    can_fix: bool = False,
    why_not_fix: str | None = None,
    sketches: bool = False,
    keys: bool = False,
    member: str | None = None,
) -> tuple[tuple[Diagnostic, ...], tuple[tuple[str, ...], ...]]:
    """The diagnostics in file order, and with `keys` for each one the keys by which a baseline knows its hits."""
    shown = [
        (rule, severity, finding)
        for rule, findings in found.items()
        for is_note in (False, True)
        if (severity := policy.severity(rule, is_note=is_note))
        for finding in capped([one for one in findings if one.is_note == is_note])
    ]
    shown.sort(key=lambda item: (item[2].place.start, item[0].id))
    locator = Locator(data, (place for _, _, finding in shown for place in _places(finding)), member, gaps)

    def related(message: str, place: Place) -> Related:
        return Related(
            message=_worded(message, place), location=locator.location(place), excerpt=locator.excerpt(place)
        )

    def diagnostic(rule: Rule, severity: Severity, finding: Finding) -> Diagnostic:
        hits = (finding.place, *(place for _, place in finding.more_hits))
        hint = finding.hint
        if finding.fix and why_not_fix:
            hint = f"{hint}; `--fix` leaves this file as it is, since {why_not_fix}"
        return Diagnostic(
            rule=rule.id,
            severity=severity,
            category=rule.category,
            message=_worded(finding.message, finding.place) + (printable(f" (in {member})") if member else ""),
            location=locator.location(finding.place),
            related=tuple(related(*remark) for remark in (*finding.related, *finding.more_hits)),
            hint=hint and printable(hint),
            count=int(finding.count),
            fixable=can_fix and not why_not_fix and finding.fix is not None,
            excerpt=locator.excerpt(finding.place),
            fingerprints=tuple(map(locator.fingerprint, hits)),
            shared_rule=rule.shared_rule,
            items=finding.items
            and Items(kind=finding.items.kind, indices=tuple(finding.items.indices[:MOST_ITEMS].tolist())),
            sketch=finding.sketch() if sketches and finding.sketch else None,
        )

    def hit_keys(finding: Finding) -> tuple[str, ...]:
        return tuple(locator.key(hit.place, hit.values) for hit in islice(finding.hits(), MOST_HITS_KEYED))

    return tuple(diagnostic(*item) for item in shown), tuple(hit_keys(finding) for _, _, finding in shown if keys)


def _places(finding: Finding) -> list[Place]:
    return [finding.place, *(place for _, place in (*finding.related, *finding.more_hits))]


def _worded(message: str, place: Place) -> str:
    return printable(f"{message} ({place.remark})" if place.remark else message)
