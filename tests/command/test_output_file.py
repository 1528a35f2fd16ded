"""-o loses nothing that the old file had, and opens the result to no one whom the old file shut out."""

import os
import shutil
import stat
import struct
import subprocess
import tempfile
from pathlib import Path

import pytest
from harness import PATIENCE, PROGRAM, refused, run, shell, with_own_mounts, words_of, write

RESULT = "1\t3\t1\n"
OLD = "old and longer than the result\n"
ACL, DEFAULT_ACL = "system.posix_acl_access", "system.posix_acl_default"
USER, OTHER_USER, TEAM = 54321, 54322, 54323  # They need no account.

needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as several users")


@pytest.fixture(autouse=True)
def files(in_empty_folder):
    write("a", "x y\nz\ny x\n")
    write("out", OLD)
    yield
    assert not list(Path().rglob(".setjoin*"))


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except OSError as error:
        pytest.skip(f"this file system takes no {name}: {error}")


def acl_with_writer(user):
    """user::rw-, user:USER:rw-, group::---, mask::rw-, other::---, as Linux stores it."""
    entries = [(1, 6, -1), (2, 6, user), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


def access_to(path):
    status = os.stat(path)
    return status.st_uid, status.st_gid, status.st_mode, {name: os.getxattr(path, name) for name in os.listxattr(path)}


@pytest.mark.parametrize(
    ("path", "number"),
    [
        ("/dev/fd/3", 3),
        ("/proc/self/fd/3", 3),
        ("/proc/thread-self/fd/3", 3),
        ("link", 3),
        ("/dev/stderr", 2),
        ("/dev/stdout", 1),
        ("out", 2),
        ("out", 1),
    ],
)
@pytest.mark.parametrize(("redirect", "kept"), [(">>", OLD), (">", "")], ids=["appending", "writing"])
def test_a_descriptor_is_written_where_it_stands(path, number, redirect, kept):
    os.symlink("/dev/fd/3", "link")
    shell(f'{{ echo before >&{number}; "$SETJOIN" join a -t 1 -o {path}; echo $? >&{number}; }} {number}{redirect}out')
    assert Path("out").read_text() == f"{kept}before\n{RESULT}0\n"


def test_a_descriptor_of_a_deleted_file():
    done = shell('exec 3>gone 4<gone; rm gone; "$SETJOIN" join a -t 1 -o /dev/fd/3; cat <&4')
    assert (done.stdout, sorted(os.listdir())) == (RESULT, ["a", "out"])


def test_a_descriptor_of_another_process_is_appended_to():
    with open("out", "a") as file:
        run(f"join a -t 1 -o /proc/{os.getpid()}/fd/{file.fileno()}")
    assert Path("out").read_text() == OLD + RESULT


@pytest.mark.parametrize("call", ["/dev/fd/3 3<out", "/dev/stdin <out", "/dev/fd/9 9>&-"])
def test_a_descriptor_that_cannot_be_written(call):
    done = shell(f'"$SETJOIN" join a -t 1 -o {call}')
    assert (done.returncode, "not open for writing" in done.stderr, Path("out").read_text()) == (1, True, OLD)


def test_symbolic_links_stay():
    os.mkdir("folder")
    os.symlink("../new", "folder/dangling")
    os.symlink("folder/dangling", "link")
    run("join a -t 1 -o link")
    assert (Path("new").read_text(), os.readlink("link")) == (RESULT, "folder/dangling")
    os.symlink("loop", "loop")
    refused("join a -t 1 -o loop", 1, "symbolic links")


@pytest.mark.parametrize("records", [0, 2, 400])
def test_hard_links_stay(records):
    write("a", "x\n" * records)
    os.link("out", "twin")
    run("join a -t 1 -o out")
    assert os.path.samefile("out", "twin")
    assert Path("twin").read_text() == run("join a -t 1").out


def test_a_failure_leaves_a_hard_linked_file():
    os.link("out", "twin")
    refused("join a - -t 1 -o out", 1, "binary", stdin=b"\0")
    assert Path("out").read_text() == OLD


def test_an_acl_and_other_attributes_stay_and_the_change_is_one_step():
    set_attribute("out", ACL, acl_with_writer(USER))
    set_attribute("out", "user.origin", b"survey\0 7")
    before = access_to("out")
    with open("out") as reader:
        run("join a -t 1 -o out")
        assert reader.read() == OLD
    assert (Path("out").read_text(), access_to("out")) == (RESULT, before)


def test_only_a_new_file_takes_the_default_acl_of_its_folder():
    os.chmod("out", 0o640)
    set_attribute(".", DEFAULT_ACL, acl_with_writer(USER))
    before = access_to("out")
    run("join a -t 1 -o out")
    assert access_to("out") == before
    run("join a -t 1 -o new")
    write("plain", "")
    assert access_to("new") == access_to("plain")


def test_a_file_that_is_made_private_during_the_run_stays_so():
    os.mkfifo("slow")
    with subprocess.Popen(words_of("join slow -t 1 -o out")) as process:
        with open("slow", "w") as slow:  # The output is opened before the input.
            os.chmod("out", 0o600)
            slow.write(Path("a").read_text())
        assert process.wait(PATIENCE) == 0
    assert (Path("out").read_text(), stat.S_IMODE(os.stat("out").st_mode)) == (RESULT, 0o600)


@needs_root
def test_root_keeps_the_owner():
    os.chown("out", USER, TEAM)
    before = access_to("out")
    run("join a -t 1 -o out")
    assert (Path("out").read_text(), access_to("out")) == (RESULT, before)


@pytest.fixture(scope="module")
def as_user():
    """Runs, as USER, a copy of the command that USER can reach."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        program = shutil.copy(PROGRAM, folder)
        who = {"user": USER, "group": USER, "extra_groups": [TEAM]}
        yield lambda source: subprocess.run(
            [program, "join", source, "-t", "1", "-o", "out"], capture_output=True, text=True, timeout=PATIENCE, **who
        )


def arrange(folder_mode, owner, group, mode):
    os.chmod(".", folder_mode)
    os.chmod("a", 0o644)
    os.chown("out", owner, group)
    os.chmod("out", mode)


@needs_root
@pytest.mark.parametrize(
    ("folder_mode", "owner", "group", "mode"),
    [
        (0o777, OTHER_USER, TEAM, 0o660),
        (0o777, USER, TEAM, 0o640),
        (0o777, USER, OTHER_USER, 0o640),
        (0o777, USER, USER, 0o200),
        (0o1777, USER, USER, 0o600),
    ],
)
def test_a_user_keeps_the_owner_and_group(as_user, folder_mode, owner, group, mode):
    arrange(folder_mode, owner, group, mode)
    set_attribute("out", "user.origin", b"survey")
    before = access_to("out")
    assert as_user("a").stderr == ""
    assert (Path("out").read_text(), access_to("out")) == (RESULT, before)


@needs_root
@pytest.mark.parametrize(
    ("folder_mode", "owner", "mode", "cause"),
    [
        (0o1777, OTHER_USER, 0o666, "sticky folder"),
        (0o755, USER, 0o644, "its folder must take a new file"),
        (0o777, USER, 0o444, "Permission denied"),
    ],
)
def test_a_refusal_comes_before_the_input_is_read(as_user, folder_mode, owner, mode, cause):
    arrange(folder_mode, owner, owner, mode)
    write("a", b"\0 is refused too, when it is read")
    done = as_user("a")
    assert (done.returncode, Path("out").read_text()) == (1, OLD)
    assert done.stderr.startswith("setjoin: cannot write out: ")
    assert cause in done.stderr


def test_a_file_that_is_a_mount_point():
    done = with_own_mounts('touch lent; mount --bind out lent; "$SETJOIN" join a -t 1 -o lent')
    assert (done.stderr, Path("out").read_text()) == ("", RESULT)


def test_a_disk_with_room_for_the_result_but_not_its_copy():
    write("a", "x\n" * 400)  # 750 kB of pairs.
    done = with_own_mounts(
        "mkdir disk; mount -t tmpfs -o size=1m none disk; cd disk; cp ../out .; ln out twin\n"
        '"$SETJOIN" join ../a -t 1 -o out || { cat out; ls -A; }'
    )
    assert (done.stdout, "No space left" in done.stderr) == (f"{OLD}out\ntwin\n", True)
