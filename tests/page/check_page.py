"""Drives the built-in page in headless Chromium. usage: check_page.py HOST:PORT [SCREENSHOT]"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def finished_card(browser, count):
    def cards(_):
        done = browser.find_elements(By.CSS_SELECTOR, "article.done")
        return done if len(done) == count else None

    return WebDriverWait(browser, 60).until(cards)[0]


def marked_keys(card):
    keys = card.find_elements(By.CSS_SELECTOR, "[data-midi]")
    return sorted(int(key.get_attribute("data-midi")) for key in keys)


def check(browser, scratch):
    browser.get(f"http://{sys.argv[1]}/")

    def add(path, count):
        browser.find_element(By.ID, "files").send_keys(str(path))
        return finished_card(browser, count)

    bad = scratch / "<img src=x>.wav"
    bad.write_text("<html>")
    card = add(bad, 1)
    assert "web page" in card.text and bad.name in card.text, card.text

    record = browser.find_element(By.ID, "record")
    record.click()
    WebDriverWait(browser, 20).until(lambda _: record.text == "Stop")
    time.sleep(1.5)
    record.click()
    card = finished_card(browser, 2)
    assert marked_keys(card) == [69], card.text

    card = add(scratch / "arpeggio.wav", 3)
    assert "5 notes" in card.text and marked_keys(card) == [60, 64, 67, 72], card.text

    card = add(EXAMPLES / "trumpet-bb4.flac", 4)
    assert all(word in card.text for word in ("A#4", "cents", "brass")), card.text
    assert marked_keys(card) == [70]
    colours = browser.execute_script(
        "const c = arguments[0].querySelector('canvas'), pen = c.getContext('2d');"
        "return new Set(new Uint32Array(pen.getImageData(0, 0, 999, 480).data.buffer)).size",
        card,
    )
    assert colours > 100, colours

    loaded = browser.execute_script(
        "return performance.getEntriesByType('resource').map(r => r.name)"
    )
    assert loaded and all(f"http://{sys.argv[1]}/" in name for name in loaded), loaded
    if len(sys.argv) > 2:
        browser.save_screenshot(sys.argv[2])


with tempfile.TemporaryDirectory() as folder:
    make = f"""sox -n -r 48000 -b 16 microphone.wav synth 20 sawtooth 440 gain -12
        for step in 0 4 7 12; do
          sox {EXAMPLES}/piano-c4.flac $step.wav speed $((100 * step))c trim 0 0.5 fade 0 0.5 0.03
        done
        sox 0.wav 4.wav 7.wav 12.wav 7.wav arpeggio.wav"""
    subprocess.run(["bash", "-ec", make], cwd=folder, check=True)
    options = webdriver.ChromeOptions()
    for argument in (
        "--headless=new",
        "--no-sandbox",
        "--disable-background-networking",
        "--window-size=1000,1330",
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={folder}/microphone.wav",
    ):
        options.add_argument(argument)
    with webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options) as chromium:
        check(chromium, Path(folder))
print("The page works.")
