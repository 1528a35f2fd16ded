"""One Spark cluster for all tests, with two executor processes and a Spark Connect server, and the module on it."""

import importlib
import shutil
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pytest
from conftest import QUICK_JVM
from local_spark import start_spark

HERE = Path(__file__).parent
SETTINGS = {
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.default.parallelism": "2",
    "spark.driver.extraJavaOptions": QUICK_JVM,
    "spark.executor.extraJavaOptions": QUICK_JVM,
    "spark.network.timeout": "600s",  # This and the last are for a busy machine.
    "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
    "spark.python.task.killTimeout": "100ms",
    "spark.sql.execution.arrow.maxRecordsPerBatch": "500",
    "spark.sql.shuffle.partitions": "2",
    "spark.task.maxFailures": "2",
    "spark.worker.timeout": "600",
}


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Where the module is installed. No executor looks there."""
    folder = tmp_path_factory.mktemp("module")
    source = shutil.copytree(HERE.parents[1] / "tools" / "spark", folder / "source")
    offline = ["--no-index", "--no-build-isolation", "--disable-pip-version-check"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", folder / "site", source], check=True)
    return folder / "site"


@pytest.fixture(scope="session")
def setjoin_spark(site):
    sys.path.append(str(site))
    return importlib.import_module("setjoin_spark")


@pytest.fixture(scope="session")
def join(setjoin_spark):
    return setjoin_spark.join


@pytest.fixture(scope="session")
def executors_temp(tmp_path_factory):
    return tmp_path_factory.mktemp("executors")


@pytest.fixture(scope="session")
def spark(tmp_path_factory, executors_temp):
    settings = {**SETTINGS, "spark.executorEnv.TMPDIR": str(executors_temp)}
    with start_spark(tmp_path_factory.mktemp("spark"), "local-cluster[2,1,1024]", settings) as session:
        yield session


def frame(spark, records):
    schema = pa.schema({"id": pa.string(), "tokens": pa.list_(pa.string())})
    return spark.createDataFrame(pa.table([list(records), list(records.values())], schema=schema))


def collect(pairs):
    return sorted(tuple(row) for row in pairs.collect())
