"""The wide job as people write it by hand. Arguments: folder, keyspace, table, and "tuned" or "default"."""

import sys

from pyspark.sql import SparkSession

folder, keyspace, table, manner = sys.argv[1:]
spark = SparkSession.builder.getOrCreate()
orders = spark.read.csv(
    f"{folder}/orders.csv",
    header=True,
    schema="customer_id long, ordered_at timestamp, order_id long,"
    " total decimal(10,2), status string, note string",
)
customers = spark.read.csv(
    f"{folder}/customers.csv", header=True, schema="customer_id long, name string, country string"
)
rows = orders.join(customers, "customer_id")
options = {"keyspace": keyspace, "table": table}
if manner == "tuned":
    rows = rows.repartition("customer_id").sortWithinPartitions("customer_id")
    options |= {
        "spark.cassandra.output.batch.size.rows": "32",
        "spark.cassandra.output.concurrent.writes": "32",
        "spark.cassandra.output.ignoreNulls": "true",
    }
rows.write.format("org.apache.spark.sql.cassandra").options(**options).mode("append").save()
