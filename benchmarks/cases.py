"""What is measured. This process imports nothing large, because a child inherits its peak memory."""

import subprocess
import sys
import tomllib
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from measuring import Cost, Result, camkit, python, reported_seconds, take_turns

HERE = Path(__file__).parent
EXAMPLES = HERE.parent / "examples"
NUMPY, CADQUERY = python("import numpy"), python("import cadquery")


def three_center(scratch: Path) -> Iterator[Result]:
    design = EXAMPLES / "three-center-m3.toml"
    check, numpy = take_turns(camkit("check", design), NUMPY, rounds=15)
    yield Result("`check`, three-center cam", check, "import numpy", numpy, 3.5, 120)
    (sweep,) = reported_seconds(HERE / "hundred.py")
    yield Result("100 cams through the API", sweep, "import numpy", numpy, 1)
    build, cadquery = take_turns(camkit("build", design, "-o", scratch), CADQUERY, rounds=5)
    yield Result("`build`, three-center cam", build, "import cadquery", cadquery, 1.35, 1000)


def carrier(scratch: Path) -> Iterator[Result]:
    design = EXAMPLES / "carrier-multistep.toml"
    tenfold = design, "--set", "cam.steps=420", "--set", "track.x.base_radius=740", "--set", "ratio=420"
    check, large, numpy = take_turns(camkit("check", design), camkit("check", *tenfold), NUMPY, rounds=15)
    yield Result("`check`, 42-step carrier", check, "import numpy", numpy, 3.5)
    bartack, numpy = take_turns(camkit("check", EXAMPLES / "carrier-bartack.toml"), NUMPY, rounds=7)
    yield Result("`check`, bartack carrier", bartack, "import numpy", numpy, None)
    yield Result("`check`, 420 steps", large, "42 steps", check, 12, 12 * (check.megabytes or 0))
    builds = camkit("build", design, "-o", scratch / "42"), camkit("build", *tenfold, "-o", scratch / "420")
    build, large, cadquery = take_turns(*builds, CADQUERY, rounds=3)
    yield Result("`build`, 42-step carrier", build, "import cadquery", cadquery, 1.6, 1000)
    yield Result("`build`, 420 steps", large, "42 steps", build, 12, 12 * (build.megabytes or 0))
    yield from _long_patterns(scratch)


def _long_patterns(scratch: Path) -> Iterator[Result]:
    subprocess.run([sys.executable, HERE / "patterns.py", scratch], check=True)
    rosette = "pattern.file=rosette.dst", "needle.in_cloth=180"
    changes = {
        "given radii": ("track.x.base_radius=3000", "track.y.base_radius=3100"),
        "sized": (),
        "DST, sized for creep": rosette,
        "DST, sized for creep, on rockers": (*rosette, "follower.arm=400"),
        "DST, sized for creep and a least wall": (*rosette, "limits.min_wall=3"),
        "DST, sized for creep and a load": (*rosette, "cam.arc_radius=6", "load.mass=0.2"),
        "cycloidal, sized": ("cam.law=cycloidal",),
        "cycloidal, DST, sized for creep": (*rosette, "cam.law=cycloidal"),
    }
    checks = (camkit("check", scratch / "pattern.toml", *(f"--set={one}" for one in own)) for own in changes.values())
    *costs, cadquery = take_turns(*checks, CADQUERY, rounds=3)
    for name, cost in zip(changes, costs, strict=True):
        yield Result(f"`check`, 1,500 stitches, {name}", cost, "import cadquery", cadquery, 1.5)


def linkage(scratch: Path) -> Iterator[Result]:
    seconds = iter(reported_seconds(HERE / "kinematics.py"))
    for name, positions, what in product(("four-bar", "six-bar"), (360, 36_000), ("", ", derivatives")):
        target = 1 / 2 if positions == 360 else 1 / 4
        yield Result(f"{name}, {positions:,} positions{what}", next(seconds), "pylinkage", next(seconds), target)
    names = "four-bar", "feed-parallelogram", "feed-1022m-eccentric", "feed-dwell"
    commands = [camkit("optimize", EXAMPLES / f"{name}.toml", "-o", scratch / "new.toml") for name in names]
    *searches, cadquery = take_turns(*commands, CADQUERY, rounds=2)
    for name, search in zip(names, searches, strict=True):
        yield Result(f"`optimize`, {name}", search, "import cadquery", cadquery, 10, 1000)


def parts(scratch: Path) -> Iterator[Result]:
    builds = (camkit("build", EXAMPLES / f"{name}.toml", "-o", scratch / name) for name in ("part-link", "feed-1022m"))
    link, assembly, cadquery = take_turns(*builds, CADQUERY, rounds=3)
    yield Result("`build`, a link with its stress picture", link, "import cadquery", cadquery, 2.5)
    yield Result("`build`, the 1022M assembly", assembly, "import cadquery", cadquery, 5, 1500)


def tolerances(scratch: Path) -> Iterator[Result]:
    feed = camkit("check", EXAMPLES / "feed-1022m.toml", "--set=tolerances.samples=10000")
    bare = camkit("check", EXAMPLES / "feed-1022m.toml", "--set=tolerances.samples=10000", "--set=parts=")
    whole, sampling, cadquery = take_turns(feed, bare, CADQUERY, rounds=5)
    yield Result("`check`, 10,000 samples of the 1022M feed", whole, "import cadquery", cadquery, 1, 1000)
    yield Result("the same, without `[parts]`", sampling, "import cadquery", cadquery, 1, 1000)
    ours, theirs = reported_seconds(HERE / "sampling.py")
    yield Result("1,000 samples of a four-bar", ours, "pylinkage", theirs, 1 / 10)


def smooth(scratch: Path) -> Iterator[Result]:
    changes = "cam.base_radius=auto", "body=", "load=", "machining="
    sizing = camkit("check", EXAMPLES / "plate-roller.toml", *(f"--set={change}" for change in changes))
    check, numpy = take_turns(sizing, NUMPY, rounds=15)
    yield Result("`check`, plate cam with sizing", check, "import numpy", numpy, 3.5)
    ours, theirs = reported_seconds(HERE / "sizing.py")
    yield Result("sizing a plate cam, warm", ours, "mechanism", theirs, 1)
    names = "three-center-m3", "carrier-multistep"
    commands = [camkit("smooth", EXAMPLES / f"{name}.toml", "-o", scratch / f"{name}.toml") for name in names]
    build = camkit("build", scratch / "carrier-multistep.toml", "-o", scratch / "smoothed")
    *smoothed, built, cadquery = take_turns(*commands, build, CADQUERY, rounds=2)
    for name, cost in zip(names, smoothed, strict=True):
        yield Result(f"`smooth`, {name}", cost, "import cadquery", cadquery, 1.5)
    yield Result("`build`, smoothed carrier", built, "import cadquery", cadquery, 5, 1500)


def barrel(scratch: Path) -> Iterator[Result]:
    designs = {name: EXAMPLES / f"barrel-{name}.toml" for name in ("pusher", "rocker", "stitches")}
    bare = camkit("check", designs["pusher"], "--set=load=", "--set=machining=")
    plain, *checks, numpy = take_turns(bare, *(camkit("check", own) for own in designs.values()), NUMPY, rounds=21)
    yield Result("`check`, barrel cam", plain, "import numpy", numpy, 3.5)
    for name, check in zip(designs, checks, strict=True):
        yield Result(f"`check`, barrel-{name}", check, "import numpy", numpy, None if name == "stitches" else 3.5)
    commands = (camkit("build", design, "-o", scratch / name) for name, design in designs.items())
    *builds, cadquery = take_turns(*commands, CADQUERY, rounds=3)
    for name, build in zip(designs, builds, strict=True):
        yield Result(f"`build`, barrel-{name}", build, "import cadquery", cadquery, 2.5, 1500)


def trains(scratch: Path) -> Iterator[Result]:
    pusher, numpy = take_turns(camkit("check", EXAMPLES / "plate-pusher.toml"), NUMPY, rounds=15)
    yield Result("`check`, pusher behind a lever", pusher, "import numpy", numpy, 4.5)
    levers, sized = EXAMPLES / "carrier-levers.toml", [f"--set=track.{name}.base_radius=auto" for name in "xy"]
    given, auto, numpy = take_turns(camkit("check", levers), camkit("check", levers, *sized), NUMPY, rounds=3)
    yield Result("`check`, bartack on its levers", given, "import numpy", numpy, None)
    yield Result("`check`, bartack on its levers, sized", auto, "import numpy", numpy, None)


def forces(scratch: Path) -> Iterator[Result]:
    table = scratch / "work.csv"
    table.write_text("angle,force\n" + "".join(f"{angle},{20 * (30 < angle < 110)}\n" for angle in range(0, 361, 5)))
    changes = "load.damping=5", "load.rating=1000", f"load.table='{table}'", "sizing.top_rpm=630"
    loaded = camkit("check", EXAMPLES / "plate-roller.toml", *(f"--set={change}" for change in changes))
    cam, lever, numpy = take_turns(loaded, camkit("check", EXAMPLES / "cam-lever-slide.toml"), NUMPY, rounds=15)
    yield Result("`check`, plate cam with every load", cam, "import numpy", numpy, 4.5)
    yield Result("`check`, cam, lever and slide", lever, "import numpy", numpy, None)


def inspect(scratch: Path) -> Iterator[Result]:
    subprocess.run([sys.executable, HERE / "drawings.py", scratch], check=True)
    for kind, options in (("chords", ("--diameter", 20)), ("arcs", ("--diameter", 12))):
        small, large = (
            camkit("inspect", scratch / f"{kind}-{n}.dxf", "--rpm", 60, "--follower", "roller", *options)
            for n in (1, 10)
        )
        reading = python(f"import ezdxf; ezdxf.readfile({str(scratch / f'{kind}-1.dxf')!r})")
        ours, tenfold, theirs = take_turns(small, large, reading, rounds=2)
        yield Result(f"`inspect`, 10,000 {kind}", ours, "ezdxf reading it", theirs, 3)
        yield Result(f"`inspect`, 100,000 {kind}", tenfold, "10,000", ours, 12, 12 * (ours.megabytes or 0))


def foot(scratch: Path) -> Iterator[Result]:
    ours, theirs = reported_seconds(HERE / "foot.py")
    (whole,) = take_turns(camkit("check", EXAMPLES / "foot-plain.toml"), rounds=1)
    yield Result("lift-off speed and 30 speeds", Cost(ours.seconds, whole.megabytes), "solve_ivp", theirs, 1 / 5, 500)


def warm(scratch: Path) -> Iterator[Result]:
    """Every example of a cam, of an assembly and of a foot."""
    targets: dict[Path, float | None] = {HERE / "smooth-carrier.toml": 10, EXAMPLES / "cam-lever-slide.toml": None}
    for path in sorted(EXAMPLES.glob("*.toml")):
        keys = tomllib.loads(path.read_text("utf-8"))
        if keys["kind"] == "foot":
            targets[path] = 10
        elif keys["kind"] not in ("linkage", "part"):
            targets[path] = 1
        elif "parts" in keys:
            targets[path] = 3
    for path, target in targets.items():
        (check,), (numpy,) = reported_seconds(HERE / "warm.py", path), take_turns(NUMPY, rounds=9)
        yield Result(f"warm `check`, {path.stem}", check, "import numpy", numpy, target)


def chains(scratch: Path) -> Iterator[Result]:
    subprocess.run([sys.executable, HERE / "chains.py", scratch], check=True)
    designs = [scratch / f"chain-{count}.toml" for count in (50, 500)]
    short, long = reported_seconds(HERE / "warm.py", *designs)
    yield Result("warm `check`, a chain of 500 groups", long, "50 groups", short, 12)
    short, long = take_turns(*(camkit("build", design, "-o", scratch / design.stem) for design in designs), rounds=2)
    yield Result("`build`, a chain of 500 groups", long, "50 groups", short, 12)


def editor(scratch: Path) -> Iterator[Result]:
    for name, key, target in (
        ("three-center-m3", "cam.dwell", 1),
        ("plate-roller", "cam.base_radius", 2.5),
        ("carrier-multistep", "track[0].base_radius", 2.5),
        ("carrier-bartack", "pattern.length", 2.5),
    ):
        (slid,), (numpy,) = (
            reported_seconds(HERE / "sliding.py", EXAMPLES / f"{name}.toml", key),
            take_turns(NUMPY, rounds=15),
        )
        yield Result(f"editor, slider to picture, {name}", slid, "import numpy", numpy, target)


def sweep(scratch: Path) -> Iterator[Result]:
    cams = "sweep", EXAMPLES / "plate-roller.toml", "--vary=cam.base_radius=25:45:40", "--vary=motion.0.to=16:22:25"
    two, one = take_turns(camkit(*cams, "--cores=2"), camkit(*cams, "--cores=1"), rounds=1)
    yield Result("`sweep`, 1,000 plate cams on two cores", two, "one core", one, 1 / 1.6)


BENCHMARKS = {
    own.__name__.replace("_", "-"): own
    for own in (
        three_center,
        carrier,
        linkage,
        parts,
        tolerances,
        smooth,
        barrel,
        trains,
        forces,
        inspect,
        foot,
        warm,
        chains,
        sweep,
        editor,
    )
}
