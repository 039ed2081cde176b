"""Help, version, reports and the care for users' files, which all commands share."""

import shlex
import shutil
import signal

import pytest

from kandinsky_base import __version__
from kandinsky_cli import main
from kandinsky_cli.commands import COMMANDS
from kandinsky_cli.signals import Interruption
from tests.support import EXAMPLES

# Examples that take many seconds; the tests of their commands run the same code.
SLOW = ("kandinsky lemmas", "kandinsky figures", "--suite easy", "tour.html", "mine.html")
# These need a solver that is not ours.
OUTSIDE = ("answer.txt", "--solver")


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # as outside pytest
@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_in_the_help_run_and_report_one_object(cli, capsys, command):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    lines = [line.strip() for line in capsys.readouterr().out.splitlines()]
    examples = [line for line in lines if line.startswith("kandinsky ")]
    assert any(line.startswith(f"kandinsky {command}") for line in examples)
    for line in examples:
        if not any(words in line for words in (*SLOW, *OUTSIDE)):
            run = cli(*shlex.split(line, comments=True)[1:], "--json")
            assert (run.status, run.err, type(run.json)) == (0, "", dict), line


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"kandinsky {__version__}\n"


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("solve absent", 2, "No such file"),
        ("solve examples", 2, "directory"),
        ("solve", 2, "required: input"),
        ("check - -", 2, "standard input"),
        ("solve examples/pipeline.dot --encoding klingon", 2, "unknown encoding"),
        ("solve examples/pipeline.dot --limit size=1", 2, "NAME=N"),
        ("solve examples/pipeline.dot --limit input_bytes=1", 3, "above the limit"),
        ("convert examples/pipeline.dot -o absent/out.json", 2, "folder does not exist"),
        ("convert examples/pipeline.dot -o examples", 2, "it is a folder"),
        ("generate hexagon --n 3 -o examples/paper.cnf/out", 2, "paper.cnf is a file"),
    ],
)
def test_a_failure_is_one_line_and_under_json_one_object(cli, line, status, cause):
    run = cli(*line.split(), "--json")
    assert (run.status, run.json["exit_status"]) == (status, status)
    assert cause in run.json["error"]
    assert run.err == f"kandinsky: error: {run.json['error']}\n"


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (ImportError("libhighs.so: failed to map segment from shared object"), 3),
        (RuntimeError("can't start new thread"), 3),
        (KeyboardInterrupt(), 130),
        (ZeroDivisionError(), None),
    ],
)
def test_only_bugs_keep_their_traceback(cli, monkeypatch, error, status):
    def run(_):
        raise error

    monkeypatch.setattr("kandinsky_cli.commands.check.run", run)
    if status is None:
        with pytest.raises(ZeroDivisionError):
            cli("check", "a", "b")
    else:
        assert cli("check", "a", "b").status == status


@pytest.mark.parametrize("command", ["solve", "convert", "draw"])
def test_no_output_replaces_the_input(cli, tmp_path, command):
    (tmp_path / "in.json").write_text("a b")
    run = cli(command, "in.json", "-o", "./in.json")
    assert (run.status, "it is the input" in run.err) == (2, True)
    assert (tmp_path / "in.json").read_text() == "a b"


@pytest.mark.parametrize("name", ["formula.cnf", "planar.cnf"])
@pytest.mark.parametrize("text", ["c mine\n1 0", "c mine\n1 0 -1 0"])
def test_an_input_in_the_output_folder_is_kept(cli, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert cli("verify", name, "--method", "ilp", "--out", ".").status == 0
    assert (tmp_path / name).read_text() == text


def test_a_second_signal_does_not_disturb_the_tidying_up():
    before = signal.getsignal(signal.SIGINT)
    with Interruption() as interruption:
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
    assert (interruption.number, signal.getsignal(signal.SIGINT)) == (signal.SIGINT, before)
