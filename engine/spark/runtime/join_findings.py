"""What each join and each nest lost, left unused or multiplied."""

from __future__ import annotations

from dataclasses import replace

from pyspark.sql import DataFrame
from pyspark.sql.functions import expr

from .findings import acceptable_loss, acceptable_losses, finding, tally
from .nesting import child_links, entry_key, linked, parent_links
from .plan import Nest
from .records import Selection, examples_of, joined_where, results_where, rows_where, unused_rows
from .shaping import Shaped, ids
from .sql import all_of, counts, literal
from .steps import KEPT, REJECTED
from .words import plural


def _unused_findings(count: int, source: str, selection: Selection) -> list[dict]:
    if count == 0:
        return []
    message = f"{plural(count, 'row')} of {source} appear{'s' if count == 1 else ''} in no row of the table."
    return [
        finding(
            "unused", count, "notice", True, message, source=source, examples=examples_of(selection)
        )
    ]


def check_joins(shaped: Shaped) -> tuple[list[tuple[str, dict]], list[dict]]:
    """The counts of each join under the name of its source, and the findings of them all."""
    checks = [_check_join(shaped, input) for input in range(1, len(shaped.inputs))]
    reports = list(zip(shaped.table.aliases[1:], (report for report, _ in checks)))
    return reports, [one for _, findings in checks for one in findings]


def _check_join(shaped: Shaped, input: int) -> tuple[dict, list[dict]]:
    table, source, id = shaped.table, shaped.table.aliases[input], f"i{input}_id"
    dropped = f"fate = 'unmatched' AND reached = {input}"
    before = shaped.rows.where(f"reached >= {input}").groupBy(*ids(input))
    offers = before.agg(
        expr(f"count(DISTINCT {id}) AS partners"),
        expr(f"count_if({dropped}) AS dropped"),
        *(expr(f"first(i{earlier}_origin) AS i{earlier}_origin") for earlier in range(input)),
    )
    near = counts(
        offers,
        {
            "offered": "count(*)",
            "matched": "count_if(partners > 0)",
            "added": "sum(greatest(partners - 1, 0))",
            "dropped": "sum(dropped)",
        },
    )
    used = _contributing(shaped).select(id)
    if shaped.parents and source in shaped.parents.table.aliases:
        used = used.union(
            _contributing(shaped.parents).select(
                f"i{shaped.parents.table.aliases.index(source)}_id"
            )
        )
    idle = shaped.joins[input - 1].offered.join(used.toDF("used"), expr(f"used = {id}"), "anti")
    far = counts(idle, {"rejected": "count(fate)", "unused": f"count_if({KEPT})"})

    findings = []
    if near["dropped"]:
        message = (
            f"The inner join drops {plural(near['dropped'], 'row')} with no match in {source}."
        )
        about = {"source": source, "examples": examples_of(rows_where(shaped, dropped))}
        findings.append(
            acceptable_loss(
                table, "unmatched", near["dropped"], message, 'Make it a "left" join', **about
            )
        )
    if far["rejected"]:
        message = (
            f"{plural(far['rejected'], 'row')} of {source} cannot be read, and so cannot be joined."
        )
        about = {
            "source": source,
            "examples": examples_of(joined_where(shaped, input, "fate IS NOT NULL")),
        }
        findings.append(
            acceptable_loss(
                table, "bad-value", far["rejected"], message, "Mend the source", **about
            )
        )
    findings += _unused_findings(
        far["unused"], source, unused_rows(shaped, idle.where(KEPT), input)
    )
    if near["added"]:
        findings.append(_fan_out(shaped, input, near["added"], offers))
    matches = {name: near[name] for name in ("offered", "matched")}
    return {
        "read": shaped.inputs[input].read,
        **far,
        **matches,
        "rules": shaped.joins[input - 1].rules,
    }, findings


def _contributing(shaped: Shaped) -> DataFrame:
    """The joined rows that end up in a stored row, by themselves or in a group."""
    rows = shaped.rows.where(KEPT)
    if not shaped.table.grouped:
        return rows
    stored = shaped.results.where(KEPT).selectExpr(
        "0", *(f"{one} AS {one}_stored" for one in shaped.groups)
    )
    return rows.join(
        stored, expr(all_of([f"{one} <=> {one}_stored" for one in shaped.groups])), "semi"
    )


def _fan_out(shaped: Shaped, input: int, count: int, offers: DataFrame) -> dict:
    source = shaped.table.aliases[input]
    several = offers.where("partners > 1").selectExpr("*", "NULL AS fate")
    reason = f"concat('matches ', partners, {literal(f' rows of {source}')})"
    about = {
        "source": source,
        "examples": examples_of(Selection(shaped, several, range(input), False, reason)),
    }
    adds = f"The join with {source} adds {plural(count, 'row')}, since some rows match several"
    inflated = [
        one.name for one in shaped.table.columns if any(_repeats(shaped, of) for of in one.counts)
    ]
    if not inflated:
        return finding("fan-out", count, "notice", True, f"{adds}.", **about)
    message = f"{adds}. That counts rows more than once in {', '.join(inflated)}."
    fix = f"Join on columns that are unique in {source}, or aggregate a column of {source}"
    return acceptable_loss(shaped.table, "fan-out", count, message, fix, **about)


def _repeats(shaped: Shaped, aliases) -> bool:
    """Whether a group meets the same rows of these inputs twice."""
    counted = [f"i{shaped.table.aliases.index(alias)}_id" for alias in aliases]
    rows = shaped.rows.where(f"{KEPT} AND coalesce({', '.join(counted)}) IS NOT NULL")
    return not rows.groupBy(*shaped.groups, *counted).count().where("count > 1").isEmpty()


def check_nests(parent: Shaped, joins: dict[str, dict]) -> list[dict]:
    """Adds each nested source to `joins`: by its name, or after its column's if that is taken."""
    findings = []
    for shaped in parent.nests:
        nest, alias, tallied = shaped.nest, shaped.table.alias, tally(shaped)
        assert nest
        report, unused = _check_children(shaped, nest, parent)
        reports, of_joins = check_joins(shaped)
        for name, one in [(alias, report), *reports]:
            joins[f"{nest.path}.{name}" if name in joins else name] = one
        collisions = _entry_collisions(shaped, nest, tallied["overwritten"])
        for one in [*collisions, *acceptable_losses(shaped, tallied), *unused, *of_joins]:
            message = f"In {nest.path}: {one['message'][0].lower()}{one['message'][1:]}"
            findings.append({"source": alias, **one, "column": nest.path, "message": message})
        findings += check_nests(shaped, joins)
    return findings


def _check_children(shaped: Shaped, nest: Nest, parent: Shaped) -> tuple[dict, list[dict]]:
    children = shaped.results.groupBy("i0_id").agg(
        expr(f"bool_or({KEPT}) AS stored"),
        expr(f"count_if({REJECTED}) > 0 AS rejected"),
        expr("first(i0_origin) AS i0_origin"),
    )
    idle = "NOT (stored OR rejected)"
    own = counts(children, {"rejected": "count_if(rejected)", "unused": f"count_if({idle})"})
    parents = parent.results.where(KEPT)
    elements = shaped.results.where(KEPT).select(*child_links(nest))
    matched = parents.select(*parent_links(parent.table, nest))
    report = {
        "read": shaped.inputs[0].read,
        **own,
        "offered": parents.count(),
        "matched": matched.join(elements, linked(parent.table, nest), "semi").count(),
        "rules": shaped.rules,
    }
    selection = unused_rows(shaped, children.where(idle).selectExpr("*", "NULL AS fate"), 0)
    return report, _unused_findings(own["unused"], shaped.table.alias, selection)


def _entry_collisions(shaped: Shaped, nest: Nest, count: int) -> list[dict]:
    if count == 0:
        return []
    keep, is_map = shaped.table.keep, nest.collection == "map"
    what = "key" if is_map else "value"
    rival = literal("is kept" if keep else f"another entry of {nest.path} has this {what}")
    contested = results_where(shaped, f"rivals > 0 AND ({KEPT} OR fate = 'overwritten')")
    # The entries of the first few contested keys, so that each example has its rival beside it.
    first = contested.frame.orderBy(*entry_key(nest), "fate").limit(6)
    selection = replace(contested, frame=first, reason=f"coalesce(reason, {rival})", by_key=True)
    entries = plural(count, "entry", "entries")
    shared = f"another with the same {what} in one {nest.collection}"
    apart = "Choose a key that tells them apart" if is_map else "Add a field that tells them apart"
    message = f"{entries} would be overwritten by {shared}."
    fix = f'{apart}, use a list, or set "duplicates" to say which is kept.'
    if keep:
        message, fix = f"{entries} will give way to {shared}: the {keep} one is kept.", None
    examples = examples_of(selection, limit=6)
    return [
        finding("key-collision", count, "loss", bool(keep), message, fix=fix, examples=examples)
    ]
