"""The site that scripts/web builds, in headless Chromium with SwiftShader for its WebGPU."""

import functools
import http.server
import io
import json
import math
import os
import shutil
import struct
import threading
import time
from pathlib import Path

import pytest
from PIL import Image, ImageChops
from playwright.sync_api import sync_playwright

SITE = Path(os.environ.get("SITE", Path(__file__).parents[2] / "target" / "web"))
WEBGPU = [
    "--enable-unsafe-webgpu",
    "--use-webgpu-adapter=swiftshader",
    "--enable-features=Vulkan",
    "--use-vulkan=swiftshader",
    "--use-angle=swiftshader",
]
VIEW = (310, 0, 900, 520)
POINT = (0xF5, 0x9A, 0x2E)
PATIENCE_SECONDS = 120

# A whole torus of radii 3 and 1, as the one face of a solid.
TORUS = """ISO-10303-21;
HEADER; FILE_SCHEMA(('AUTOMOTIVE_DESIGN')); ENDSEC;
DATA;
#1=CARTESIAN_POINT('',(0.,0.,0.));
#2=AXIS2_PLACEMENT_3D('',#1,$,$);
#3=TOROIDAL_SURFACE('',#2,3.,1.);
#4=ADVANCED_FACE('',(),#3,.T.);
#5=CLOSED_SHELL('',(#4));
#6=MANIFOLD_SOLID_BREP('ring',#5);
ENDSEC;
END-ISO-10303-21;
"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def address():
    assert (SITE / "index.html").exists(), "run scripts/web --build first"
    server = http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(QuietHandler, directory=SITE)
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/index.html"
    server.shutdown()


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert program, "this test needs chromium on PATH, or its path in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=WEBGPU)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 900, "height": 600})
    page.set_default_timeout(PATIENCE_SECONDS * 1000)
    page.complaints = []
    # WebGPU reports a bad shader or call as a warning.
    page.on(
        "console",
        lambda line: line.type in ("error", "warning") and page.complaints.append(line.text),
    )
    page.on("pageerror", lambda error: page.complaints.append(str(error)))
    yield page
    page.close()
    assert page.complaints == []


def wait_for(page, what, probe):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := probe()):
        assert page.complaints == []
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        page.wait_for_timeout(100)
    return found


def view(page):
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB").crop(VIEW)


def count(image, wanted):
    return sum(
        number for number, color in image.getcolors(image.width * image.height) if wanted(*color)
    )


def blue(image):
    return count(image, lambda red, green, blue: blue > red + 40 and green > red + 15)


def wait_for_title(page, name):
    wait_for(page, name, lambda: page.title() == f"{name} - casteljau")


def wait_for_dialog(page, is_open=True):
    wait_for(
        page, "the dialog", lambda: (view(page).getpixel((2, 2)) != (255, 255, 255)) == is_open
    )


def download(page, keys, name):
    """Presses the keys, then Enter until the name is asked for, and gives the name."""
    page.keyboard.press(keys)
    wait_for_dialog(page)

    def asks_for_name():
        # The name is shown selected, in a field that is much wider than any button.
        image = view(page)
        rows = (image.crop((0, y, image.width, y + 1)) for y in range(150, 400))
        if any(
            count(row, lambda red, green, blue: blue > red + 50 and blue < 140) > 300
            for row in rows
        ):
            return True
        if keys == "Control+e":
            page.keyboard.press("Enter")
            page.wait_for_timeout(1500)
        return False

    wait_for(page, "the name to be asked for", asks_for_name)
    page.keyboard.type(name)
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert started.value.suggested_filename == name
    wait_for_dialog(page, is_open=False)
    return Path(started.value.path()).read_bytes()


def test_the_teapot_draws_and_a_drag_orbits_it(page, address):
    page.goto(address)
    wait_for(page, "the teapot", lambda: blue(view(page)) > 15_000)
    assert page.title() == "teapot - casteljau"
    before = view(page)
    page.mouse.move(330, 20)
    page.mouse.down()
    page.mouse.move(530, 60)
    page.mouse.up()

    def changed():
        return count(ImageChops.difference(view(page), before), lambda *color: max(color) > 30)

    wait_for(page, "the orbit", lambda: changed() > 15_000)


def test_a_point_is_edited_and_the_model_and_a_picture_are_downloaded(page, address):
    page.goto(f"{address}?model=cubic")
    wait_for(page, "the net", lambda: count(view(page), lambda *color: color == POINT) > 20)
    image = view(page)
    y, x = next(
        (y, x)
        for y in range(image.height)
        for x in range(image.width)
        if image.getpixel((x, y)) == POINT
    )
    page.mouse.move(VIEW[0] + x, y + 2)
    page.mouse.down()
    page.mouse.move(VIEW[0] + x + 80, y + 2)
    page.mouse.up()
    wait_for_title(page, "cubic*")
    [shape] = json.loads(download(page, "Control+s", "edited.json"))["shapes"]
    assert shape["points"][1][0] > 2.3 and shape["points"][1][1] == 4
    wait_for_title(page, "cubic")
    picture = Image.open(io.BytesIO(download(page, "Control+p", "view.png"))).convert("RGB")
    assert count(picture, lambda *color: color == POINT) > 20


def test_a_step_file_is_picked_and_exported(page, address, tmp_path):
    page.goto(f"{address}?model=linear")
    # A page may open the picker only soon after a key, so its shaders must be ready.
    wait_for(page, "the net", lambda: count(view(page), lambda *color: color == POINT) > 20)
    (tmp_path / "ring.step").write_text(TORUS)
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("Control+o")
    chooser.value.set_files(tmp_path / "ring.step")
    wait_for_title(page, "ring.step")
    wait_for(page, "the ring", lambda: blue(view(page)) > 30_000)

    stl = download(page, "Control+e", "ring.stl")
    volume = 0
    for _, _, _, ax, ay, az, bx, by, bz, cx, cy, cz, _ in struct.iter_unpack("<12fH", stl[84:]):
        volume += (
            ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)
        ) / 6
    assert volume == pytest.approx(2 * math.pi**2 * 3, rel=3e-3)


def test_dropped_files_open_and_a_bad_one_is_refused(page, address):
    page.goto(f"{address}?model=linear")
    wait_for_title(page, "linear")
    drop = """([name, text]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    page.evaluate(drop, ["broken.json", "{"])
    wait_for(
        page,
        "the error",
        lambda: count(view(page).crop((0, 0, 400, 20)), lambda r, g, b: r > 180 and g < 90) > 200,
    )
    page.evaluate(drop, ["points.csv", "0,0\n1,2\n3,1\n"])
    wait_for_title(page, "points.csv")


def test_every_shader_is_accepted(page, address):
    page.goto(f"{address}?model=vase")
    wait_for(page, "the vase", lambda: blue(view(page)) > 5_000)
    for key in "mwhsssss":
        before = view(page)
        page.keyboard.press(key)
        wait_for(page, f"the effect of {key}", lambda before=before: view(page) != before)


def test_without_webgpu_it_says_so(page, address):
    page.add_init_script("delete Navigator.prototype.gpu")
    page.goto(address)
    wait_for(page, "the message", lambda: "no WebGPU" in page.inner_text("body"))
