"""The target: what is there, whether it fits, and what must be created."""

from __future__ import annotations

import re

from .cassandra_text import bare_text, cell_from, text_selector
from .cluster import cluster_of, cql_name
from .findings import acceptable_loss
from .plan import Table, UserType
from .records import show_key
from .run import Run
from .words import Failure, listed, plural

_ROLES = {
    "partition_key": "partition",
    "clustering": "clustering",
    "static": "static",
    "regular": "regular",
}


def _cql_string(text: str) -> str:
    return "'{}'".format(text.replace("'", "''"))


def _same_type(one: str, other: str) -> bool:
    """Only the outermost `frozen` tells: all that lies inside a collection is frozen anyway."""

    def words(type: str) -> list[str]:
        first, *rest = re.findall(r"\w+", re.sub(r"\bvarchar\b", "text", type))
        return [first, *(word for word in rest if word != "frozen")]

    return words(one) == words(other)


def _same_settings(existing: dict, stated: dict) -> bool:
    def plain(value: object) -> str:
        return re.sub(r"^org\..*\.", "", str(value))

    return all(plain(existing.get(key)) == plain(value) for key, value in stated.items())


def _key_text(parts: list[tuple[str, str, bool]]) -> str:
    partition = ", ".join(name for name, role, _ in parts if role == "partition")
    clustering = [
        name + " DESC" * descending for name, role, descending in parts if role == "clustering"
    ]
    return f"({', '.join([f'({partition})', *clustering])})"


class Target:
    def __init__(self, run: Run):
        plan = run.plan
        self._run, self.keyspace = run, plan.keyspace
        self.cluster = cluster_of(plan.target, run)
        existing = self._schema("replication", "keyspaces")
        self._exists = bool(existing)
        replication = existing[0]["replication"] if existing else self._chosen_replication()
        if existing and plan.replication and not _same_settings(replication, plan.replication):
            run.notice(
                f"The keyspace {self.keyspace} exists with other replication than the project's, and keeps it."
            )
        entries = (
            f"{_cql_string(key)}: {_cql_string(value) if isinstance(value, str) else value}"
            for key, value in replication.items()
        )
        self._replication = f"{{{', '.join(entries)}}}"
        self.summary = {
            "address": self.cluster.address,
            "keyspace": self.keyspace,
            "replication": self._replication,
        }

        live = {
            row["table_name"]: row
            for row in self._schema("table_name, default_time_to_live, compaction", "tables")
        }
        self.present = {table.name for table in plan.tables if table.name in live}
        for table in plan.tables:
            if table.name in live:
                self._require_fit(table, live[table.name])
        types = {
            row["type_name"]: row
            for row in self._schema("type_name, field_names, field_types", "types")
        }
        self._missing_types = [type for type in plan.types if type.name not in types]
        for type in plan.types:
            if type.name in types:
                self._require_type(type, types[type.name])

    def _schema(self, columns: str, of: str, more: str = "") -> list[dict]:
        where = f"keyspace_name = {_cql_string(self.keyspace)}{more}"
        return self.cluster.select(f"{columns} FROM system_schema.{of} WHERE {where}")

    def _chosen_replication(self) -> dict:
        """By default three replicas in each data centre, or as many as it has nodes."""
        nodes, stated = self.cluster.nodes(), self._run.plan.replication
        if not stated:
            return {
                "class": "NetworkTopologyStrategy",
                **{centre: min(count, 3) for centre, count in nodes.items()},
            }
        for centre, replicas in stated.items():
            available = (
                sum(nodes.values()) if centre == "replication_factor" else nodes.get(centre, 0)
            )
            if centre != "class" and int(replicas) > 0 and available <= int(replicas) / 2:
                has = listed([f"{count} in {name}" for name, count in nodes.items()])
                message = f'A quorum of "{centre}": {replicas} cannot be met: the cluster\'s nodes are {has}.'
                hint = "Correct the replication, or leave it out to get one that suits the cluster."
                raise Failure("schema", message, "target.replication", hint)
        return stated

    def _require_fit(self, table: Table, settings: dict) -> None:
        name = f"{self.keyspace}.{table.name}"
        fields = "column_name, type, kind, position, clustering_order"
        rows = self._schema(fields, "columns", f" AND table_name = {_cql_string(table.name)}")
        live = {row["column_name"]: row for row in sorted(rows, key=lambda row: row["position"])}
        wanted = _key_text([(one.name, one.role, one.descending) for one in table.key])
        found = _key_text(
            [
                (one, _ROLES[row["kind"]], row["clustering_order"] == "desc")
                for one, row in live.items()
            ]
        )
        differences = (
            [f"its key is {found}, and the project's is {wanted}"] if wanted != found else []
        )
        for column in table.columns:
            row, static = live.get(column.name), column.role == "static"
            if not row:
                differences.append(f'it has no column "{column.name}"')
            elif not _same_type(row["type"], column.type):
                differences.append(
                    f'"{column.name}" is {row["type"]} there and {column.type} in the project'
                )
            elif (row["kind"] == "static") != static:
                differences.append(
                    f'"{column.name}" is static {"in the project" if static else "there"} only'
                )
        if differences:
            message = f"{name} exists and does not fit: {'; '.join(differences)}."
            hint = "The job alters no table. Change the project, or drop the table."
            raise Failure("schema", message, f"tables.{table.name}", hint)
        if settings["default_time_to_live"] > 0 and not table.ttl:
            self._run.notice(
                f"Rows in {name} expire after {settings['default_time_to_live']:,} seconds."
            )
        if table.compaction and not _same_settings(settings["compaction"], table.compaction):
            self._run.notice(
                f"{name} exists with other compaction than the project's, and keeps it."
            )

    def _require_type(self, type: UserType, row: dict) -> None:
        live = list(zip(row["field_names"], row["field_types"]))
        pairs = zip(live, type.fields)
        if len(live) == len(type.fields) and all(
            a[0] == b[0] and _same_type(a[1], b[1]) for a, b in pairs
        ):
            return
        found, wanted = (", ".join(map(" ".join, fields)) for fields in (live, type.fields))
        message = (
            f"The type {self.keyspace}.{type.name} exists and does not fit: "
            f"its fields are ({found}), and the project's are ({wanted})."
        )
        raise Failure("schema", message, hint='The job alters no type. Choose another "typeName".')

    def occupancy(self, table: Table) -> list[dict]:
        """The finding about the rows that a table holds already, if it has any."""
        if table.name not in self.present:
            return []
        key = table.key
        rows = self.cluster.scan(
            self.keyspace, table.name, [text_selector(one.name, one.type) for one in key]
        )
        count = rows.count()
        if count == 0:
            return []
        cells = rows.selectExpr(
            *(cell_from(one.type, bare_text(one.type, f"t{i}")) for i, one in enumerate(key))
        )
        examples = [
            {"reason": "is in the table", "key": show_key(key, row), "sources": {}}
            for row in cells.take(5)
        ]
        message = (
            f"{self.keyspace}.{table.name} already holds {plural(count, 'row')}. "
            "Any with the key of a new row will be overwritten."
        )
        fix = "Empty the table with TRUNCATE, choose another name"
        return [acceptable_loss(table, "target-not-empty", count, message, fix, examples=examples)]

    def prepare(self) -> None:
        """Creates all that is missing."""
        keyspace = f"CREATE KEYSPACE IF NOT EXISTS {cql_name(self.keyspace)} WITH replication = {self._replication}"
        tables = [table for table in self._run.plan.tables if table.name not in self.present]
        for cql in [
            *([] if self._exists else [keyspace]),
            *(one.create for one in [*self._missing_types, *tables]),
        ]:
            self.cluster.change_schema(cql)
        self.present.update(table.name for table in tables)
