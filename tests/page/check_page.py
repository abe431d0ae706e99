"""Drives the built-in page in headless Chromium. usage: check_page.py HOST:PORT [FOLDER]

The server has no token and no named models.
The folder receives screenshots; page.png is the README's.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mido
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait

sys.path.append(str(Path(__file__).parents[1] / "clients"))
from samples import make_duet
from served import BIN, Server

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
STEPS = [0, 2, 4, 5, 7, 4, 0, -2, 0, 7, 5, 4]


class Page:
    def __init__(self, browser, scratch):
        self.browser, self.scratch = browser, scratch

    def open(self, width=1000, height=1100, address=sys.argv[1]):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.browser.get(f"http://{address}/")

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def wait(self, condition):
        WebDriverWait(self.browser, 60, 0.05).until(lambda _: condition())

    def newest(self, count):
        self.wait(lambda: len(self.all("article.done")) == count)
        return self.find("article")

    def add(self, *paths):
        count = len(self.all("article"))
        self.find("#files").send_keys("\n".join(map(str, paths)))
        return self.newest(count + 1)

    def marked_keys(self):
        keys = "document.querySelectorAll('article:first-child [data-midi]')"
        return sorted(self.browser.execute_script(f"return [...{keys}].map(k => +k.dataset.midi)"))

    def colours(self):
        script = (
            "const c = arguments[0], pen = new OffscreenCanvas(c.width, c.height).getContext('2d');"
            "pen.drawImage(c, 0, 0);"
            "const image = pen.getImageData(0, 0, c.width, c.height);"
            "return [...new Set(new Uint32Array(image.data.buffer))]"
        )
        return set(self.browser.execute_script(script, self.find("canvas")))

    def download(self, selector, name):
        self.find(selector).send_keys(Keys.ENTER)
        self.wait((self.scratch / name).exists)
        return self.scratch / name

    def rows_of(self, selector, name):
        with self.download(selector, name).open(encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))

    def set_a4(self, hz):
        self.find("#a4").send_keys(Keys.CONTROL, "a", Keys.NULL, str(hz), Keys.TAB)

    def shoot(self, name):
        if len(sys.argv) > 2:
            self.browser.save_screenshot(f"{sys.argv[2]}/{name}.png")


def check_first_screen(page):
    for name, width, height in ("first-screen", 1000, 700), ("first-screen-phone", 375, 667):
        page.open(width, height)
        page.shoot(name)
        assert not page.find("#model").is_displayed() and not page.find("#token").is_displayed()
        assert page.find("#welcome").rect["y"] < height - 100
    for count, heard in enumerate(["A#4", "15 notes", "Am", "Snare"]):
        page.all("#examples button")[count].click()
        assert heard in page.newest(count + 1).text
        page.shoot(f"example-{count}")
    doubtful = {"tempo": {"bpm": 85, "confidence": 0.3}, "key": {"name": "B", "confidence": 0.3}}
    words = page.browser.execute_script("return showTempoAndKey(arguments[0])", doubtful)
    assert words == "perhaps 85 bpm, perhaps in B major"


def check_a_setting_that_is_being_typed(page):
    page.open()
    page.find("#a4").send_keys(Keys.CONTROL, "a", Keys.NULL, "466")
    # A click from a script, like a drop, leaves the focus in the field.
    page.browser.execute_script("document.querySelector('#examples button').click()")
    assert page.newest(1) and page.find("article .name").text == "A4"


def check_token_and_models(page):
    (page.scratch / "token").write_text("secret")
    make = f"""for label in short long; do
          mkdir -p data/$label && cp "$label"[0-7].wav data/$label
        done
        for version in 1 2; do {BIN}/timbrel train data --models store --name lengths; done
        {BIN}/timbrel models alias lengths@1 prod --models store"""
    subprocess.run(["bash", "-ec", make], cwd=page.scratch, check=True, capture_output=True)
    server = Server(page.scratch, ["--models", "store", "--classify-token-file", "token"])
    try:
        page.open(375, 667, server.http)
        page.wait(page.find("#token").is_displayed)
        page.find("#token").send_keys("wrong", Keys.TAB)
        page.wait(lambda: "does not take this token" in page.find("#notice").text)
        page.find("#token").send_keys(Keys.CONTROL, "a", Keys.NULL, "secret", Keys.TAB)
        page.wait(page.find("#model").is_displayed)
        choices = [option.get_attribute("value") for option in page.all("#model option")]
        assert choices == ["", "lengths@2", "lengths@prod", "lengths@1"], choices
        page.find("#model").send_keys("lengths@prod", Keys.TAB)
        assert "Short" in page.add(page.scratch / "short0.wav").text
        page.find("#options summary").click()
        page.shoot("token-and-models")
        assert page.browser.execute_script("return document.documentElement.scrollWidth") <= 375
    finally:
        server.process.kill()
        server.process.wait()


def check_clips(page):
    page.open()
    bad = page.scratch / "<img src=x>.wav"
    bad.write_text("<html>")
    card = page.add(bad)
    assert "web page" in card.text and bad.name in card.text, card.text

    record = page.find("#record")
    record.click()
    page.wait(lambda: record.text == "Stop")
    time.sleep(1.5)
    record.click()
    assert page.newest(2) and page.marked_keys() == [70]

    card = page.add(page.scratch / "chord.wav")
    assert page.find("article .name").text == "Am" and "A3 C4 E4" in card.text, card.text
    assert page.marked_keys() == [57, 60, 64]
    played = mido.MidiFile(page.download(".save-midi", "chord.mid"))
    assert [event.type for event in played if "note" in event.type] == 3 * ["note_on"] + 3 * [
        "note_off"
    ]
    page.shoot("chord")

    card = page.add(EXAMPLES / "trumpet-bb4.flac")
    assert all(word in card.text for word in ("A#4", "cents", "Trumpet")), card.text
    pixels = page.colours()
    analysed_mark = 0xFFA4E07F
    assert len(pixels) > 100 and analysed_mark in pixels
    page.shoot("clips")
    page.find("#flats").send_keys(Keys.SPACE)
    assert page.find("article .name").text == "Bb4"
    page.set_a4(466)
    page.wait(lambda: page.find("article .name").text == "A4")
    page.find("#instruments").send_keys("french horn, tuba", Keys.TAB)
    expected = "brass, but hardly french horn", "brass, but hardly tuba"
    page.wait(lambda: page.find("article .verdict").text.lower() in expected)
    page.find("#instruments").clear()
    page.find("#instruments").send_keys("snare", Keys.TAB)
    page.wait(lambda: page.find("article .verdict").text.startswith("None of those: it sounds"))
    page.shoot("none-of-those")


def check_melody(page):
    page.open()
    card = page.add(page.scratch / "tune.wav")
    keys = [60 + step for step in STEPS]
    assert "12 notes" in card.text and page.marked_keys() == sorted(set(keys)), card.text
    assert len(page.all("details td:first-child")) == len(keys)
    assert [int(row["midi"]) for row in page.rows_of(".save-csv", "tune.csv")] == keys
    played = mido.MidiFile(page.download(".save-midi", "tune.mid"))
    assert [event.note for event in played if event.type == "note_on"] == keys
    assert abs(played.length - 0.35 * len(keys)) < 0.1

    assert [event.tempo for event in played if event.type == "set_tempo"] != [500000]
    assert "bpm" in card.text and "in C major" in card.text, card.text

    roll = page.find("canvas")
    whole = float(roll.get_attribute("data-span"))
    roll.send_keys("+++")
    assert float(roll.get_attribute("data-span")) < whole / 4
    assert float(roll.get_attribute("data-start")) == 0
    roll.send_keys(Keys.SPACE)
    page.wait(lambda: float(roll.get_attribute("data-start")) > 0.5)
    roll.send_keys(Keys.SPACE, "---")


def check_score(page):
    page.open()
    page.find("#score").send_keys("C4 D4 F4 F4 G4 A4 E4 C4 C4 G4 F4 E4", Keys.TAB)
    page.add(page.scratch / "tune.wav")
    outcome = page.find(".outcome")
    assert outcome.text.startswith("10 of 12 notes right. 1 wrong, 1 missed, 1 extra."), (
        outcome.text
    )
    pixels = page.colours()
    wrong, extra, missed = 0xFF5050FF, 0xFFD97AFF, 0xFFD6CCC5
    assert {wrong, extra, missed} <= pixels
    page.shoot("score")
    page.find("#score").send_keys(" <b>", Keys.TAB)
    page.wait(lambda: '"<b>" is not a note' in page.find(".message").text)
    page.find("#score-file").send_keys(str(page.download(".save-midi", "tune.mid")))
    page.wait(lambda: outcome.text == "12 of 12 notes right.")
    assert " ms " in page.find("table").text and wrong not in page.colours()
    (page.scratch / "tune.mid").unlink()
    page.find("#score-row button").click()
    page.wait(lambda: not outcome.is_displayed())
    page.find("#transpose").send_keys("clarinet", Keys.TAB)
    page.wait(lambda: page.marked_keys()[0] == 60)


def check_parts(page):
    def drawn(colour):
        return page.browser.execute_script(
            "const [c, colour] = arguments;"
            "const pen = new OffscreenCanvas(c.width, c.height).getContext('2d');"
            "pen.drawImage(c, 0, 0);"
            "const image = pen.getImageData(0, 0, c.width, c.height);"
            "return new Uint32Array(image.data.buffer).includes(colour)",
            page.find("canvas"),
            colour,
        )

    page.open()
    page.add(make_duet(page.scratch))
    assert page.find("article .name").text == "A mix"
    verdict = page.find("article .verdict").text.lower()
    assert "flute" in verdict and "piano" in verdict, verdict
    played = mido.MidiFile(page.download(".save-midi", "duet.mid"))
    assert sorted(track.name for track in played.tracks) == ["flute", "piano"]
    assert {row["part"] for row in page.rows_of(".save-csv", "duet.csv")} == {"0", "1"}
    first, second = 0xFF5293FF, 0xFF8AE05E
    assert drawn(first) and drawn(second)
    page.shoot("parts")
    page.all(".parts input")[1].send_keys(Keys.SPACE)
    page.find("canvas").send_keys(Keys.SPACE)
    page.wait(
        lambda: (
            page.browser.execute_script("return document.querySelector('audio').currentTime") > 0.5
        )
    )
    assert drawn(first) and not drawn(second)
    page.shoot("muted")


def check_midi_program(page):
    page.open()
    page.add(EXAMPLES / "flute-a5.flac")
    played = mido.MidiFile(page.download(".save-midi", "flute-a5.mid"))
    flute = 73
    assert [event.program for event in played if event.type == "program_change"] == [flute]


def check_tuner(page):
    # As in a browser that starts a context suspended once the press is past.
    page.browser.execute_script(
        "AudioContext = class extends AudioContext { constructor() { super(); this.suspend(); } }"
    )
    page.find("#tune").send_keys(Keys.ENTER)
    page.wait(
        lambda: page.find("#tuner-note").text == "A#4" and page.find("#tuner-instrument").text
    )
    page.wait(lambda: page.find("#tuner-instrument").text == "Trumpet")
    page.wait(lambda: 10 <= int(page.find("#tuner-cents").text.split()[0]) <= 20)
    for state in "resting", "":
        page.wait(lambda state=state: page.find("#tuner").get_attribute("class") == state)
    time.sleep(0.3)
    page.shoot("page")
    assert "rotate(" in page.find("#needle").get_attribute("style")
    page.wait(lambda: float(page.find("#level").get_attribute("value")) > -40)
    page.set_a4(470)
    page.wait(lambda: page.find("#tuner-note").text == "A4")
    loaded = page.browser.execute_script(
        "return performance.getEntriesByType('resource').map(r => r.name)"
    )
    assert loaded and all(f"http://{sys.argv[1]}/" in name for name in loaded), loaded
    page.find("#tune").send_keys(Keys.ENTER)
    assert not page.find("#tuner").is_displayed() and not page.find("#notice").text


def check_many_files_on_a_phone(page):
    page.open(375, 1700)
    awkward = page.scratch / ("=1+1,<b>" + "long" * 20 + ".flac")
    awkward.write_bytes((EXAMPLES / "flute-a5.flac").read_bytes())
    names = ["guitar-e3.flac", "snare.flac", "cello-d3.flac"]
    table = page.add(
        awkward, *(EXAMPLES / name for name in names), page.scratch / "<img src=x>.wav"
    )
    assert awkward.name in table.text and not page.all("article b, article img")
    rows = page.rows_of(".batch .save-csv", "timbrel.csv")
    assert [row["note"] for row in rows] == ["A5", "E3", "", "D3", ""]
    assert rows[0]["path"] == f"'{awkward.name}" and "web page" in rows[4]["error"]
    page.find(".batch td button").send_keys(Keys.ENTER)
    assert "Flute" in page.newest(2).text
    page.find("#tune").click()
    page.wait(lambda: page.find("#tuner-instrument").text)
    page.shoot("phone")
    assert page.browser.execute_script("return document.documentElement.scrollWidth") <= 375


with tempfile.TemporaryDirectory() as folder:
    make = f"""sox {EXAMPLES}/trumpet-bb4.flac -r 48000 -b 16 microphone.wav speed 14c repeat 9
        for step in {" ".join(map(str, {*STEPS, -3}))}; do
          sox {EXAMPLES}/piano-c4.flac long$step.wav speed $((100 * step))c
          sox long$step.wav short$step.wav trim 0.03 0.35 fade 0 0.35 0.03
        done
        sox {" ".join(f"short{step}.wav" for step in STEPS)} tune.wav
        sox -m long-3.wav long0.wav long4.wav chord.wav"""
    subprocess.run(["bash", "-ec", make], cwd=folder, check=True)
    options = webdriver.ChromeOptions()
    for argument in (
        "--headless=new",
        "--no-sandbox",
        "--disable-background-networking",
        "--autoplay-policy=no-user-gesture-required",
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={folder}/microphone.wav",
    ):
        options.add_argument(argument)
    options.add_experimental_option("prefs", {"download.default_directory": folder})
    with webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options) as chromium:
        for check in (
            check_first_screen,
            check_a_setting_that_is_being_typed,
            check_token_and_models,
            check_clips,
            check_midi_program,
            check_score,
            check_parts,
            check_melody,
            check_tuner,
            check_many_files_on_a_phone,
        ):
            check(Page(chromium, Path(folder)))
        faults = [entry for entry in chromium.get_log("browser") if entry["source"] != "network"]
        assert not faults, faults
print("The page works.")
