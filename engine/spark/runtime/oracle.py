"""Oracle over JDBC. Every value leaves it as exact text: Spark would read a bare NUMBER as (38,10)."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from py4j.protocol import Py4JJavaError
from pyspark.sql import DataFrameReader

from .cluster import root_cause
from .digits import canonical_text
from .extract import Raw, database_rows
from .plan import Source, SourceColumn
from .run import Run
from .sql import without
from .words import Failure

_ROWS_A_FETCH = 2000
_ROWS_A_FETCH_WITH_LOBS = 20
#: Each needs a privilege of its own. The last needs none, but lags by a few seconds.
_WAYS_TO_THE_SCN = (
    "SELECT current_scn FROM v$database",
    "SELECT dbms_flashback.get_system_change_number FROM dual",
    "SELECT timestamp_to_scn(systimestamp) FROM dual",
)
_JDBC_TYPES = {"blob": "BINARY", "float": "FLOAT", "double": "DOUBLE"}


class Database:
    """The driver's own session, for the SCN and the bounds."""

    def __init__(self, name: str, run: Run):
        connection, jvm = run.connection(name), run.spark._jvm
        self._spark = run.spark
        self._login = {
            "url": connection.address,
            "user": connection.user,
            "password": run.secret(name),
        }
        # Java's own list of drivers lacks those that came with --packages or --jars.
        installed = jvm.java.util.ServiceLoader.load(jvm.java.lang.Class.forName("java.sql.Driver"))
        driver = next(
            (one for one in installed.iterator() if one.acceptsURL(connection.address)), None
        )
        if not driver:
            hint = "Submit the job with the line in submit.sh."
            raise Failure(
                "usage",
                f"Spark has no JDBC driver for {connection.address}.",
                f"connections.{name}",
                hint,
            )
        self._login["driver"] = driver.getClass().getName()
        login = jvm.java.util.Properties()
        for key in ("user", "password"):
            login.setProperty(key, self._login[key])
        try:
            self._session = driver.connect(connection.address, login)
        except Py4JJavaError as error:
            cause = root_cause(error)
            code = "login" if "ORA-01017" in cause else "unreachable"
            raise Failure(
                code, f"Connecting to {connection.address} failed: {cause}", f"connections.{name}"
            ) from None
        answers = (self.ask(sql)[0] for sql in _WAYS_TO_THE_SCN)
        self.scn = next((row[0] for row in answers if row and (row[0] or "").isdigit()), None)
        if not self.scn:
            run.notice(
                f"{name}: this account cannot read Oracle's SCN, so its tables are not one consistent "
                "snapshot. Pause writes during the run, or grant FLASHBACK on the tables and EXECUTE "
                "on DBMS_FLASHBACK."
            )

    def ask(self, sql: str) -> tuple[list[str | None] | None, str | None]:
        """The first row, or else why the database refused. A lost connection fails the run."""
        statement = self._session.createStatement()
        try:
            rows = statement.executeQuery(sql)
            width = rows.getMetaData().getColumnCount() if rows.next() else 0
            return [rows.getString(index + 1) for index in range(width)], None
        except Py4JJavaError as error:
            if not self._session.isValid(30):
                raise
            return None, root_cause(error)
        finally:
            statement.close()

    def reader(self) -> DataFrameReader:
        return self._spark.read.format("jdbc").options(**self._login)


def _oracle_spelling(column: SourceColumn, sql: str) -> str:
    """As the local engine's reader spells it."""
    if column.kind == "number":
        return f"coalesce({canonical_text(sql)}, {sql})"
    if column.kind in ("local", "instant"):
        time = without(f"replace(trim({sql}), 'T', ' ')", r"\.0+$|(\.\d*[1-9])0*$", "$1")
        return f"concat({time}, 'Z')" if column.kind == "instant" else time
    if column.kind == "blob":
        return f"concat('0x', lower(hex({sql})))"
    return f"wr_float_shown({sql}, {column.kind == 'float'})" if column.kind in _JDBC_TYPES else sql


@dataclass
class OracleTable:
    #: The table's name in SQL.
    table: str
    #: Gives the source's columns as `c0`, `c1` and so on.
    select: str
    where: str | None = None
    #: A numeric column, in SQL, by whose ranges several sessions read at once.
    partition_column: str | None = None
    sessions: int = 8

    def read(self, _name: str, source: Source, run: Run) -> Raw:
        # By address, so that two connections to one database read the same moment.
        address = run.connection(source.connection).address
        database = run.once(("oracle", source.connection), lambda: Database(source.connection, run))
        scn = run.once(("scn", address), lambda: database.scn)
        shown = self.table.replace('"', "")
        refusal = (
            scn
            and database.ask(f"SELECT 1 FROM {self.table} AS OF SCN {scn} FETCH FIRST 1 ROWS ONLY")[
                1
            ]
        )
        if refusal:
            run.notice(
                f"{shown} is read as it is now, not in the run's consistent snapshot ({refusal}). "
                "Pause writes to it during the run, or grant FLASHBACK on it."
            )
        as_of = f" AS OF SCN {scn}" if scn and not refusal else ""
        rows = f"{self.table}{as_of}" + (f" WHERE {self.where}" if self.where else "")

        large = any(
            one.type.endswith("LOB") or one.type.startswith("LONG") for one in source.columns
        )
        types = [
            f"C{index} {_JDBC_TYPES.get(one.kind, 'STRING')}"
            for index, one in enumerate(source.columns)
        ]
        reader = database.reader().option(
            "fetchsize", _ROWS_A_FETCH_WITH_LOBS if large else _ROWS_A_FETCH
        )
        select = self.select
        if self.partition_column and self.sessions > 1:
            bounds = database.ask(
                f"SELECT min({self.partition_column}), max({self.partition_column}) FROM {rows}"
            )[0]
            if bounds and bounds[0] is not None:
                # The first and the last range are open, so bounds only decide how even the ranges are.
                lower, upper = (
                    max(-(2**62), min(2**62 - 1, int(Decimal(one or 0)))) for one in bounds
                )
                select += f", {self.partition_column} AS wr_part"
                reader = reader.options(
                    partitionColumn="WR_PART",
                    lowerBound=lower,
                    upperBound=upper,
                    numPartitions=self.sessions,
                )
        reader = reader.option("dbtable", f"(SELECT {select} FROM {rows}) wr_rows")
        frame = (reader.option("customSchema", ", ".join(types)) if types else reader).load()
        texts = [_oracle_spelling(one, f"C{index}") for index, one in enumerate(source.columns)]
        return Raw(
            database_rows(frame, texts),
            f"{shown} {f'as of SCN {scn}' if as_of else 'without a snapshot'}",
        )
