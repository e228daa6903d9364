import os
import shutil

import pytest

import meshlint
from meshlint.run.checking import Job, check_path
from support import CORPUS, corpus, edited, run, write

HOSTILE = "</script><img src=x onerror=document.title=1>"
NAME = "'\"><img src=x onerror=document.title=2>.xml"
# These are about sets or lists, and have no shape to draw.
UNDRAWN = {"inmost/set-cycle", "inmost/set-link-conflict", "inmost/set-link-one-way", "disperse/bbox-extent"}
UNDRAWN |= {"xit/polytope-repeat", "xit/unproven", "vtk/axis-order", "ndfield/outside-box", "disperse/duplicate-point"}
UNDRAWN |= {"vtk/image-frame", "ndskl/segment-chain"}
UNDRAWN_FILES = {"missing-facet.xit", "wrong-side-declared.xit"}


@pytest.mark.slow
def test_faults_of_topology_and_geometry_are_drawn_only_on_request():
    undrawn = set()
    for path in CORPUS.glob("*/invalid/*.*"):
        for one in check_path(Job(path.name, path, meshlint.Config(show_notes=True), sketches=True)).report.diagnostics:
            if one.category in ("topology", "geometry") and one.sketch is None and path.name not in UNDRAWN_FILES:
                undrawn.add(one.rule)
    assert undrawn == UNDRAWN
    assert meshlint.lint(CORPUS / "xit/invalid/crack.xit").diagnostics[0].sketch is None


@pytest.fixture
def browser(tmp_path):
    binary, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not binary or not driver:
        pytest.skip("no browser: install chromium and chromium-driver to test the HTML report")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = binary
    quiet = [
        "disable-gpu",
        "disable-quic",
        "no-first-run",
        "disable-background-networking",
        "disable-component-update",
        "disable-sync",
    ]
    for flag in [
        "headless",
        *quiet,
        f"user-data-dir={tmp_path / 'profile'}",
        "window-size=1280,2400",
        *["no-sandbox"] * (os.geteuid() == 0),
    ]:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


def test_the_page_in_a_browser(tmp_path, browser):
    from selenium.webdriver import ActionChains

    def select(selector):
        return browser.find_elements("css selector", selector)

    def shown():
        return [card.get_attribute("data-rule") for card in select("article") if card.is_displayed()]

    hostile = edited("inmost/valid/house.xml", "21.5 14", HOSTILE)
    write(
        tmp_path / "in",
        {
            NAME: hostile,
            "a.xit": corpus("xit/invalid/crack.xit"),
            "b.jvx": corpus("jvx/invalid/inconsistent-winding.jvx"),
        },
    )
    run(".", "--output-format", "html", "-o", "../report.html", cwd=tmp_path / "in")
    browser.get((tmp_path / "report.html").as_uri())

    assert browser.title == "meshlint report" and not select("img")
    assert NAME in select("h2")[0].text and HOSTILE in select("article pre")[0].text
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert len(select("[data-rule='xit/crack'] svg")) == 2
    assert {"2+", "3\u2212", "facet 4"} <= {label.text for label in select("[data-rule='xit/crack'] text")}

    face = "[data-rule^=jvx] polygon.fault"
    before = select(face)[0].get_attribute("points")
    assert {"1", "2", "4", "face 1"} <= {label.text for label in select("[data-rule^=jvx] text")}
    ActionChains(browser).drag_and_drop_by_offset(select("[data-rule^=jvx] svg")[0], 60, 20).perform()
    assert select(face)[0].get_attribute("points") != before

    assert shown() == ["inmost/bad-value", "xit/crack", "jvx/inconsistent-winding"]
    select("input[value=warning]")[0].click()
    assert shown() == ["inmost/bad-value", "xit/crack"]
    select("button[value='a.xit']")[0].click()
    assert shown() == ["xit/crack"]
    assert browser.get_log("browser") == []
