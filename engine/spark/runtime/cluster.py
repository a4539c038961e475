"""
Cassandra, through the connector's RDD interface. Its DataFrames read every decimal as (38,18), refuse
a row of static columns alone, and would put the password among Spark's settings.
"""

from __future__ import annotations

import json
from typing import Sequence

from py4j.java_gateway import JavaPackage
from py4j.protocol import Py4JJavaError
from pyspark.sql import DataFrame

from .run import Run
from .words import Failure

_PREFIX = "spark.cassandra."
#: Any of these gives way to a `--conf` of the same name.
_DEFAULTS = {
    "input.consistency.level": "LOCAL_QUORUM",
    "output.consistency.level": "LOCAL_QUORUM",
    "output.batch.grouping.key": "partition",
    "output.concurrent.writes": "32",
}
_BATCH_ROWS = 32
#: A batch is one write to Cassandra, so long rows go in smaller ones.
_BATCH_BYTES = 2**20


def cql_name(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def root_cause(error: Py4JJavaError) -> str:
    cause = error.java_exception
    while cause.getCause() is not None:
        cause = cause.getCause()
    message = cause.getMessage() or cause.getClass().getSimpleName()
    return " ".join(message.strip().split("\n\n")[0].split())[:1000]


def cluster_of(name: str, run: Run) -> Cluster:
    """Connects once in a run, even where one cluster is both source and target."""
    return run.once(("cassandra", name), lambda: Cluster(name, run))


class Cluster:
    def __init__(self, name: str, run: Run):
        connection, self._spark = run.connection(name), run.spark
        self._jvm = run.spark._jvm
        self._api = self._jvm.com.datastax.spark.connector
        self._driver = self._jvm.com.datastax.oss.driver.api.core
        if isinstance(self._api.cql.CassandraConnector, JavaPackage):
            hint = "Submit the job with the line in submit.sh."
            raise Failure("usage", "Spark has no Cassandra connector on its class path.", hint=hint)
        self.address = connection.address.replace(",", ", ")
        own = {"connection.host": connection.address, "connection.localDC": connection.data_center}
        if connection.user:
            own.update({"auth.username": connection.user, "auth.password": run.secret(name)})
        self._conf = run.spark.sparkContext._jsc.getConf()
        for key, value in _DEFAULTS.items():
            self._conf.setIfMissing(_PREFIX + key, value)
        for key, value in own.items():
            if value:
                self._conf.set(_PREFIX + key, value)
        try:
            self._connector = self._api.cql.CassandraConnector.apply(self._conf)
            self._session = self._connector.openSession()
        except Py4JJavaError as error:
            cause = root_cause(error)
            code = "login" if "Authentication" in cause else "unreachable"
            message = f"Cassandra at {self.address} cannot be reached: {cause}"
            hint = f"If the cluster sees it at another address, add --address {name}=HOST:PORT."
            raise Failure(code, message, f"connections.{name}", hint) from None

    def execute(self, cql: str):
        statement = self._driver.cql.SimpleStatement.newInstance(cql)
        return self._session.execute(
            statement.setTimeout(self._jvm.java.time.Duration.ofMinutes(2))
        )

    def select(self, query: str) -> list[dict]:
        """For the few rows of the schema."""
        text, version = (
            self._driver.type.codec.TypeCodecs.TEXT,
            self._driver.ProtocolVersion.DEFAULT,
        )
        rows = self.execute(f"SELECT JSON {query}").iterator()
        return [json.loads(text.decode(row.getBytesUnsafe(0), version)) for row in rows]

    def change_schema(self, cql: str) -> None:
        self.execute(cql)
        if not self._session.checkSchemaAgreement():
            raise Failure("target", "Cassandra's nodes do not agree on the schema.")

    def nodes(self) -> dict[str, int]:
        centres = [node.getDatacenter() for node in self._session.getMetadata().getNodes().values()]
        return {centre: centres.count(centre) for centre in centres}

    def _array(self, of, items: Sequence):
        array = self._spark.sparkContext._gateway.new_array(of, len(items))
        for index, item in enumerate(items):
            array[index] = item
        return array

    def scan(
        self, keyspace: str, table: str, texts: Sequence[str], where: str | None = None
    ) -> DataFrame:
        """Reads by token range. `texts` are selectors that give text, and become `t0`, `t1` and so on."""
        jvm, java = self._jvm, self._api.japi.CassandraJavaUtil
        selectors = [
            self._api.FunctionCallRef(
                "textAsBlob",
                jvm.PythonUtils.toSeq([jvm.scala.util.Right(text)]),
                jvm.scala.Some(f"t{index}"),
            )
            for index, text in enumerate(texts)
        ]
        reader = _scala_object(
            jvm.org.apache.spark.sql.cassandra, "CassandraSQLRow$CassandraSQLRowReader"
        )
        rows = (
            java.javaFunctions(self._spark._jsc)
            .cassandraTable(keyspace, table, reader)
            .withConnector(self._connector)
            .withReadConf(self._api.rdd.ReadConf.fromSparkConf(self._conf))
            .select(self._array(self._api.ColumnRef, selectors))
        )
        if where:
            rows = rows.where(where, self._array(jvm.java.lang.Object, []))
        names = [f"t{index}" for index in range(len(texts))]
        schema = jvm.org.apache.spark.sql.types.StructType.fromDDL(
            ", ".join(f"{name} BINARY" for name in names)
        )
        frame = DataFrame(
            self._spark._jsparkSession.createDataFrame(rows.rdd(), schema), self._spark
        )
        return frame.selectExpr(*(f"CAST({name} AS STRING) AS {name}" for name in names))

    def save(
        self,
        rows: DataFrame,
        keyspace: str,
        table: str,
        timestamp: int,
        unset_nulls: bool,
        longest: int,
        ttl: str | None,
    ) -> None:
        """The frame's columns have the table's names. `longest` is the size of its longest row."""
        conf = self._conf.clone().set(_PREFIX + "output.ignoreNulls", str(unset_nulls).lower())
        batch = max(1, min(_BATCH_ROWS, _BATCH_BYTES // max(longest, 1)))
        conf.setIfMissing(_PREFIX + "output.batch.size.rows", str(batch))
        java = self._api.japi.CassandraJavaUtil
        writer = (
            java.javaFunctions(rows._jdf.javaRDD())
            .writerBuilder(keyspace, table, _scala_object(self._api.writer, "SqlRowWriter$Factory"))
            .withConnector(self._connector)
            .withWriteConf(self._api.writer.WriteConf.fromSparkConf(conf))
            .withColumnSelector(
                java.someColumns(self._array(self._jvm.java.lang.String, rows.columns))
            )
            .withConstantTimestamp(timestamp)
        )
        (writer.withPerRowTTL(ttl) if ttl else writer).saveToCassandra()


def _scala_object(package, name: str):
    return getattr(getattr(package, f"{name}$"), "MODULE$")
