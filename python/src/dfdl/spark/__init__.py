"""The Spark data source `dfdl`.

    spark.read.format("dfdl").option("parser", "orders.parser").load("/data/orders")

Spark finds it unaided where this package is installed.
"""

from dfdl.spark._source import DfdlDataSource

__all__ = ["DfdlDataSource"]
