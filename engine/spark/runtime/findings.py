"""The findings about single rows and their keys."""

from __future__ import annotations

from dataclasses import replace

from pyspark.sql.functions import expr

from .digits import stripped
from .plan import Table
from .records import all_where, examples_of, results_where
from .shaping import Shaped
from .sql import counts, extend, literal
from .steps import KEPT, REJECTED
from .words import plural, present

_LOSSY = "loss IS NOT NULL AND (fate IS NULL OR fate = 'overwritten')"
_FATES = ("filtered", "unmatched", "bad-value", "null-key", "too-large", "overwritten", "expired")
_LOSSES = {
    "null-key": (
        "cannot be stored, because a part of the key is null or the partition key is empty",
        "Give the key a value with coalesce(...), or filter such rows out",
    ),
    "bad-value": (
        "cannot be stored, because a value cannot be read or does not fit its type",
        "Mend the source, or change the column's type or expression",
    ),
    "too-large": (
        "cannot be stored, being past Cassandra's limit of size",
        "Shorten the value or leave its column out",
    ),
    "lost-precision": (
        "would lose digits of a number or a time",
        "Choose a type that holds them, or cut them yourself with round(...) or date_trunc(...)",
    ),
}


def finding(code: str, count: int, severity: str, accepted: bool, message: str, **more) -> dict:
    return present(
        code=code, count=count, severity=severity, accepted=accepted, message=message, **more
    )


def acceptable_loss(table: Table, code: str, count: int, message: str, fix: str, **more) -> dict:
    """A loss that stops the migration until the table's `accept` list names it."""
    accepted = code in table.accept
    fix_or_accept = None if accepted else f'{fix}, or add "{code}" to the table\'s "accept".'
    return finding(code, count, "loss", accepted, message, fix=fix_or_accept, **more)


def tally(shaped: Shaped) -> dict[str, int]:
    """How many rows and groups met each fate. Each figure is counted, and none derived."""
    fates = {fate: f"count_if(fate = '{fate}')" for fate in _FATES}
    early = {**fates, "rejected": f"count_if({REJECTED})"}
    late = {**early, "lost-precision": f"count_if({_LOSSY})", "stored": f"count_if({KEPT})"}
    joined = {"multiplied": "count(*) - count(DISTINCT i0_id)" if shaped.joins else "0"}
    if not shaped.table.grouped:
        return counts(shaped.results, {**late, **joined, "grouped": "0"})
    of_rows = counts(shaped.rows, {**early, **joined})
    of_groups = counts(shaped.results, {**late, "grouped": "sum(members - 1)"})
    return {
        name: of_rows.get(name, 0) + of_groups.get(name, 0) for name in {**of_rows, **of_groups}
    }


def acceptable_losses(shaped: Shaped, tallied: dict[str, int]) -> list[dict]:
    findings = []
    for code, (effect, fix) in _LOSSES.items():
        count = tallied[code]
        if count > 0:
            lossy = [replace(results_where(shaped, _LOSSY), reason="loss")]
            examples = examples_of(
                *(lossy if code == "lost-precision" else all_where(shaped, f"fate = '{code}'"))
            )
            message = f"{plural(count, 'row')} {effect}."
            findings.append(
                acceptable_loss(shaped.table, code, count, message, fix, examples=examples)
            )
    return findings


def key_collisions(shaped: Shaped, count: int) -> list[dict]:
    if count == 0:
        return []
    keep = shaped.table.keep
    reason = f"coalesce(reason, '{'is kept' if keep else 'another row has this key'}')"
    contested = results_where(shaped, f"rivals > 0 AND ({KEPT} OR fate = 'overwritten')")
    examples = examples_of(replace(contested, reason=reason, by_key=True), limit=6)
    rows = plural(count, "row")
    shared = f"the same key ({', '.join(shaped.table.primary_key)})"
    message = f"{rows} would be overwritten by another with {shared}."
    fix = 'Add a column that tells them apart to the key, or set "duplicates" to say which is kept.'
    if keep:
        message, fix = (
            f"{rows} will give way to another with {shared}: the {keep} one is kept.",
            None,
        )
    return [
        finding("key-collision", count, "loss", bool(keep), message, fix=fix, examples=examples)
    ]


def static_conflicts(shaped: Shaped) -> list[dict]:
    """A null beside a value is a conflict too: Cassandra would show the value on both rows."""
    table, findings = shaped.table, []
    key = table.cells_of(table.partition)
    for column in table.having("static"):
        cell = table.cell(column)
        value = stripped(cell) if column.type == "decimal" else cell
        variants = (
            shaped.staged()
            .groupBy(*key)
            .agg(expr(f"min(struct({value})) <> max(struct({value})) AS torn"))
        )
        torn = variants.where("torn").select(*key)
        count = torn.count()
        if count == 0:
            continue
        stored = results_where(shaped, KEPT)
        nth = f"row_number() OVER (PARTITION BY {', '.join(key)}, {value} ORDER BY {', '.join(table.cells_of(table.key))})"
        one_of_each = extend(stored.frame.join(torn, key, "semi"), {"nth": nth}).where("nth = 1")
        reason = f"IF({cell} IS NULL, {literal(f'has no {column.name}')}, {literal(f'has its own {column.name}')})"
        message = (
            f"The static column {column.name} has several values in {plural(count, 'partition')}, "
            "and only one would remain."
        )
        fix = f"Make {column.name} a regular column, or choose a partition key that it depends on."
        examples = examples_of(
            replace(stored, frame=one_of_each, reason=reason, by_key=True), limit=6
        )
        findings.append(
            finding("static-conflict", count, "loss", False, message, fix=fix, examples=examples)
        )
    return findings
