"""HTML pages, in headless Chromium and with the network off. RVF_SCREENSHOTS keeps pictures."""

import os
import shutil
from pathlib import Path

import pytest

import rvf_exact as rvf
from rvf_exact.pictures import plots
from tests.support import EXAMPLES, FAULTS, example

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
PIXEL = """([x, y]) => {
    const {xaxis, yaxis} = document.getElementById("plot")._fullLayout;
    return [xaxis._offset + xaxis.l2p(x), yaxis._offset + yaxis.l2p(y)];
}"""
CAMERA = "document.getElementById('plot')._fullLayout.scene._scene.getCamera()"
DISTANCE = f"(c => Math.hypot(...[...'xyz'].map(k => c.eye[k] - c.center[k])))({CAMERA})"


@pytest.fixture(scope="module")
def browser():
    if BROWSER is None:
        pytest.skip("no Chromium is on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        flags = ["--enable-unsafe-swiftshader", "--disable-quic"]
        yield driver.chromium.launch(executable_path=BROWSER, args=flags)


@pytest.fixture
def visit(browser, tmp_path, request):
    """Opens ``p.html``. The test fails on any error in the page, or request for another file."""
    page, troubles = browser.new_context(offline=True).new_page(), []
    page.on("pageerror", troubles.append)
    page.on("dialog", troubles.append)
    page.on("request", lambda r: r.url.startswith(("file:", "blob:")) or troubles.append(r.url))

    def opened():
        page.goto((tmp_path / "p.html").as_uri())
        page.wait_for_selector(".gtitle")
        return page

    yield opened
    if folder := os.environ.get("RVF_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{request.node.name}.png")
    page.context.close()
    assert troubles == []


def hovered(page, x, y):
    page.mouse.move(0, 0)
    page.wait_for_selector(".hovertext", state="detached")
    page.mouse.move(*page.evaluate(PIXEL, [x, y]))
    page.wait_for_selector(".hovertext")
    lines = page.locator(".hovertext .line").all_text_contents()
    return " ".join(lines) or page.locator(".hovertext").text_content()


def test_hovering_gives_exact_values_and_the_solution(visit, cli, tmp_path):
    assert cli("solve", EXAMPLES / "example1.lp", "--plot", tmp_path / "p.html").status == 0
    page = visit()
    text = hovered(page, -173 / 3, 301 / 3)
    assert "z = 301/3" in text and "integer part 3: x1 = 1" in text and "x6 = 20/3" in text
    assert "Open end" in hovered(page, -47 / 6, 5)
    assert "open end" in page.locator(".legendtext").all_text_contents()


def test_findings_show(visit, cli, tmp_path):
    (tmp_path / "c.csv").write_text("z,zeta\n47,-35\n60,-20\n10,-50\n")
    run = cli("check", EXAMPLES / "example1.lp", tmp_path / "c.csv", "--plot", tmp_path / "p.html")
    page = visit()
    assert run.status == 1 and "dominated by" in hovered(page, -20, 60)
    assert "unattainable" in hovered(page, -50, 10)
    assert "missing" in page.locator(".legendtext").all_text_contents()


def test_three_objectives_turn_zoom_and_hover(visit, tmp_path):
    rvf.plot(rvf.solve(rvf.mixed_binary(12, 3, 2)), tmp_path / "p.html")
    page = visit()
    for step in range(60):
        page.mouse.move(500 + 5 * step, 380)
        page.wait_for_timeout(50)
        if page.locator(".hovertext").count():
            break
    assert "integer part" in page.locator(".hovertext").text_content()
    start = page.evaluate(CAMERA)["eye"]
    page.mouse.down()
    page.mouse.move(300, 400, steps=3)
    page.mouse.up()
    page.wait_for_function(f"Math.abs({CAMERA}.eye.x - {start['x']}) > 0.1")
    far = page.evaluate(DISTANCE)
    page.mouse.wheel(0, -200)
    page.wait_for_function(f"{DISTANCE} < {far} - 0.01")


def test_more_objectives_are_parallel(visit, tmp_path):
    result = rvf.solve(rvf.knapsack(10, 5))
    rvf.plot(result, tmp_path / "p.html")
    page = visit()
    assert len(page.locator(".xtick").all()) == 5
    assert f"= {result.frontier.ideal[2]} " in hovered(page, 2, 1)


def test_thousands_of_cells(visit, tmp_path):
    n = rvf.integer("n", upper=2500)
    rvf.plot(rvf.solve(rvf.Model([rvf.minimize(n), rvf.maximize(3 * n)])), tmp_path / "p.html")
    assert ": n = " in hovered(visit(), 3000, 1000)


def test_names_stay_text(visit, tmp_path):
    names = "</script><script>alert(1)</script>", "<b>$x$ %{y}</b>", "<a href='//a'>&amp;"
    x = rvf.binary(names[2])
    result = rvf.solve(rvf.Model([rvf.minimize(x, names[0]), rvf.maximize(x, names[1])]))
    rvf.plot(result, tmp_path / "p.html")
    page = visit()
    assert page.locator(".xtitle").text_content() == f"{names[1]} (max)"
    assert all(name in hovered(page, 1, 1) for name in names)


def test_pages_repeat_and_say_what_they_lack(cli, tmp_path, monkeypatch):
    partial = rvf.solve(example(1), method="enumerate", max_iterations=1)
    x = rvf.continuous("x")
    rays = rvf.solve(rvf.Model([rvf.minimize(x), rvf.maximize(x)]), rays=True)
    assert "PARTIAL" in rvf.plot(partial, tmp_path / "a.html").layout.title.text
    rvf.plot(partial, tmp_path / "b.html")
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()
    assert "without end" in rvf.plot(rays, tmp_path / "c.html").to_json()
    monkeypatch.setattr(plots, "find_spec", lambda _: None)
    run = cli("solve", EXAMPLES / "example1.lp", "--plot", tmp_path / "d.html")
    assert run.status == 2 and "pip install plotly" in run.err and not run.out


def test_a_click_keeps_the_plan_and_long_names_leave_room(visit, tmp_path):
    result = rvf.solve(rvf.read(FAULTS / "long_names.lp"))
    rvf.plot(result, tmp_path / "p.html")
    page = visit()
    hovered(page, 4, 7)  # a click is on what the page has seen under the pointer
    page.mouse.down()
    page.mouse.up()
    page.wait_for_selector("#plan:has-text('open_warehouse_Exeter = 1')")
    page.mouse.move(0, 0)
    assert "cost = 7\nco2 = 4\ninteger part 2\n" in page.locator("#plan").text_content()
    legend = page.locator(".legendtext").all_text_contents()
    assert "2: open_warehouse_Exeter" in legend and "value function" in legend
    assert page.evaluate("document.getElementById('plot')._fullLayout.xaxis._length") > 600


def test_every_axis_has_its_name(visit, tmp_path):
    solid = rvf.plot(rvf.solve(rvf.read(FAULTS / "entities_in_3d.json")), tmp_path / "p.html")
    assert solid.layout.scene.xaxis.title.text.startswith("R&D 5% ")
    rvf.plot(rvf.solve(rvf.read(FAULTS / "first_axis_unlabelled.json")), tmp_path / "p.html")
    labels = visit().locator(".xtick text").all()
    assert len(labels) == 4 and all(label.is_visible() for label in labels)


def test_a_function_in_space_fits_its_page(visit, tmp_path):
    f = rvf.function(rvf.read(EXAMPLES / "workshop.lp"), ["hours=0:80", "wood=0:"])
    rvf.plot(f, tmp_path / "p.html")
    ratio = visit().evaluate("document.getElementById('plot')._fullLayout.scene.aspectratio")
    assert ratio == {"x": 1, "y": 1, "z": 1}
