"""slopefibre beside xslope 1.1.1 and pyslope 1.4.0, on the same work in one run.

    python benchmarks/peers.py [ENVIRONMENT]

The peers are installed into a virtual environment of their own, by default `.peers`.
"""

import json
import math
import os
import subprocess
import sys
import venv
from pathlib import Path

import numpy as np
from measure import ROOT, heading, machine, peak_megabytes, row, seconds

import slopefibre as sf

GROUND = [[20, 25], [30, 25], [50, 35], [70, 35]]
FIBRE = {"volume_percent": 0.5, "aspect_ratio": 100}
GAIN = 1 + 0.8 * 0.005 * 100
"""The peers have no fibres. They get the equivalent c and tan φ, which are this many times the soil's."""

# Layers as (unit weight, c, φ, top, has fibres), and the water table.
SECTIONS = {
    "ACADS 1(a)": ([(20, 3, 19.6, GROUND, False)], []),
    "layers and water": (
        [
            (19.5, 6, 32, GROUND, False),
            (19.5, 5.3, 23, [[20, 25], [30, 25], [50, 29], [54, 31], [70, 31]], False),
            (19.5, 7.2, 20, [[20, 25], [30, 25], [40, 27], [52, 24], [70, 24]], False),
        ],
        [[20, 24], [30, 24], [70, 30]],
    ),
    "fibre patch": (
        [
            (20, 3, 19.6, GROUND, True),
            (20, 3, 19.6, [[20, 25], [28, 25], [29, 23], [45, 23], [57, 35], [70, 35]], False),
        ],
        [],
    ),
}
# pyslope takes level layers, as (unit weight, c, φ, depth to the bottom, has fibres), and a level water table.
LEVEL_SECTIONS = {
    "one soil": ([(20, 3, 19.6, 50, False)], None),
    "layers and water": ([(19.5, 6, 32, 4, False), (19.5, 5.3, 23, 8, False), (19.5, 7.2, 20, 50, False)], 11),
    "fibres on top": ([(20, 3, 19.6, 8, True), (20, 3, 19.6, 50, False)], None),
}


def peer_python(folder):
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "xslope==1.1.1", "pyslope==1.4.0"], check=True, capture_output=True
    )
    return python


def ask(python, **job):
    runner = Path(__file__).with_name("peer_runner.py")
    return json.loads(
        subprocess.run([python, runner], input=json.dumps(job), capture_output=True, text=True, check=True).stdout
    )


def equivalent(layers):
    return [
        (weight, c * GAIN, math.degrees(math.atan(GAIN * math.tan(math.radians(phi)))), place)
        if fibres
        else (weight, c, phi, place)
        for weight, c, phi, place, fibres in layers
    ]


def ours(layers, tops, points, base, table):
    materials = {
        f"soil{index}": {
            "unit_weight": weight,
            "cohesion": c,
            "friction_angle": phi,
            "fibre": FIBRE if fibres else None,
        }
        for index, (weight, c, phi, _, fibres) in enumerate(layers)
    }
    lower = [{"material": f"soil{index}", "top": top} for index, top in enumerate(tops, 1)]
    ground = {"points": points, "base": base, "material": "soil0"}
    return sf.Slope(
        materials=materials, ground=ground, layers=lower, water={"table": table}, analysis={"cross_check": False}
    )


def section(name):
    layers, water = SECTIONS[name]
    return ours(layers, [layer[3] for layer in layers[1:]], GROUND, 20, water or None)


def fresh(slope, method):
    """A whole analysis, its warnings included, with nothing kept from the run before."""
    from slopefibre._geometry.paint import _paint

    _paint.cache_clear()
    return sf.analyse(slope, method, unreinforced=False)


def searches(python):
    heading("Time to the critical surface", "section", "search", "F", "xslope's circular F", "times faster")
    theirs = {}
    for name, (layers, water) in SECTIONS.items():
        for method, search in (("bishop", "circular"), ("spencer", "circular"), ("spencer", "noncircular")):
            job = {"layers": equivalent(layers), "water": water, "base": 20, "start": [40, 45, 22.36], "method": method}
            peer = theirs[name, method] = theirs.get((name, method)) or ask(python, peer="xslope", **job)
            slope = section(name).replace({"analysis.search": search})
            [time] = seconds(lambda slope=slope, method=method: fresh(slope, method))
            factor = fresh(slope, method).factor_of_safety
            row(name, f"{method}, {search}", f"{factor:.4f}", f"{peer['factor']:.4f}", f"{peer['seconds'] / time:.0f}")
    return theirs["ACADS 1(a)", "bishop"]["seconds"]


def circles(python):
    heading(
        "Bishop on pyslope's own circles, 50 slices, one core",
        "section",
        "circles",
        "least F",
        "pyslope's",
        "times faster",
    )
    for name, (layers, water) in LEVEL_SECTIONS.items():
        listed = [(weight, phi, c, bottom) for weight, c, phi, bottom in equivalent(layers)]
        job = {"height": 10, "length": 20, "layers": listed, "water_depth": water, "circles": 10_000}
        peer = min((ask(python, peer="pyslope", **job) for _ in range(3)), key=lambda answer: answer["seconds"])
        crest, toe, (xc, yc, radius, factors) = peer["crest"], peer["toe"], np.transpose(peer["circles"])
        points, tops = (
            [[0, crest[1]], crest, toe, [peer["width"], toe[1]]],
            [crest[1] - layer[3] for layer in layers[:-1]],
        )
        slope = ours(layers, tops, points, 0, None if water is None else crest[1] - water)

        def run(slope=slope, circles=(xc, yc, radius)):
            return sf.evaluate_circles(slope, *circles, "bishop")

        row(
            name,
            f"{len(xc):,}",
            f"{np.nanmin(run()):.4f}",
            f"{factors.min():.4f}",
            f"{peer['seconds'] / seconds(run)[0]:.0f}",
        )


def main():
    machine()
    python = peer_python(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / ".peers")
    one_search = searches(python)
    circles(python)
    vary = {
        "materials.soil0.cohesion": {"from": 2, "to": 11, "count": 10},
        "materials.soil0.friction_angle": {"from": 18, "to": 27, "count": 10},
    }
    study = section("ACADS 1(a)").replace({"study.vary": vary, "analysis.methods": ["bishop"]})
    heading("On ACADS 1(a)", "measure", "value")
    row(
        "one xslope search over a 100-case study on one core",
        f"{one_search / seconds(lambda: sf.run_study(study), repeat=2)[0]:.1f}",
    )
    memory = peak_megabytes("import peers; peers.fresh(peers.section('ACADS 1(a)'), 'spencer')")
    row("peak memory of a search", f"{memory:.0f} MB")


if __name__ == "__main__":
    main()
