"""The comparison as plain text in 80 columns. The page has the rest."""

from synth.report import findings
from synth.report.comparison.differences import LETTERS, Comparison
from synth.report.headline import headline
from synth.report.limit_findings import Standing
from synth.report.plain_text import grid, titled, wrap
from synth.report.words import counted

_MAX_INPUTS = 30


def summary(comparison: Comparison) -> str:
    sections = []
    for letter, result, place in comparison.sides:
        about = [f"{result.status}. {headline(result)}", *findings.warnings(result)]
        lines = wrap(f"{letter}: {result.title} ({place})", rest="   ")
        sections.append(lines + [line for text in about for line in wrap(text, "   ", "   ")])
    sections += [
        [line for caution in comparison.cautions() for line in wrap(caution)],
        titled("What differs in the studies", _inputs(comparison)),
        titled("Outputs", _outputs(comparison)),
        titled("Limits that bind or are missed, and their margins", _limits(comparison)),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _inputs(comparison: Comparison) -> list[str]:
    """By their keys, and as sentences, since a value may be a long list."""
    rows = [*comparison.inputs(), *comparison.settings()]
    texts = [
        f"{shown.key}: {first} in A, {second} in B" if first else f"{shown.key}: {second}"
        for shown, first, second in rows[:_MAX_INPUTS]
    ]
    if len(rows) > _MAX_INPUTS:
        texts.append(f"The page has {len(rows) - _MAX_INPUTS:,} more.")
    none = ["No input, objective, limit or range that both have."]
    return [line for text in texts or none for line in wrap(text, "  ", "    ")]


def _outputs(comparison: Comparison) -> list[str]:
    main, rest = comparison.outputs()
    rows = [(row.shown.label, *row[1:]) for row in main]
    lines = grid([("", *LETTERS, "B - A"), *rows]) if rows else []
    return lines + [f"  (the page has {counted(len(rest), 'more difference')})"] * bool(rest)


def _limits(comparison: Comparison) -> list[str]:
    rows = [
        (shown.key, _margin(first), _margin(second))
        for shown, first, second in comparison.limits()
        if any(each and each.state != "holds" for each in (first, second))
    ]
    return grid([("", *LETTERS), *rows]) if rows else []


def _margin(standing: Standing | None) -> str:
    if standing is None:
        return ""
    return "missed by " * (standing.state == "missed") + standing.margin_size
