"""Set up a private Python environment in .venv and start the dashboard.

python3 run.py [arguments of survdash]
python3 run.py test [quick] [arguments of pytest]
"""

# Standard library only, in syntax that Python 3.6 can parse, so that it reaches the message below.
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"The dashboard needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
        "Install a newer one from https://www.python.org/downloads/ and run this again with it."
    )

import io
import os
import re
import signal
import subprocess
import sysconfig
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SPARE_VENV = ROOT / ".venv-survdash"  # for when .venv is the user's own and cannot serve
MADE_HERE = "survdash-made"
# Each worker may start a server and a browser. A later -n 0 among the arguments overrules this.
IN_PARALLEL = ["-n", "auto", "--maxprocesses=4", "--dist=worksteal"]
QUICK = ["-m", "not browser and not r"]

DISK_FULL = re.compile(r"No space left|not enough space|quota exceeded", re.IGNORECASE)
NO_CONNECTION = re.compile(
    r"Could not fetch URL \S+ (?!404)|ConnectionPool|Connection broken|HTTP error|ProxyError"
)
NO_WHEEL = re.compile(r"(?:No matching distribution found for|Failed building wheel for) (\S+)")


def python_in(venv: Path) -> str:
    return str(venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def requirements(*, testing: bool) -> list[str]:
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    wanted = [line.partition("#")[0].strip() for line in lines]
    if testing:
        project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        wanted += project["optional-dependencies"]["test"]
    return [requirement for requirement in wanted if requirement]


def library_name(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0]


def venv_works(venv: Path) -> bool:
    """False too if the Python it was made from has since been removed or replaced."""
    check = "import sys, pip; sys.exit(sys.version_info < (3, 11))"
    try:
        return subprocess.call([python_in(venv), "-c", check], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def may_replace(venv: Path) -> bool:
    return not os.path.lexists(venv) or (venv / MADE_HERE).exists()


def chosen_venv() -> Path:
    for venv in (VENV, SPARE_VENV):
        if may_replace(venv) or venv_works(venv):
            return venv
    sys.exit(f"{SPARE_VENV} is not a working Python environment. Move or delete it and try again.")


def make_venv(venv: Path) -> None:
    if venv != VENV:
        print(f"Leaving {VENV} as it is: it has no working Python 3.11 or later with pip.")
    print(f"Making a Python environment in {venv}", flush=True)
    try:
        failed = subprocess.call([sys.executable, "-m", "venv", "--clear", str(venv)])
    finally:
        # Also when it is half made, so that the next run may replace it.
        if venv.is_dir():
            (venv / MADE_HERE).touch()
    if failed:
        sys.exit(
            "Could not make the environment. Check that this folder is writable and the disk has "
            "room. On Debian and Ubuntu, first run: sudo apt install python3-venv"
        )


def pip_install(venv: Path, arguments: list[str]) -> tuple[int, str]:
    """The exit status, and what pip said."""
    # Without a wheel, pip would spend minutes on a build that needs compilers.
    ready_made = ",".join(map(library_name, requirements(testing=False)))
    command = [python_in(venv), "-m", "pip", "install", "--disable-pip-version-check"]
    done = subprocess.run(
        [*command, f"--only-binary={ready_made}", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
        check=False,
    )
    return done.returncode, done.stdout


def no_wheel_advice(requirement: str) -> str:
    platform = sysconfig.get_platform()
    if platform in ("win-arm64", "win32"):
        other = "the Python marked 'Windows installer (64-bit)'"
    else:
        other = "another version of Python (the newest often has to wait for libraries)"
    return (
        f"pip found no ready-made {requirement} for Python {sys.version.split()[0]} on {platform}. "
        f"Install {other} from https://www.python.org/downloads/ and run this again with it."
    )


def why_pip_failed(venv: Path, said: str) -> str:
    if DISK_FULL.search(said):
        return "The disk is full. Free about 1 GB and try again."
    missing = NO_WHEEL.search(said)
    if missing:
        # Unless it is verbose, pip says the same of an index that it could not reach.
        closer_look = ["-vv", "--dry-run", "--no-deps", "--only-binary=:all:", "--retries=0"]
        said = pip_install(venv, [*closer_look, missing[1]])[1]
    if NO_CONNECTION.search(said):
        return "pip could not download them. Check the internet connection and any proxy."
    return no_wheel_advice(missing[1]) if missing else "pip's message above says why."


def prepare(wanted: list[str]) -> Path:
    """Make the environment if need be, and install whatever it has not been given yet."""
    venv = chosen_venv()
    record = venv / "survdash-installed.txt"
    if may_replace(venv) and not (record.exists() and venv_works(venv)):
        make_venv(venv)
    if record.exists() and set(wanted) <= set(record.read_text(encoding="utf-8").splitlines()):
        return venv
    print("Installing the libraries. This happens once and can take a few minutes.", flush=True)
    failed, said = pip_install(venv, ["--quiet", *wanted])
    print(said, end="", file=sys.stderr, flush=True)
    if failed:
        sys.exit(f"Could not install the libraries. {why_pip_failed(venv, said)}")
    record.write_text("\n".join(wanted), encoding="utf-8")
    return venv


def hand_over(venv: Path, arguments: list[str]) -> int:
    """Let the environment's Python take over, with this checkout importable."""
    # -P: a stray numpy.py in the user's folder must not be imported in place of the library.
    command = [python_in(venv), "-P", *arguments]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    if os.name != "nt":
        os.execve(command[0], command, environment)
    # Windows cannot replace a process. Ctrl+C reaches the child too, so wait for it to finish.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command, env=environment)


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    venv = prepare(requirements(testing=testing))
    if not testing:
        return hand_over(venv, ["-m", "survdash", *arguments])
    os.chdir(ROOT)
    given = [*QUICK, *arguments[2:]] if arguments[1:2] == ["quick"] else arguments[1:]
    return hand_over(venv, ["-m", "pytest", *IN_PARALLEL, *given])


if __name__ == "__main__":
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command again to carry on.")
    except OSError as error:
        sys.exit(f"Could not set up in {ROOT}: {error.strerror}. Mend that and try again.")
