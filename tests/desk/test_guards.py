"""Each guard of the desk, holding."""

from playwright.sync_api import expect

from tests.support.desk import uses_desk

pytestmark = uses_desk


def test_the_token_leaves_the_address_and_errors_are_pages(desk_page, desk):
    assert "token" not in desk_page.url
    desk_page.goto(desk.address("/nowhere"))
    expect(desk_page.locator("main")).to_contain_text("There is no such page.")
    desk_page.get_by_role("button", name="Русский").click()
    expect(desk_page.locator("main")).to_contain_text("Такой страницы нет.")
