import shutil
import sys

import dfdl
import pytest
from samples import EXAMPLES, ROWS, SURVEY, path_without_rust, survey


@pytest.fixture(scope="session")
def parser(tmp_path_factory):
    """Saving takes long, so all tests share one, whose variable has another default."""
    path = tmp_path_factory.mktemp("parser") / "survey.parser"
    dfdl.save_parser(SURVEY, path, variables={"factor": 3})
    return path


@pytest.fixture(scope="session")
def read(parser):
    return lambda data, **options: dfdl.read(parser, data, **({"rows": ROWS} | options))


@pytest.fixture(scope="session")
def large_file(tmp_path_factory):
    """It has 200,000 readings, which are several batches and more than a pipe holds."""
    path = tmp_path_factory.mktemp("large") / "large.txt"
    path.write_bytes(survey(range(200_000)))
    return path


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    """A copy of the examples. Spark starts in it, and so takes relative paths from there."""
    return shutil.copytree(EXAMPLES, tmp_path_factory.mktemp("examples"), dirs_exist_ok=True)


@pytest.fixture(scope="session")
def spark(examples, tmp_path_factory):
    """A cluster of two executor processes on loopback, with no Rust in reach."""
    import pyspark
    from pyspark.sql import SparkSession

    scratch = tmp_path_factory.mktemp("spark")
    home = scratch / "home"
    home.mkdir()
    # The workers write under Spark's home folder.
    for name in ("bin", "jars", "python"):
        (home / name).symlink_to(f"{pyspark.__path__[0]}/{name}")
    settings = {
        "spark.master": "local-cluster[2,1,1024]",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.local.dir": str(scratch),
        "spark.task.maxFailures": "2",
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.scheduler.maxRegisteredResourcesWaitingTime": "120s",
        "spark.cores.max": "2",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.session.timeZone": "America/New_York",
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(examples)
        patch.setenv("PATH", path_without_rust())
        patch.delenv("CARGO", raising=False)
        patch.delenv("RUSTC", raising=False)
        patch.setenv("DFDL_CACHE_DIR", str(scratch / "no-cache"))
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        patch.setenv("SPARK_HOME", str(home))
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_LOCAL_HOSTNAME", "127.0.0.1")
        patch.setenv("SPARK_SCALA_VERSION", "2.13")
        session = SparkSession.builder.config(map=settings).getOrCreate()
    yield session
    session.stop()
