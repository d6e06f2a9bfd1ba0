"""The frame rate of a drag in the explorer: ``python -m benchmarks.explorer``, after ``make book``.

Headless Chromium draws in software, and at 60 frames a second at most.
"""

import shutil
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

PAGE = Path(__file__).parents[1] / "_build/html/book/explore.html"
FRAMES = 200

# The moves come from within the page, one a frame: from outside, each would wait for a round trip.
_CIRCLE = """async ([x, y, frames]) => {
    const start = performance.now();
    for (let k = 1; k <= frames; k++) {
        const [clientX, clientY] = [x + 60 * Math.sin(k / 9), y + 60 * (1 - Math.cos(k / 9))];
        dispatchEvent(new MouseEvent("mousemove", {clientX, clientY, view: window}));
        await new Promise(requestAnimationFrame);
    }
    return (performance.now() - start) / 1000;
}"""


def drag(tab: Page, node: str) -> str:
    """Drag a node in circles, and describe the speed."""
    tab.locator(".map[aria-busy=false]").wait_for(timeout=120_000)
    session = tab.context.new_cdp_session(tab)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def processor_seconds() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return float(next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration"))

    handle, file = tab.locator(f".node.{node}"), tab.locator("#explorer pre")
    x, y = handle.evaluate("(node) => { const box = node.getBoundingClientRect(); return [box.x, box.y] }")
    handle.hover()
    tab.mouse.down()
    before, start = file.inner_text(), processor_seconds()
    seconds = tab.evaluate(_CIRCLE, [x, y, FRAMES])
    busy = processor_seconds() - start
    tab.mouse.up()
    if file.inner_text() == before:
        raise RuntimeError(f"{node} did not move")
    return f"{FRAMES / seconds:.0f} frames/s, {1000 * busy / FRAMES:.1f} ms of the main thread a frame"


def main() -> None:
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program) as browser:
        tab = browser.new_page(viewport={"width": 1280, "height": 1150})
        tab.goto(PAGE.as_uri())
        print("Eve:", drag(tab, "eve"))
        print("Bob, who changes the heat map:", drag(tab, "bob"))
        tab.locator("[name=antennas]").fill("32")
        tab.locator("[value=max-slnr]").check()
        print("Bob, with 32 antennas and Max-SLNR:", drag(tab, "bob"))


if __name__ == "__main__":
    main()
