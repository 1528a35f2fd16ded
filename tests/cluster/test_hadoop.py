"""setjoin-hadoop on a real YARN and HDFS cluster, and in Hadoop's local mode."""

import os
import re
import subprocess
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from conftest import (
    DOCUMENTS,
    QUICK_JVM,
    TWO_SIZES,
    FaultyWorker,
    R,
    S,
    parse_pairs,
    too_slow_for_ci,
    write_keyed,
    write_script,
)

HERE = Path(__file__).parent
JVM = f"{QUICK_JVM} --add-opens=java.base/java.lang=ALL-UNNAMED"

QUICK_CLIENT = {
    "mapreduce.client.completion.pollinterval": 200,
    "mapreduce.client.progressmonitor.pollinterval": 200,
    "mapreduce.task.io.sort.mb": 8,
}
SMALL_CLUSTER = {
    **QUICK_CLIENT,
    "dfs.replication": 1,
    "mapreduce.job.maps": 1,
    "mapreduce.map.java.opts": JVM,
    "mapreduce.map.maxattempts": 2,
    "mapreduce.map.speculative": "false",
    "mapreduce.reduce.java.opts": JVM,
    "mapreduce.reduce.maxattempts": 2,
    "mapreduce.reduce.speculative": "false",
    "mapreduce.job.reduce.slowstart.completedmaps": 1,
    "mapreduce.job.ubertask.enable": "true",  # The jobs that count sizes then take one JVM each, not two or three.
    "mapreduce.job.ubertask.maxreduces": 0,
    "yarn.app.mapreduce.am.command-opts": JVM,
    "yarn.app.mapreduce.am.resource.mb": 1024,
    "yarn.app.mapreduce.am.scheduler.heartbeat.interval-ms": 100,
    "yarn.nodemanager.delete.debug-delay-sec": 3600,  # Keeps the tasks' logs.
    "yarn.nodemanager.disk-health-checker.enable": "false",
    "yarn.nodemanager.pmem-check-enabled": "false",
    "yarn.nodemanager.vmem-check-enabled": "false",
    "yarn.resourcemanager.nodemanagers.heartbeat-interval-ms": 100,
    "yarn.scheduler.capacity.maximum-am-resource-percent": 0.6,
    "yarn.scheduler.capacity.root.default.capacity": 100,
    "yarn.scheduler.capacity.root.queues": "default",
}


class Client:
    """Runs Hadoop's commands with one configuration."""

    def __init__(self, folder, properties):
        self.folder = folder
        self.site = folder / "conf" / "core-site.xml"
        self.site.parent.mkdir()
        entries = (
            f"<property><name>{name}</name><value>{escape(str(value))}</value></property>"
            for name, value in {**properties, "hadoop.tmp.dir": folder / "tmp"}.items()
        )
        self.site.write_text(f"<configuration>{''.join(entries)}</configuration>")
        for part in ("hdfs", "mapred", "yarn"):  # Each part's defaults override core-site.xml.
            (self.site.parent / f"{part}-site.xml").symlink_to(self.site)
        (self.site.parent / "log4j.properties").write_text(
            "log4j.rootLogger=INFO,console\n"
            "log4j.appender.console=org.apache.log4j.ConsoleAppender\n"
            "log4j.appender.console.target=System.err\n"
            "log4j.appender.console.layout=org.apache.log4j.SimpleLayout\n"
        )
        self.environment = {**os.environ, "HADOOP_CONF_DIR": str(self.site.parent), "HADOOP_OPTS": JVM}

    def run(self, *command):
        words = [str(word) for word in command]
        done = subprocess.run(words, env=self.environment, cwd=self.folder, capture_output=True, encoding="utf-8")
        print(done.stderr)
        return done

    def fs(self, *arguments):
        done = self.run("hadoop", "fs", *arguments)
        assert done.returncode == 0
        return done.stdout

    def launch(self, *arguments):
        return self.run("setjoin-hadoop", *arguments)


@pytest.fixture
def yarn(tmp_path_factory):
    client = Client(tmp_path_factory.mktemp("yarn"), SMALL_CLUSTER)
    classes = f"{client.site.parent}:{os.environ['HADOOP_JARS']}/*"
    command = ["java", *JVM.split(), "-cp", classes, HERE / "MiniCluster.java", client.folder, client.site]
    with (
        (client.folder / "cluster.log").open("w") as log,
        subprocess.Popen(command, cwd=client.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log) as java,
    ):
        assert b"ready\n" in java.stdout, Path(log.name).read_text()[-5000:]
        data = client.folder / "data"
        write_keyed(data / "r.txt", R, ending="\r\n")
        write_keyed(data / "r" / "year=2026" / "all of it", S)  # S's name is the start of R's.
        client.fs("-put", data, "/data")
        yield client


@pytest.fixture
def local(tmp_path):
    return Client(tmp_path, QUICK_CLIENT)


def local_result(folder):
    return parse_pairs("".join(part.read_text(encoding="utf-8") for part in folder.glob("part-*")))


def test_a_killed_reducer_is_retried_and_the_join_stays_exact(yarn, local_join, tmp_path):
    worker = FaultyWorker(tmp_path, always=False)
    done = yarn.launch("/data/r.txt", "/data/r", "-o", "/out/rs", "-t", 0.6, "--reducers", 2, "--worker", worker.path)
    assert done.returncode == 0
    assert "Failed reduce tasks=1" in done.stderr
    assert worker.pairs_before_dying() == 20
    assert any("faulty: dying" in log.read_text() for log in yarn.folder.rglob("container_*/stderr"))
    assert parse_pairs(yarn.fs("-cat", "/out/*/part-*")) == local_join(R, S, "jaccard", 0.6)


@too_slow_for_ci
def test_the_rounds_of_prefix_survive_a_killed_reducer_and_leave_only_the_pairs(yarn, local_join, tmp_path):
    r, s = (dict(list(DOCUMENTS.items())[start::3]) for start in (0, 1))
    yarn.fs("-put", write_keyed(tmp_path / "r", r), write_keyed(tmp_path / "s", s), "/")
    job = ["--reducers", 2, "--partition", "prefix", "--worker", FaultyWorker(tmp_path, always=False).path]
    done = yarn.launch("/r", "/s", "-o", "/out/rs", "-t", 0.8, *job)
    assert done.returncode == 0
    assert "so prefix is likely to be slower" in done.stderr
    assert "Failed reduce tasks=1" in done.stderr
    assert parse_pairs(yarn.fs("-cat", "/out/*/part-*")) == local_join(r, s, "jaccard", 0.8)
    assert yarn.fs("-ls", "-C", "/out").split() == ["/out/rs"]


def test_auto_takes_prefix_for_many_reducers_and_its_rounds_may_lie_in_the_input(local, local_join, tmp_path):
    write_keyed(tmp_path / "in" / "sets", DOCUMENTS)
    done = local.launch("in", "-o", "in/pairs, all", "-t", 0.8, "--reducers", 9, "--partition", "auto")
    assert done.returncode == 0
    assert "so the partition is prefix" in done.stderr
    assert local_result(tmp_path / "in" / "pairs, all") == local_join(DOCUMENTS, None, "jaccard", 0.8)
    assert not list(tmp_path.rglob("_setjoin*"))


def test_a_malformed_record_fails_its_task_and_is_named(local, tmp_path):
    (tmp_path / "malformed").write_text("a\tx y\nthis line has no tab\n")
    done = local.launch("malformed", "-o", "pairs", "-t", 0.6, "--reducers", 1)
    assert done.returncode == 1
    assert "yarn logs" in done.stderr
    assert re.search("setjoin-worker: .*/malformed.*this line has no tab", done.stderr)


def test_nested_folders_with_a_file_on_both_sides_and_a_key_for_each_reducer(local, local_join, tmp_path):
    write_keyed(tmp_path / "all" / "new" / "deep" / "deeper" / "sets", R)
    write_keyed(tmp_path / "all" / "old", S)
    write_keyed(tmp_path / "all" / "new" / "_hidden" / "sets", S)
    done = local.launch("all/new", "all", "-o", "pairs", "-m", "containment", "-t", 0.9, "--reducers", 31)
    assert done.returncode == 0
    assert local_result(tmp_path / "pairs") == local_join(R, R | S, "containment", 0.9)
    assert [part.stat().st_size > 0 for part in (tmp_path / "pairs").glob("part-*")] == [True] * 31
    assert not list(tmp_path.glob("*setjoin*"))


def test_the_papers_job_runs_by_hadoop_jar_where_mapred_has_no_streaming(local, local_join, tmp_path):
    old_mapred = write_script(tmp_path / "bin" / "mapred", "echo 'Usage: mapred COMMAND' && exit 1")
    local.environment["PATH"] = f"{old_mapred.parent}:{os.environ['PATH']}"
    write_keyed(tmp_path / "sets", TWO_SIZES)
    papers_job = ["--method", "lfvt", "--partition", "load"]
    done = local.launch("sets", "-o", "pairs", "-m", "overlap", "-t", 5, "--reducers", 5, *papers_job)  # Some idle.
    assert done.returncode == 0
    assert local_result(tmp_path / "pairs") == local_join(TWO_SIZES, None, "overlap", 5)
    assert set(re.findall(r"joins by (\w+)=", done.stderr)) == {"lfvt"}


def test_a_reducer_that_always_fails_fails_the_job(local, tmp_path):
    worker = FaultyWorker(tmp_path / "worker", always=True)
    write_keyed(tmp_path / "sets", TWO_SIZES)
    done = local.launch("sets", "-o", "pairs", "-t", 0.6, "--reducers", 1, "--worker", worker.path)
    assert done.returncode == 1
    assert "the job that joins failed" in done.stderr
    assert worker.pairs_before_dying() == 20
    assert not [*tmp_path.glob("pairs/part-*"), *tmp_path.glob("pairs/_SUCCESS"), *tmp_path.glob("_setjoin*")]


def test_a_wrong_call_starts_no_job(local, tmp_path):
    (tmp_path / "taken").mkdir()
    for arguments, status, message in [
        (["-t", 80], 2, "80"),
        (["--reducers", 10**6], 2, "65536"),
        (["--method", "fast"], 2, "lfvt"),
        (["--worker", "./missing"], 1, "cannot find the program"),
        (["--streaming-jar", "missing.jar"], 1, "cannot find the Streaming jar missing.jar"),
        (["-o", "taken"], 1, "exists already"),
    ]:
        done = local.launch("sets", "-o", "new", "-t", 0.8, "--reducers", 2, *arguments)
        assert (done.returncode, message in done.stderr, "job_" in done.stderr) == (status, True, False)


@pytest.mark.parametrize(
    ("jar", "arguments"),
    [
        ("installed/share/hadoop/tools/lib/hadoop-streaming-2.10.2.jar", []),
        ("home/share/hadoop/tools/lib/hadoop-streaming-2.10.2.jar", []),
        ("class path/hadoop-streaming.jar", []),
        ("elsewhere/any.jar", ["--streaming-jar", "elsewhere/any.jar"]),
        ("class path/hadoop-streaming-2.10.2-sources.jar", None),
    ],
)
def test_with_no_mapred_the_streaming_jar_is_found_or_asked_for(local, tmp_path, jar, arguments):
    """This `hadoop` only notes the jar that it is to run."""
    noted = tmp_path / "noted"
    cases = f'classpath) echo "/conf:{tmp_path}/class path/.//*" ;; jar) echo "$2" >{noted} && exit 1 ;; *) exit 1 ;;'
    hadoop = write_script(tmp_path / "installed" / "bin" / "hadoop", f"case $1 in {cases} esac")
    path = os.environ["PATH"].replace(str(HERE / "bin"), str(hadoop.parent))
    local.environment.update(PATH=path, HADOOP_HOME=str(tmp_path / "home"))
    write_keyed(tmp_path / jar, {})
    done = local.launch("sets", "-o", "pairs", "-t", 0.8, "--reducers", 2, *(arguments or []))
    if arguments is None:
        assert (done.returncode, "--streaming-jar" in done.stderr, noted.exists()) == (1, True, False)
    else:
        assert tmp_path / noted.read_text().strip() == tmp_path / jar
