"""Takes a table's rows through join, filter, group, convert, nest, duplicates and expiry."""

from __future__ import annotations

from dataclasses import replace

from pyspark.sql import DataFrame
from pyspark.sql.functions import expr

from .conversion import TEXT_TYPES, WIDTHS, convert
from .extract import Extracted
from .grouping import Grouping
from .nesting import (
    LARGEST_ROW,
    Nested,
    change_fate,
    keep_one_of_each,
    parent_links,
    without_orphans,
)
from .plan import Column, Table, Ttl
from .run import Run
from .shaping import Cells, Shaped, Shaping, origins
from .sql import all_of, extend, literal, named, only_if, total
from .steps import KEPT, Steps
from .unify import sortable

_LONGEST_KEY = 65_535
#: Each part of a partition key of several is framed by its length and an end byte.
_KEY_FRAMING = 3
_LONGEST_TTL = 630_720_000


def is_childless(table: Table) -> str:
    """Tells a stored parent without a child from a row, whose clustering key is never null."""
    return f"{table.cell(table.clustering[0])} IS NULL"


def shape(table: Table, sources: dict[str, Extracted], run: Run) -> Shaped:
    place = f"tables.{table.name}"
    shaped = _candidates(Shaping(table, sources, run, place))
    if table.parents and table.parents.children is not None:
        shaped.results = _without_hidden_parents(shaped)
    shaped = without_orphans(_settled(shaped, run), run)
    if table.parents and table.parents.unused:
        parents = _candidates(Shaping(table.parents.unused, sources, run, place))
        parents.results = _without_used_parents(parents, shaped)
        shaped.parents = _settled(parents, run)
    return shaped


def _candidates(shaping: Shaping) -> Shaped:
    table = shaping.table
    steps, joins = shaping.joined()
    shaping.filter(steps)
    outputs = shaping.outputs()
    grouping = Grouping(shaping, steps, outputs) if table.grouped else None
    steps = grouping.steps if grouping else steps
    operands = grouping.operands if grouping else shaping.compile_all(steps, outputs)
    cells = Cells(table, outputs, operands, steps)
    nested = Nested(shaping, steps, cells)
    steps = nested.steps

    childless = "false"
    if table.parents and table.parents.children is not None:
        absent = [f"i{table.aliases.index(alias)}_id" for alias in table.parents.children]
        absent += map(nested.cell_of, table.clustering)
        childless = named(all_of([f"{one} IS NULL" for one in absent]))
    _reject_unstorable(table, nested, childless)

    def of_child(column: Column, sql: str) -> str:
        return (
            only_if(f"NOT {childless}", sql) if table.parents and column.role == "regular" else sql
        )

    columns = {table.cell(one): of_child(one, nested.cell_of(one)) for one in table.columns}
    for column in table.columns:
        if column.nest:
            columns[f"{table.cell(column)}_bytes"] = f"coalesce({table.cell(column)}_length, 0)"
            columns.update(
                {link: of_child(column, link) for link in parent_links(table, column.nest)}
            )
    if table.ttl:
        columns["expires"] = _expiry(table.ttl, cells, shaping.run.now, steps)
    file_order = "position" if grouping else "i0_id"
    rank = (
        sortable(cells.values[table.keep_by])
        if table.keep_by
        else file_order
        if table.keep
        else "0"
    )
    kept = (
        [*grouping.groups, "members", "position"]
        if grouping
        else [*origins(len(shaping.inputs)), "reached"]
    )
    results = steps.select({**columns, "loss": cells.loss, "rank": rank}, kept)
    rows, groups = (grouping.rows, grouping.groups) if grouping else (results, [])
    return Shaped(table, shaping.inputs, joins, rows, results, groups, nested.nests)


def _reject_unstorable(table: Table, nested: Nested, childless: str) -> None:
    """Rejects the rows that Cassandra would refuse, each of which would fail its whole batch."""
    steps, partition = nested.steps, table.partition
    for column in table.key:
        needed = f" AND NOT {childless}" if column.role == "clustering" else ""
        reason = literal(f"the key column {column.name} is null")
        steps.exit(f"{nested.cell_of(column)} IS NULL{needed}", "null-key", reason)
    if len(partition) == 1 and partition[0].type in (*TEXT_TYPES, "blob"):
        reason = literal(f"the partition key {partition[0].name} is empty")
        steps.exit(f"octet_length({nested.cell_of(partition[0])}) = 0", "null-key", reason)

    framing = len(partition) * _KEY_FRAMING if len(partition) > 1 else 0
    for what, parts, extra, most in [
        ("the partition key", partition, framing, _LONGEST_KEY),
        ("the clustering key", table.clustering, 0, _LONGEST_KEY),
        ("the row", table.columns, 0, LARGEST_ROW),
    ]:
        if not all(part.type in WIDTHS for part in parts):
            size = named(total([str(extra), *map(nested.size_of, parts)]))
            reason = f"concat('{what} has ', {size}, ' bytes, and Cassandra takes {most:,}')"
            steps.exit(f"{size} > {most}", "too-large", reason)

    if table.parents:
        blank = [f"{nested.cell_of(column)} IS NULL" for column in table.having("static")]
        reason = "'has no child and no static value, so nothing would make its partition'"
        steps.exit(all_of([childless, *blank]), "null-key", reason)


def _expiry(ttl: Ttl, cells: Cells, now: int, steps: Steps) -> str:
    """The time at which a row expires, in milliseconds."""
    if not ttl.start:
        return f"{now + ttl.seconds * 1000}L"
    name = f"the TTL's time {ttl.start.text}"
    start = convert(cells.values[ttl.start], name, "timestamp", False, steps).sql
    steps.exit(f"{start} IS NULL", "bad-value", literal(f"{name} is null"))
    too_long = f"{name} gives a TTL of more than 20 years, which is the most that Cassandra takes"
    steps.exit(
        f"{start} > {now + (_LONGEST_TTL - ttl.seconds) * 1000}", "bad-value", literal(too_long)
    )
    return f"{start} + {ttl.seconds * 1000}"


def _settled(shaped: Shaped, run: Run) -> Shaped:
    """Left to Cassandra, rows with one key would merge cell by cell into a row that never existed."""
    table = shaped.table
    way = "DESC" if table.keep == "last" else "ASC"
    # Ties break on the remaining cells, so that the same sources always keep the same row.
    order = [f"{by} {way} NULLS LAST" for by in ["rank", *table.cells_of(table.cells)]]
    by = table.keep_by.text if table.keep_by else "file order"
    reason = "another row has this key" + (
        f", and the {table.keep} by {by} is kept" if table.keep else ""
    )
    results = keep_one_of_each(shaped.results, table.cells_of(table.key), order, reason)
    if table.ttl:
        results = change_fate(results, f"{KEPT} AND expires <= {run.now}", "expired")
    results = run.materialised(results)
    return replace(shaped, results=results, rows=shaped.rows if table.grouped else results)


def _without_hidden_parents(shaped: Shaped) -> DataFrame:
    """Beside real rows a childless parent would be invisible, and its static values could clash."""
    table = shaped.table
    childless = is_childless(table)
    partition = ", ".join(table.cells_of(table.partition))
    seen = extend(
        shaped.results,
        {"hidden": f"bool_or({KEPT} AND NOT {childless}) OVER (PARTITION BY {partition})"},
    )
    reason = "'has no child, and shares its partition with a parent that has'"
    return change_fate(seen, f"{KEPT} AND {childless} AND hidden", "null-key", reason).drop(
        "hidden"
    )


def _without_used_parents(parents: Shaped, children: Shaped) -> DataFrame:
    """Leaves, of a joined source's rows, those that the table reads but has no partition for."""
    table = children.table
    input = table.aliases.index(parents.table.alias)
    stored = children.results.where(KEPT)
    unreadable = children.joins[input - 1].offered.where("fate IS NOT NULL")
    used = (
        stored.select(f"i{input}_id")
        .union(unreadable.select(f"i{input}_id"))
        .distinct()
        .toDF("used")
    )
    key = table.cells_of(table.partition)
    taken = stored.select(*key).distinct().toDF(*(f"{cell}_taken" for cell in key))
    same = all_of([f"{cell} = {cell}_taken" for cell in key])
    rows = parents.results.join(used, expr("used = i0_id"), "left").join(taken, expr(same), "left")
    needless = f"fate = 'unmatched' OR used IS NOT NULL OR {key[0]}_taken IS NOT NULL"
    return change_fate(rows, needless, "filtered").drop("used", *taken.columns)
