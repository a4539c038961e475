"""Counts the ledger, the findings and the partitions of a shaped table, over all its rows."""

from __future__ import annotations

from .findings import acceptable_losses, key_collisions, static_conflicts, tally
from .join_findings import check_joins, check_nests
from .partitions import measure_partitions
from .shape import is_childless
from .shaping import Shaped
from .target import Target
from .words import Failure

_DEPARTURES = ("filtered", "unmatched", "grouped", "rejected", "overwritten", "expired")
_FINDING_ORDER = (
    "key-collision static-conflict null-key unmatched bad-value lost-precision too-large "
    "target-not-empty unused fan-out large-partition"
).split()


def check(shaped: Shaped, target: Target | None) -> dict:
    """Without a target, the rows that it holds are not counted."""
    table, tallied = shaped.table, tally(shaped)
    ledger = {
        "read": shaped.inputs[0].read,
        **{term: tallied[term] for term in ("multiplied", *_DEPARTURES, "stored")},
    }
    findings = static_conflicts(shaped)
    findings += key_collisions(shaped, tallied["overwritten"]) + acceptable_losses(shaped, tallied)
    if shaped.parents:
        parents = tally(shaped.parents)
        # A joined parent that no row took is a row that the join adds, as in a full outer join.
        ledger["multiplied"] += shaped.parents.results.where(
            "fate IS DISTINCT FROM 'filtered'"
        ).count()
        for term in ("rejected", "overwritten", "expired", "stored"):
            ledger[term] += parents[term]
        found = key_collisions(shaped.parents, parents["overwritten"]) + acceptable_losses(
            shaped.parents, parents
        )
        findings += [{**one, "source": shaped.parents.table.alias} for one in found]
    if ledger["read"] + ledger["multiplied"] != sum(
        ledger[term] for term in (*_DEPARTURES, "stored")
    ):
        raise Failure("internal", f"The ledger of {table.name} does not add up: {ledger}")

    reports, of_joins = check_joins(shaped)
    joins = dict(reports)
    findings += of_joins + check_nests(shaped, joins)
    partitions, warnings = measure_partitions(shaped)
    findings += warnings + (target.occupancy(table) if target else [])
    findings.sort(key=lambda one: _FINDING_ORDER.index(one["code"]))
    report = {"ledger": ledger, "joins": joins, "findings": findings, "partitions": partitions}
    if table.parents:
        report["parentsKept"] = shaped.staged().where(is_childless(table)).count()
    return report
