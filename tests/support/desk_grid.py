"""Using the editor in a browser."""

from playwright.sync_api import expect

from pipeline.db.drafts import load_draft


class Grid:
    """A page of the editor, used as a person uses it."""

    def __init__(self, page, desk, run, **weeks):
        self.page, self.desk, self.run = page, desk, run
        page.goto(desk.address(f"/edit/{run}", **(weeks or {"group": "A"})))
        self.status, self.panel = page.locator("#status"), page.locator("#hand")

    def piece(self, title, week=0):
        return self.page.locator(".week").nth(week).locator(".piece", has_text=title)

    def start(self, when, week=0):
        return self.page.locator(".week").nth(week).locator(f'.start[aria-label^="{when}"]')

    def drag(self, piece, target):
        piece.hover()
        self.page.mouse.down()
        self.page.locator("h1").hover()
        target.hover()
        self.page.mouse.up()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def has(self, title, where):
        expect(self.piece(title)).to_contain_text(where)

    @property
    def actions(self):
        return [edit.action for edit in load_draft(self.desk.db, self.run).in_force]
