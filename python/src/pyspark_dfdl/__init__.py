"""Makes `spark.read.format("dfdl")` known: Spark looks for `DefaultSource` in `pyspark_*`."""

from dfdl.spark import DfdlDataSource as DefaultSource

__all__ = ["DefaultSource"]
