"""Uses the pages of `dfdl inspect` as a person does. The variable DFDL names the command."""

import os
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from playwright.sync_api import Browser, Locator, expect, sync_playwright

SAMPLES = "dfdl-cli/tests/inspect/samples.dfdl.xsd"
FRAMED = b"\xa0\xee\x0c\xee\x05\x40\xc8\xc9\x40\x40\x01\xee\xee--()y=2,x=1."
HEADER_SCHEMA = "examples/mil-std-2045/schemas/header.dfdl.xsd"
HEADER = bytes.fromhex("E36700805567921AFC7700000080F863444810FEB69B0100")
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


class Inspector(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        playwright = cls.enterClassContext(sync_playwright())
        chromium = shutil.which("chromium")
        cls.browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.page = self.browser.new_page(viewport={"width": 1280, "height": 760})
        self.addCleanup(self.page.close)
        self.complaints: list[str] = []
        self.requests: list[str] = []
        self.page.on("pageerror", lambda error: self.complaints.append(str(error)))
        self.page.on("console", lambda message: self.complaints.append(message.text))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.path = self.page.locator("#path")
        self.facts = self.page.locator("#facts")

    def tearDown(self) -> None:
        self.assertEqual(self.complaints, [])
        self.assertEqual(set(self.requests), {(self.folder / "page.html").as_uri()})

    def open(self, schema: str, data: bytes, *flags: str, code: int = 0, name: str = "in") -> float:
        """Makes a page, and gives the seconds until a browser has drawn it."""
        source, page = self.folder / name, self.folder / "page.html"
        source.write_bytes(data)
        command = [os.environ["DFDL"], "inspect", "-q", "--no-optimize", schema, str(source)]
        run = subprocess.run([*command, "-o", str(page), *flags], capture_output=True, check=False)
        self.assertEqual(run.returncode, code, run.stderr)
        start = time.monotonic()
        self.page.goto(page.as_uri())
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        return time.monotonic() - start

    def row(self, text: str) -> Locator:
        return self.page.get_by_role("treeitem").filter(has_text=text).first

    def texts(self, selector: str) -> str:
        return "".join(self.page.locator(selector).all_text_contents())

    def press(self, keys: str) -> None:
        for key in keys.split():
            self.page.keyboard.press(key)

    def test_a_field_selects_its_bytes_and_its_schema_lines(self) -> None:
        self.open(SAMPLES, FRAMED, "-r", "framed")
        self.row("name").click()
        self.assertEqual(self.texts(".digits .selected"), "0540C8C94040")
        self.assertIn(" HI  ", self.texts(".characters .selected"))
        expect(self.facts).to_contain_text("IBM037")
        expect(self.page.locator("#schema .own")).to_have_count(3)
        expect(self.page.locator("#schema .own").first).to_contain_text('name="name"')

    def test_a_byte_selects_its_field_to_the_bit(self) -> None:
        self.open(SAMPLES, FRAMED, "-r", "framed")
        cells = self.page.locator(".digits > span")
        cells.nth(0).click(position={"x": 2, "y": 8})
        expect(self.path).to_have_text("/framed/flag")
        expect(self.page.get_by_role("treeitem", selected=True)).to_contain_text("hidden")
        cells.nth(0).click(position={"x": 20, "y": 8})
        expect(self.path).to_have_text("/framed/level: skip")
        for kind in ["alignment fill", "value", "skip"]:
            self.press("ArrowRight")
            expect(self.path).to_have_text(f"/framed/level: {kind}")
        for kind in ["length prefix", "padding"]:
            self.press("ArrowRight")
            expect(self.path).to_have_text(f"/framed/name: {kind}")

    def test_bits_go_from_right_to_left_if_the_least_come_first(self) -> None:
        self.open(HEADER_SCHEMA, HEADER)
        bits = ".bits > .selected:not(.meaning, .label)"
        self.page.get_by_role("treeitem").filter(has_text="207").click()
        self.assertEqual(self.texts(bits), f"{207:024b}")
        self.press("r")
        self.assertEqual(self.texts(bits), "1" + "01100111" + "00000000" + "0000000")
        self.press("r")
        self.row("UNITA").click()
        # The I is at the left end of one line, and the right end of the next.
        self.assertEqual(self.texts(".meaning.selected"), "INU" + "ATI")
        self.press("b")
        self.assertIn("UNITA", self.texts(".characters"))

    def test_a_failure_opens_at_its_cause(self) -> None:
        self.open(SAMPLES, b"#\n" + b"1,2\n" * 200 + b"3,x\n4\n", code=4)
        expect(self.path).to_have_text("/sheet/row[201]/cell[2]/number")
        expect(self.page.get_by_role("treeitem", selected=True)).to_be_in_viewport()
        self.assertEqual(self.texts(".digits .selected"), "78")
        expect(self.row("rejected number")).to_contain_text("'x' is not a number")
        problems = self.page.locator("#problems button")
        problems.filter(has_text="initiator").click()
        expect(self.path).to_have_text("/sheet/row[201]/cell[2]/word")
        expect(self.page.locator(".caret")).to_have_text("78")
        problems.first.click()
        self.assertEqual(self.texts(".digits .selected"), b"3,x\n4\n".hex().upper())
        self.press("e")
        expect(self.path).to_have_text("/sheet/row[201]/cell[2]/number")

    def test_other_rejected_attempts_are_shown_on_request(self) -> None:
        self.open(SAMPLES, b"#\n1\n")
        expect(self.row("rejected")).to_have_count(0)
        self.press("a")
        expect(self.row("rejected word")).to_contain_text("the initiator ''' was not found")

    def test_a_failure_in_a_layer_is_shown_in_the_decoded_bytes(self) -> None:
        self.open(SAMPLES, b"k:MTIseHg=end", "-r", "wrapped", code=4)
        expect(self.path).to_have_text("/wrapped/right")
        expect(self.page.locator("#space")).to_have_text("Decoded by the layer at byte 2")
        expect(self.facts).to_contain_text("byte 3 of the decoded content")
        expect(self.page.locator("#problems")).to_contain_text("byte 3 of the decoded content")
        self.assertEqual(self.texts(".characters"), "12,xx")
        self.row("kind").click()
        self.assertEqual(self.texts(".characters"), "k:MTIseHg=end")

    def test_a_violation_selects_its_field(self) -> None:
        self.open(SAMPLES, FRAMED, "-r", "framed", "-V", code=5)
        expect(self.path).to_have_text("/framed/level")

    def test_search_and_keys(self) -> None:
        self.open(SAMPLES, b"#\n'ab',2\n3,'AB'\n")
        self.press("/")
        self.page.keyboard.insert_text("ab")
        expect(self.page.locator("#matches")).to_have_text("1 of 2")
        self.press("Enter")
        expect(self.path).to_have_text("/sheet/row[2]/cell[2]/word")
        for query in ["@0x7", "/sheet/row[1]/cell[2]/number"]:
            self.page.get_by_role("searchbox").fill(query)
            expect(self.path).to_have_text("/sheet/row[1]/cell[2]/number")
            self.press("Escape Home")
        self.press("ArrowDown ArrowDown ArrowLeft ArrowDown")
        expect(self.path).to_have_text("/sheet/row[2]")
        self.press("?")
        expect(self.page.locator("#keys")).to_be_visible()

    def test_themes(self) -> None:
        self.open(SAMPLES, b"#\n")
        body = self.page.locator("body")
        self.page.emulate_media(color_scheme="dark")
        expect(body).to_have_css("background-color", "rgb(21, 24, 29)")
        self.press("t")
        expect(body).to_have_css("background-color", "rgb(255, 255, 255)")

    def test_empty_data(self) -> None:
        self.open(SAMPLES, b"", code=4)
        expect(self.path).to_have_text("/sheet/title")

    def test_a_window_says_that_it_is_one(self) -> None:
        data = b"#\n" + b"1,2\n" * 1000 + b"x\n" * 100
        self.open(SAMPLES, data, "--window", "100", code=4)
        expect(self.page.locator("#notice")).to_contain_text("bytes 3,927 to 4,026 of 4,202")
        self.assertEqual(self.texts(".digits .selected"), "78")
        self.open(SAMPLES, data, "--window", "100", "--from", "10", code=4)
        expect(self.path).to_have_text("/sheet/row[3]/cell[1]/number")
        self.page.locator("#problems button").last.click()
        expect(self.page.locator("#problems")).to_contain_text("not in this page")

    def test_data_names_and_schemas_are_only_text(self) -> None:
        markup = "</script><script>isBroken = 1</script><!-- \"'&lt; <img src=x>"
        name = "<img src=x onerror='isBroken = 1'>\u2028\".txt"
        self.open(SAMPLES, f"#{markup}\u2028\u202e\0\n<b>\n".encode(), code=4, name=name)
        expect(self.page.locator("#problems")).to_contain_text("'<b>' is not a number")
        expect(self.page.locator("h1")).to_contain_text(name.replace("\u2028", "\\u{2028}"))
        self.row("title").click()
        expect(self.facts).to_contain_text(markup + "\\u{2028}\\u{202E}\\0")
        expect(self.page.locator("#schema")).to_contain_text("</script><script>window.isBroken")
        expect(self.page.locator("img")).to_have_count(0)
        self.assertFalse(self.page.evaluate("'isBroken' in window"))

    def test_the_policy_refuses_markup(self) -> None:
        self.open(SAMPLES, b"#\n")
        attempt = "() => { try { document.body.innerHTML = '<p>' } catch (it) { return it.name } }"
        self.assertEqual(self.page.evaluate(attempt), "TypeError")
        self.complaints.clear()

    def test_a_hundred_thousand_fields(self) -> None:
        rows = (",".join(f"'{row}{cell}'" for cell in range(10)) for row in range(10_000))
        seconds = self.open(SAMPLES, "\n".join(["#", *rows, ""]).encode())
        print(f"\n100,000 fields opened in {seconds:.2f} s")
        # The limit is for a busy machine.
        self.assertLess(seconds, 5)
        expect(self.page.locator("#status")).to_contain_text("100,001 fields")
        self.assertLess(self.page.locator("*").count(), 2000)
        self.press("End ArrowUp")
        expect(self.path).to_have_text("/sheet/row[10000]/cell[10]/word")
        for view in [".characters .selected", ".meaning.selected"]:
            self.assertIn("99999", self.texts(view))
            expect(self.page.locator(view).first).to_be_in_viewport()
            self.press("b")


if __name__ == "__main__":
    unittest.main()
