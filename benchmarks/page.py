"""The live page in headless Chromium, beside one search in this process. It needs the `test` extra and `chromium`.

python benchmarks/page.py
"""

import shutil
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from measure import ROOT, heading, machine, row, seconds
from playwright.sync_api import sync_playwright

import slopefibre as sf

sys.path.append(str(ROOT / "tests"))
from served import FACTOR, Server, visiting

REPAIR, DOSE = ROOT / "examples" / "embankment-repair.toml", "materials.patch.fibre.content_percent"
MOVES = """async (slider, [values, pause, selector]) => {
    const factor = document.querySelector(selector), rest = (ms) => new Promise((go) => setTimeout(go, ms));
    const reached = (states) => new Promise((go) => {
        const seen = () => states.includes(factor.dataset.state) && (watcher.disconnect(), go(performance.now()));
        const watcher = new MutationObserver(seen);
        watcher.observe(factor, { attributes: true });
    });
    for (const value of values) {
        await rest(pause);
        slider.value = value;
        slider.dispatchEvent(new Event("input"));
    }
    const start = performance.now();
    const times = await Promise.all([reached(["provisional", "final"]), reached(["final"])]);
    return times.map((time) => (time - start) / 1000);
}"""
FRAMES = """() => { window.frameTimes = []; const next = (t) => { frameTimes.push(t); requestAnimationFrame(next) }; next(performance.now()) }"""  # noqa: E501


@contextmanager
def page(browser, slope=None):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(shutil.copy(REPAIR, folder))
        if slope:
            sf.save(slope, file)
        with Server(folder, file) as server, visiting(browser, server) as tab:
            tab.server = server
            idle(tab)
            yield tab


def idle(tab):
    tab.factor()
    tab.locator(".factor .bare").wait_for()


def moved(tab, values, pause=0):
    """The seconds from the last move to the new F, and to the F that has had every check."""
    found = tab.locator(f'[data-slider="{DOSE}"]').evaluate(MOVES, [values, pause, FACTOR])
    idle(tab)
    return found


def search(dose):
    slope = sf.load(REPAIR).replace({DOSE: dose, "analysis.cross_check": False})
    return seconds(lambda: sf.analyse(slope, unreinforced=False), repeat=1)[0]


def answers(browser):
    heading("On embankment-repair, in searches: the median of 11", "from", "to the new F", "to the checked F")
    with page(browser) as tab:
        for name, before in (("a slider's move", 0), ("the last of 100 moves, 5 ms apart", 99)):
            doses = np.linspace(0.1, 0.4, 11).round(2).tolist()
            lead = [0.405 + 0.005 * (n % 19) for n in range(before)]
            ratios = [np.divide(moved(tab, [*lead, dose], 5), search(dose)) for dose in doses]
            row(name, *(f"{each:.1f}" for each in np.median(ratios, axis=0)))


def dragging(browser):
    heading("Frames while a point is dragged, over those of an idle page", "ground points", "median", "95th centile")
    for count in (4, 2000):
        slope = sf.load(REPAIR)
        corners = np.transpose(slope.ground.points)
        x = np.linspace(15, 75, count) if count > 4 else corners[0]
        y = np.interp(x, *corners) + 0.02 * np.sin(7 * x) * (count > 4)
        with page(browser, slope.replace({"ground.points": np.transpose([x, y]).round(3).tolist()})) as tab:
            tab.evaluate(FRAMES)
            tab.wait_for_timeout(1000)
            x, y = tab.spot(f"ground.points.{count * 6 // 11}")
            still = np.median(np.diff(tab.evaluate("frameTimes.splice(0)")))
            tab.drag((x, y), (x, y - 90), steps=150)
            gaps = np.diff(tab.evaluate("frameTimes")) / still
            assert tab.get_by_role("button", name="Undo").is_enabled()
            row(f"{count:,}", *(f"{each:.1f}" for each in np.percentile(gaps, [50, 95])))


def resident(process):
    """With its children."""
    own = int(Path(f"/proc/{process}/statm").read_text().split()[1])
    children = (pid for each in Path(f"/proc/{process}/task").glob("*/children") for pid in each.read_text().split())
    return own + sum(map(resident, children))


def memory(browser):
    heading(
        "Memory after 1,000 more edits, over that after 200", "the page's heap", "its nodes", "the server's processes"
    )
    with page(browser) as tab:
        tools, sizes = tab.context.new_cdp_session(tab.page), []
        for tens in (20, 100):
            for _ in range(tens):
                moved(tab, [0.1 + 0.02 * n for n in range(10)], 30)
            tools.send("HeapProfiler.collectGarbage")
            heap, nodes = tools.send("Runtime.getHeapUsage")["usedSize"], tools.send("Memory.getDOMCounters")["nodes"]
            sizes.append([heap, nodes, resident(tab.server.process.pid)])
        row(*(f"{each:.2f}" for each in np.divide(sizes[1], sizes[0])))


if __name__ == "__main__":
    machine()
    with sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        for part in (answers, dragging, memory):
            if part.__name__ in (sys.argv[1:] or [part.__name__]):
                part(chromium)
